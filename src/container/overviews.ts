// Overviews that repeat pixels of their full-size page are fields of its header, and have no tiles.
import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import type { PageInfo } from '../page.js';

/** The pixels where these columns and rows cross. Both lists ascend. */
export interface Picks {
  columns: number[];
  rows: number[];
}

export const MAX_OVERVIEWS = 16;
export const MAX_OVERVIEW_EDGE = 16384;

export function writeOverviews(writer: ByteWriter, overviews: Picks[]): void {
  writer.varint(overviews.length);
  for (const { columns, rows } of overviews) {
    writePlaces(writer, columns);
    writePlaces(writer, rows);
  }
}

export function readOverviews(reader: ByteReader, { width, height }: PageInfo): Picks[] {
  return Array.from({ length: reader.varint('the number of overviews', 0, MAX_OVERVIEWS) }, () => ({
    columns: readPlaces(reader, width),
    rows: readPlaces(reader, height),
  }));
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
  const count = reader.varint('the edge of an overview', 1, MAX_OVERVIEW_EDGE);
  const places: number[] = [];
  let place = -1;
  while (places.length < count) {
    const step = reader.varint('a step in an overview', 1, limit);
    for (let left = reader.varint('a number of steps', 1, count - places.length); left > 0; left--) {
      place += step;
      places.push(place);
    }
  }
  if (place >= limit) throw new IwtError('damaged', 'an overview reaches beyond its page');
  return places;
}
