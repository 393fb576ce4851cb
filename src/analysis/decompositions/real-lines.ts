// Lifting along rows and columns without rounding.
import type { Lifting } from '../../wavelet/index.js';
import { planRow } from '../../wavelet/separable.js';
import { type Direction, inOrder, type Run } from '../../wavelet/stencil.js';
import { createRealPlane, type RealPlane, type Size } from './decomposition.js';
import type { Scheme } from './dyadic.js';

/** Transforms the rows of a plane in place. Analysis fills `side`, and synthesis reads it. */
type RowTransform = (rows: RealPlane, direction: Direction, side: Float64Array) => void;

export function rowsOf({ width, height, data }: RealPlane): Float64Array[] {
  return Array.from({ length: height }, (_, y) => data.subarray(y * width, (y + 1) * width));
}

export function liftLine(runs: readonly Run[], direction: Direction, line: Float64Array): void {
  for (const { first, count, stencil } of inOrder(runs, direction)) {
    for (let index = 0; index < count; index++) {
      const target = first + 2 * (direction > 0 ? index : count - 1 - index);
      let sum = 0;
      for (const { distance, weight } of stencil.terms) sum += weight * line[target + distance];
      line[target] += (direction * sum) / stencil.divisor;
    }
  }
}

export function liftRows(lifting: Lifting, rows: RealPlane, direction: Direction): void {
  const runs = planRow(lifting, rows.width);
  for (const line of rowsOf(rows)) liftLine(runs, direction, line);
}

export function transposed({ width, height, data }: RealPlane): RealPlane {
  const turned = createRealPlane({ width: height, height: width });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) turned.data[x * height + y] = data[y * width + x];
  }
  return turned;
}

/** Rows and then columns. Lines of one sample are passed over. */
export function separable(
  name: string,
  transform: RowTransform,
  sideLength: (rows: Size) => number = () => 0,
): Scheme {
  const run = (plane: RealPlane, direction: Direction, side: Float64Array): Float64Array => {
    const alongRows = (): void => {
      if (plane.width > 1) transform(plane, direction, side);
    };
    const alongColumns = (): void => {
      if (plane.height === 1) return;
      const turned = transposed(plane);
      transform(turned, direction, side.subarray(sideLength(plane)));
      plane.data.set(transposed(turned).data);
    };
    for (const pass of inOrder([alongRows, alongColumns], direction)) pass();
    return side;
  };
  const createSide = ({ width, height }: Size): Float64Array =>
    new Float64Array(sideLength({ width, height }) + sideLength({ width: height, height: width }));
  return {
    name,
    integer: false,
    analyze: (plane) => run(plane, 1, createSide(plane)),
    synthesize: (plane, side) => run(plane, -1, side),
  };
}
