// Holds the worked example in the specification to the coder.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeSynthetic } from '../../src/entropy/synthetic/coder.js';

const text = readFileSync('docs/format/synthetic.md', 'utf8');
const [picture, ...strengths] = text.slice(text.indexOf('## An example')).split('### At strength');
const samples = picture
  .match(/^ {4}[\d ]+/gm)
  .join('')
  .match(/\d/g)
  .map(Number);

/** The range decoder of the specification. A raw bit is 1 in the upper half. */
function readAnswers(stream, chances) {
  let [window, range, next] = [0n, 2n ** 64n - 1n, 0];
  while (next < 8) window = (window << 8n) | BigInt(stream[next++] ?? 0);
  const answers = chances.map((chance) => {
    const split = chance === 'raw' ? range >> 1n : (range >> 16n) * BigInt(chance);
    const isLow = window < split;
    if (!isLow) window -= split;
    range = isLow || chance === 'raw' ? split : range - split;
    for (; range < 2n ** 56n; range <<= 8n) window = (window << 8n) | BigInt(stream[next++] ?? 0);
    return isLow === (chance !== 'raw') ? 'yes' : 'no';
  });
  return { answers, length: next - 7 };
}

test.each([0, 1])('at strength %i the stream gives the raster, and the listed answers', (strength) => {
  const stream = Buffer.from(strengths[strength].match(/stream is `(.*?)`/)[1].replaceAll(' ', ''), 'hex');
  const raster = { width: 8, height: 2, channels: 1, maxValue: 7, samples: new Uint8Array(16) };
  decodeSynthetic(Uint8Array.of(0, 0, ...stream), raster, { strength });
  expect([...raster.samples]).toEqual(samples);
  const rows = [...strengths[strength].matchAll(/\| (\d+|raw) +\| (yes|no) /g)];
  expect(
    readAnswers(
      stream,
      rows.map(([, chance]) => chance),
    ),
  ).toEqual({
    answers: rows.map(([, , answer]) => answer),
    length: stream.length,
  });
});
