import type { Plane } from '../image.js';
import { type Direction, inOrder } from './stencil.js';

export type Axis = 'rows' | 'columns';

function transposeInto(target: Int32Array, { width, height, data }: Plane): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) target[x * height + y] = data[y * width + x];
  }
}

/** Runs a transform in place on the plane with its axes exchanged. */
export function whileTransposed(plane: Plane, transform: (turned: Plane) => void): void {
  const turned = { width: plane.height, height: plane.width, data: new Int32Array(plane.data.length) };
  transposeInto(turned.data, plane);
  transform(turned);
  transposeInto(plane.data, turned);
}

/**
 * Runs a transform of rows on the rows and then on the columns, or the other way round to undo it.
 * Lines of one sample are passed over.
 */
export function alongBothAxes(
  plane: Plane,
  direction: Direction,
  transform: (rows: Plane, axis: Axis) => void,
): void {
  for (const axis of inOrder<Axis>(['rows', 'columns'], direction)) {
    if (axis === 'rows' && plane.width > 1) transform(plane, axis);
    if (axis === 'columns' && plane.height > 1) whileTransposed(plane, (turned) => transform(turned, axis));
  }
}
