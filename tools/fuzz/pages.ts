import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { bytesOf } from '../../src/base/bytes.js';
import { samplesPerRow } from '../../src/image.js';
import type { Format, Warn } from '../../src/io/format.js';
import { streamInput } from '../../src/io/input.js';
import { parsePages } from '../../src/io/read-image.js';
import { pageBytes } from '../../src/io/write-image.js';
import { type PageInfo, type PageSamples, sequenceOf } from '../../src/page.js';

export interface ReadPage {
  info: PageInfo;
  strips: PageSamples[];
}

export async function readPages(bytes: Uint8Array, warn?: Warn): Promise<ReadPage[]> {
  const read: ReadPage[] = [];
  const { count, pages } = await parsePages(streamInput([Buffer.from(bytes)]), { maxPixels: 2 ** 14, warn });
  for await (const page of pages) {
    const strips: PageSamples[] = [];
    for await (const strip of page.strips) strips.push(strip);
    assert.equal(
      strips.reduce((sum, { length }) => sum + length, 0),
      samplesPerRow(page.info) * page.info.height,
    );
    read.push({ info: page.info, strips });
  }
  assert.equal(read.length, count ?? read.length);
  return read;
}

/** The pages must come back from a file of this format, in which every byte is accounted for. */
export async function checkWritableAs(format: Format, pages: ReadPage[]): Promise<void> {
  const sequence = sequenceOf(...pages.map(({ info, strips }) => ({ info, strips: Readable.from(strips) })));
  const pieces: Uint8Array[] = [];
  for await (const piece of pageBytes(sequence, format, () => undefined)) pieces.push(piece);
  const back = await readPages(Buffer.concat(pieces), (warning) => assert.doesNotMatch(warning, /not kept/));
  const samples = ({ strips }: ReadPage): Buffer => Buffer.concat(strips.map(bytesOf));
  assert.deepEqual(back.map(samples), pages.map(samples));
}
