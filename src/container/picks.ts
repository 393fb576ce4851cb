// A choice of columns and rows: those that make an overview, or those that a layer does not repeat.
import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';

/** The pixels where these columns and rows cross. Both lists ascend. */
export interface Picks {
  columns: number[];
  rows: number[];
}

export const MAX_PICKS = 16384;

export function writePicks(writer: ByteWriter, { columns, rows }: Picks): void {
  writePlaces(writer, columns);
  writePlaces(writer, rows);
}

export function readPicks(reader: ByteReader, { width, height }: { width: number; height: number }): Picks {
  return { columns: readPlaces(reader, width), rows: readPlaces(reader, height) };
}

/** The count, then each step from the place before, with how often it comes in a row. */
function writePlaces(writer: ByteWriter, places: number[]): void {
  const steps = places.map((place, index) => place - (places[index - 1] ?? -1));
  writer.varint(steps.length);
  for (let start = 0, end = 0; start < steps.length; start = end) {
    while (steps[end] === steps[start]) end++;
    writer.varint(steps[start]).varint(end - start);
  }
}

function readPlaces(reader: ByteReader, limit: number): number[] {
  const count = reader.varint('the number of picks', 1, MAX_PICKS);
  const places: number[] = [];
  let place = -1;
  while (places.length < count) {
    const step = reader.varint('a step between picks', 1, limit);
    for (let left = reader.varint('a number of steps', 1, count - places.length); left > 0; left--) {
      place += step;
      places.push(place);
    }
  }
  if (place >= limit) throw new IwtError('damaged', 'a pick lies beyond the edge');
  return places;
}
