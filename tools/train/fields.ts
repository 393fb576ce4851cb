// Square channels of real numbers, from which training examples are made.
import { createRaster } from '../../src/codec/raster.js';
import type { Raster } from '../../src/image.js';

export type Field = Float32Array;

export const edgeOf = (field: Field): number => Math.sqrt(field.length);

/** Several times as fast as the array's own `map`. */
export function mapField(field: Field, change: (value: number, index: number) => number): Field {
  const changed = new Float32Array(field.length);
  for (let index = 0; index < field.length; index++) changed[index] = change(field[index], index);
  return changed;
}

export function drawField(edge: number, draw: (x: number, y: number) => number): Field {
  const field = new Float32Array(edge * edge);
  for (let y = 0; y < edge; y++) for (let x = 0; x < edge; x++) field[y * edge + x] = draw(x, y);
  return field;
}

/** Moves the field by less than a pixel each way. */
export function shift(field: Field, across: number, down: number): Field {
  const edge = edgeOf(field);
  const along = (source: Field, step: number, share: number): Field =>
    mapField(source, (value, i) => value + share * (source[i + step < source.length ? i + step : i] - value));
  return along(along(field, 1, across), edge, down);
}

/** A [1 2 1] filter along both axes, as the lens of an oversampling scanner would apply. */
export function soften(field: Field): Field {
  const edge = edgeOf(field);
  const across = drawField(edge, (x, y) => {
    const i = y * edge + x;
    return (field[x > 0 ? i - 1 : i] + 2 * field[i] + field[x < edge - 1 ? i + 1 : i]) / 4;
  });
  return drawField(edge, (x, y) => {
    const i = y * edge + x;
    return (across[y > 0 ? i - edge : i] + 2 * across[i] + across[y < edge - 1 ? i + edge : i]) / 4;
  });
}

/** Rounded and clamped. */
export function toRaster(fields: Field[], maxValue: number): Raster {
  const [edge, channels] = [edgeOf(fields[0]), fields.length];
  const raster = createRaster({ width: edge, height: edge, channels, maxValue });
  for (const [channel, field] of fields.entries()) {
    for (let i = 0; i < field.length; i++)
      raster.samples[i * channels + channel] = Math.min(maxValue, Math.max(0, Math.round(field[i])));
  }
  return raster;
}
