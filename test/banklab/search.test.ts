import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { searchBanks, USUAL_SHAPES } from '../../src/banklab/search.js';
import { fixture, iwt } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const knownAmong = (options) => searchBanks(options).flatMap(({ knownAs }) => knownAs ?? []);

test("the usual shapes hold the banks that Adams's search found", () => {
  const finds = searchBanks({ shapes: USUAL_SHAPES, bits: 5 });
  expect(finds.flatMap(({ knownAs }) => knownAs ?? [])).toEqual([
    '13/7-C',
    '13/7-A',
    '13/7-T',
    '5/11-A',
    '2/6',
    '5/3',
    '9/7-M',
    '5/11-C',
  ]);
  for (const { codingGain, selectivity, moments } of finds) {
    expect(codingGain).toBeGreaterThanOrEqual(9);
    expect(Math.max(selectivity.low, selectivity.high)).toBeLessThanOrEqual(0.25);
    expect(Math.max(moments.analysis, moments.synthesis)).toBeGreaterThanOrEqual(2);
  }
});

test('longer or finer ones hold the rest', () => {
  expect(knownAmong({ shapes: [[1, 1, 5]], bits: 6 })).toEqual(['2/10']);
  expect(knownAmong({ shapes: [[1, 3, 5]], bits: 4 })).toEqual(['6/14']);
  expect(
    knownAmong({
      shapes: [
        [2, 2, 4],
        [4, 2],
      ],
      bits: 5,
      powersOfTwo: true,
    }),
  ).toEqual(['5/11-A', '5/11-C']);
});

test.each([
  [[2, 3], /keep no symmetry/],
  [[3, 3], /keep no symmetry/],
  [[4], /keep no symmetry/],
  [[6, 6, 6], /over the limit/],
])('steps of %j taps are refused', (shape, message) => {
  expect(() => searchBanks({ shapes: [shape], bits: 5 })).toThrow(message);
});

test('the command ranks its finds on images, and writes the best', () => {
  const images = ['icon.png', 'map.png'].map(fixture);
  const args = [
    'bank',
    'search',
    scratch('best.json'),
    '--taps',
    '2,2',
    '4,2',
    '--json',
    '--image',
    ...images,
  ];
  const finds = JSON.parse(iwt(args).text);
  const rates = finds.map(({ bpp }) => bpp);
  expect(new Set(rates).size).toBeGreaterThan(2);
  expect(rates).toEqual(rates.toSorted((a, b) => a - b));
  expect(JSON.parse(readFileSync(scratch('best.json'), 'utf8'))).toEqual(finds[0].bank);
});
