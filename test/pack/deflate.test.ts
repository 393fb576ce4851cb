import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { deflateRaw } from 'pako';
import { expect, test } from 'vitest';
import { streamInput } from '../../src/io/input.js';
import { memorySeekable } from '../../src/io/seekable.js';
import { DeflateCoder } from '../../src/pack/deflate/coder.js';
import { guessHabits } from '../../src/pack/deflate/guess.js';
import { ANY_LEVEL } from '../../src/pack/layers/deflate.js';
import { whimsicalDeflate } from '../../tools/fixtures/pack/deflate.js';
import { grid, shade } from '../../tools/fixtures/pack/sources.js';
import { Random } from '../../tools/random.js';

/** Describes the streams with one coder, rebuilds them with another, and gives the size of the description. */
async function roundTrip(streams, habits) {
  const texts = streams.map((stream) => inflateRawSync(stream));
  const [describer, rebuilder] = [new DeflateCoder(), new DeflateCoder()];
  let size = 0;
  for (const [index, stream] of streams.entries()) {
    const segments = [];
    for await (const { segment } of describer.describe(
      memorySeekable(stream),
      memorySeekable(texts[index]),
      habits,
    )) {
      segments.push(segment);
      size += segment.length;
    }
    const text = streamInput([texts[index]]);
    const pieces = [];
    for await (const piece of rebuilder.rebuild(
      async () => segments.shift(),
      (count) => text.read(count),
      habits,
    ))
      pieces.push(piece);
    expect(Buffer.concat(pieces).equals(stream)).toBe(true);
  }
  // In this order each kernel next serves the other direction, with what this one left in its memory.
  describer.close();
  rebuilder.close();
  return size;
}

const picture = Buffer.from(grid(1, (x, y) => shade(x, y) >> (x > 300 ? 3 : 0), [400, 250, 1]));

const WRITERS = [
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => [
    `zlib -${level}`,
    deflateRaw(picture, { level, legacyHash: true }),
  ]),
  ["libpng's settings", deflateRaw(picture, { level: 7, memLevel: 9, strategy: 1, legacyHash: true })],
  ['runs only', deflateRaw(picture, { strategy: 3 })],
  ['no matches', deflateRaw(picture, { strategy: 2 })],
  ["Node's zlib", deflateRawSync(picture)],
];

test.each(WRITERS)('the habits of %s are found, and leave little to describe', async (_, stream) => {
  const habits = await guessHabits(memorySeekable(stream), memorySeekable(picture), ANY_LEVEL, 'balanced');
  expect(await roundTrip([Buffer.from(stream)], habits)).toBeLessThan(0.03 * stream.length);
});

test('any sound stream is rebuilt under any habits', async () => {
  const random = new Random(1);
  const lengths = () => random.pick([0, 3, 4, 16, 257, 258]);
  for (let round = 0; round < 60; round++) {
    const streams = Array.from({ length: 3 }, () => {
      const [period, odds] = [1 + random.below(10), random.pick([0.002, 0.05, 0.9])];
      const text = Buffer.alloc(random.pick([0, 1, 3, 5, 300, 4000]));
      for (const at of text.keys())
        text[at] = at < period || random.chance(odds) ? random.below(3) : text[at - period];
      return random.chance(0.7) ? whimsicalDeflate(text, random) : deflateRawSync(text);
    });
    await roundTrip(streams, {
      hashing: random.below(3),
      shortest: 3 + random.below(6),
      reach: random.pick([0, 1, 500, 32768]),
      depth: random.pick([0, 1, 5, 32768]),
      good: lengths(),
      lazy: lengths(),
      nice: lengths(),
      filed: lengths(),
      tries: random.pick([1, 8, 1024]),
    });
  }
});

test('stored blocks and floods of empty ones pass through many segments', async () => {
  const habits = {
    hashing: 1,
    shortest: 3,
    reach: 32768,
    depth: 8,
    good: 8,
    lazy: 16,
    nice: 32,
    filed: 258,
    tries: 16,
  };
  const long = Buffer.concat(new Array(25).fill(picture));
  const empties = Buffer.concat([Buffer.alloc(5 * 3000, '000000ffff', 'hex'), deflateRawSync(picture)]);
  await roundTrip([deflateRawSync(long, { level: 0 }), empties], habits);
});
