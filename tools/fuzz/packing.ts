// Packing must give back any input, and unpacking a damaged file must give its source or a typed error.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { ByteReader } from '../../src/base/bytes.js';
import { largestPacked } from '../../src/pack/limits.js';
import { format2Folder } from '../fixtures/golden/folder.js';
import { packBytes, unpackBytes } from '../fixtures/pack/in-memory.js';
import { SOURCES } from '../fixtures/pack/sources.js';
import { IWT_FRAMING } from './mutate.js';

/** By default, all but one that is slow and adds little. */
export async function sourceSeeds(names = /^(?!tiff-lzw-full)/): Promise<Uint8Array[]> {
  return Object.entries(SOURCES).flatMap(([name, make]) => (names.test(name) ? [make()] : []));
}

/** Resolves to nothing if the source was kept as it is, which is how the locators refuse. */
export async function packAndUnpack(source: Uint8Array): Promise<number | undefined> {
  const { file, pages } = await packBytes(source).catch(fail);
  assert.ok(file.length <= largestPacked(source.length), `it grew to ${file.length} bytes`);
  assert.ok((await unpackBytes(file).catch(fail)).equals(source), 'another file came back');
  return pages || undefined;
}

/** The golden files, with their steps stored plain, since a change to compressed ones seldom gets past Brotli. */
export async function packedSeeds(): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  for (const name of [...Object.keys(SOURCES), 'stored', 'whimsical-runs']) {
    const reader = new ByteReader(readFileSync(new URL(`${name}.iwt`, format2Folder('packed'))));
    const parts = [
      reader.bytes('signature', IWT_FRAMING.signatureBytes),
      IWT_FRAMING.write(IWT_FRAMING.read(reader)),
    ];
    while (reader.remaining > 0) {
      const { type, payload } = IWT_FRAMING.read(reader);
      const isCompressed = String.fromCharCode(type[0]) === 'Q' && payload[1] === 1;
      const plain = isCompressed
        ? Buffer.concat([Buffer.of(0, 0), brotliDecompressSync(payload.subarray(2))])
        : payload;
      parts.push(IWT_FRAMING.write({ type, payload: plain }));
    }
    files.push(Buffer.concat(parts));
  }
  return files;
}

/** Here even a typed error is a fault. */
function fail(cause: Error): never {
  throw new Error(cause.stack, { cause });
}
