import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ROUNDINGS, round } from '../../src/base/rounding.js';
import { EXTENSIONS, STEP_TYPES, stepTerms } from '../../src/wavelet/bank.js';
import { peakCoefficient } from '../../src/wavelet/growth.js';
import {
  ADAPTIVE_BANK,
  analyzeLevel,
  checkBankRange,
  listBanks,
  lowBand,
  parseBank,
  resolveBank,
  setLowBand,
  synthesizeLevel,
} from '../../src/wavelet/index.js';
import { liftPipelined, liftSeparable } from '../../src/wavelet/separable.js';
import { reachOf } from '../../src/wavelet/stencil.js';
import { copyOf, planeOf, randomIntegers } from '../support/planes.js';

const BANKS = listBanks()
  .filter(({ encodable }) => encodable)
  .map(({ name }) => resolveBank(name));
const SEPARABLE = BANKS.filter(({ kind }) => kind === 'separable');

const planes = (most) =>
  fc
    .tuple(fc.integer({ min: 1, max: most }), fc.integer({ min: 1, max: most }), fc.nat(), fc.boolean())
    .map(([width, height, seed, extreme]) => {
      const random = randomIntegers(seed, -65535, 65535);
      return planeOf(width, height, () => (extreme ? (random() < 0 ? -65535 : 65535) : random()));
    });

const weights = (minLength, maxLength) => fc.array(fc.integer({ min: -9, max: 9 }), { minLength, maxLength });
const customBanks = fc
  .record({
    extension: fc.constantFrom(...EXTENSIONS),
    steps: fc.array(
      fc.record({
        type: fc.constantFrom(...STEP_TYPES),
        taps: fc.oneof(
          weights(1, 6),
          weights(1, 4).map((taps) => taps.map((tap) => tap / 7)),
        ),
        offset: fc.integer({ min: -4, max: 3 }),
        divisor: fc.constantFrom(6, 8, 16),
        rounding: fc.constantFrom(...ROUNDINGS),
        feedback: weights(0, 2),
      }),
      { minLength: 1, maxLength: 4 },
    ),
  })
  .map(parseBank);

/** The specification, word for word: each step over the whole line, on separate channels. */
function liftLine({ extension, steps }, line) {
  const { length } = line;
  const channels = [0, 1].map((parity) => line.filter((_, x) => x % 2 === parity));
  const read = (parity, n) => {
    const channel = channels[parity];
    const wrap = (value, period) => ((value % period) + period) % period;
    if (extension === 'zero') return channel[n] ?? 0;
    if (extension === 'periodic') return channel[wrap(n, channel.length)];
    if (extension === 'constant') return channel[Math.max(0, Math.min(n, channel.length - 1))];
    const p = wrap(2 * n + parity, 2 * length - 2);
    if (extension === 'symmetric') return channel[Math.min(p, 2 * length - 2 - p) >> 1];
    const [m, r] = [wrap(n, length), length - 1 - wrap(n, length)];
    if (parity === 0) return channel[Math.min(m, r)];
    return m === r ? 0 : m < r ? channel[m] : -channel[r];
  };
  for (const { type, taps, offset, divisor, rounding, feedback } of length > 1 ? steps : []) {
    const parity = type === 'predict' ? 1 : 0;
    channels[parity] = channels[parity].map((value, n, before) => {
      let sum = taps.reduce((total, tap, i) => total + tap * read(1 - parity, n + offset + i), 0);
      sum = feedback.reduce((total, tap, i) => total + tap * (before[n + 1 + i] ?? 0), sum);
      return value + round(rounding, sum / divisor);
    });
  }
  return line.map((_, x) => channels[x & 1][x >> 1]);
}

function liftWhole(bank, { width, height, data }) {
  const rows = Array.from({ length: height }, (_, y) =>
    liftLine(bank, data.slice(y * width, (y + 1) * width)),
  );
  const columns = Array.from({ length: width }, (_, x) =>
    liftLine(
      bank,
      rows.map((row) => row[x]),
    ),
  );
  return planeOf(width, height, (x, y) => columns[x][y]);
}

/** Enough rows for any pipeline, whatever the height: each step reaches up and down. */
const ampleRows = ({ steps }) => steps.reduce((rows, step) => rows + 2 * reachOf(stepTerms(step)), 1);

/** Runs the pipeline in a ring of rows: each is loaded when first asked for, and leaves as its place is needed. */
function liftInRing(bank, direction, { width, height, data: input }, rows = ampleRows(bank)) {
  const data = new Int32Array(rows * width);
  const output = new Int32Array(input.length);
  const occupants = [];
  const evict = (slot) =>
    output.set(data.subarray(slot * width, (slot + 1) * width), occupants[slot] * width);
  const rowStart = (y) => {
    const slot = y % rows;
    if (occupants[slot] !== y) {
      if (slot in occupants) evict(slot);
      data.set(input.subarray(y * width, (y + 1) * width), slot * width);
      occupants[slot] = y;
    }
    return slot * width;
  };
  liftPipelined(bank, direction, { width, height, data, rowStart });
  for (const slot of Object.keys(occupants)) evict(Number(slot));
  return { width, height, data: output };
}

/** Transforms, checks the magnitudes against the bound, and transforms back. */
function throughLevels(bank, plane, levels, bound) {
  if (levels === 0) return;
  const side = analyzeLevel(bank, plane);
  expect(Math.max(...plane.data.map(Math.abs))).toBeLessThanOrEqual(bound);
  const low = lowBand(plane);
  setLowBand(plane, { ...low, data: new Int32Array(low.data.length) });
  throughLevels(bank, low, levels - 1, bound);
  setLowBand(plane, low);
  synthesizeLevel(bank, plane, side);
}

describe.each(BANKS.map((bank) => [bank.name, bank]))('%s', (_, bank) => {
  test('inverts on signed 17-bit planes of any size, and stays in range', () => {
    checkBankRange(bank, 65535, 6);
    const check = (plane) => {
      const result = copyOf(plane);
      // The bound leaves out the edges, where a little more is possible.
      throughLevels(bank, result, 6, 1.25 * peakCoefficient(bank, 65535, 6));
      expect(result.data.join()).toBe(plane.data.join());
    };
    fc.assert(fc.property(planes(40), check), { seed: 1, numRuns: 15 });
    const random = randomIntegers(1, -65535, 65535);
    for (let length = 1; length <= 40; length++) check(planeOf(length, 1, random));
    for (let size = 0; size < 25; size++) check(planeOf(1 + (size % 5), 1 + Math.floor(size / 5), random));
  });

  test('survives wild coefficients, and refuses stray side bytes', () => {
    const plane = planeOf(9, 7, randomIntegers(2, -(2 ** 31), 2 ** 31 - 1));
    const side = new Uint8Array(analyzeLevel(bank, planeOf(9, 7, Math.min)).length).fill(255);
    expect(() => synthesizeLevel(bank, plane, side)).not.toThrow();
    expect(() => synthesizeLevel(bank, plane, new Uint8Array(9))).toThrow(
      expect.objectContaining({ code: 'damaged' }),
    );
  });
});

describe('the row pipeline', () => {
  const check = (bank, plane) => {
    const expected = liftWhole(bank, plane);
    const inPlace = copyOf(plane);
    liftSeparable(bank, 1, inPlace);
    expect(inPlace.data.join()).toBe(expected.data.join());
    // A periodic step reads the far end, so it needs every row.
    const rows = bank.extension === 'periodic' ? plane.height : undefined;
    expect(liftInRing(bank, 1, plane, rows).data.join()).toBe(expected.data.join());
    expect(liftInRing(bank, -1, expected, rows).data.join()).toBe(plane.data.join());
  };

  test('equals whole-image lifting for every built-in bank, under every extension', () => {
    const random = randomIntegers(3, -65535, 65535);
    for (const bank of SEPARABLE) {
      for (const extension of EXTENSIONS) {
        check({ ...bank, extension }, planeOf(15, 50, random));
        for (let length = 1; length <= 40; length++)
          check({ ...bank, extension }, planeOf(1, length, random));
      }
    }
  });

  test('equals whole-image lifting for any steps', () => {
    fc.assert(fc.property(customBanks, planes(30), check), { seed: 2, numRuns: 400 });
  });

  test.each([
    ['5/3', 4],
    ['9/7', 6],
  ])('%s runs in the %i rows that Chrysafis and Ortega count, two of input included', (name, rows) => {
    const [bank, plane] = [resolveBank(name), planeOf(7, 40, randomIntegers(4, 0, 255))];
    expect(liftInRing(bank, 1, plane, rows).data).toEqual(liftWhole(bank, plane).data);
  });
});

test('the adaptive bank only splits', () => {
  const plane = planeOf(5, 3, (x, y) => 10 * y + x);
  expect(analyzeLevel(ADAPTIVE_BANK, plane)).toHaveLength(0);
  expect(plane).toEqual(planeOf(5, 3, (x, y) => 10 * y + x));
  expect(lowBand(plane)).toEqual({ width: 3, height: 2, data: Int32Array.of(0, 2, 4, 20, 22, 24) });
});

describe('range', () => {
  const refusal = expect.objectContaining({ code: 'invalid-transform' });

  test('refuses what could overflow at this depth and this many levels, and nothing less', () => {
    const bank = parseBank({ steps: [{ type: 'update', taps: [1], offset: 0 }] });
    expect(() => checkBankRange(bank, 255, 7)).not.toThrow();
    expect(() => checkBankRange(bank, 255, 8)).toThrow(refusal);
    expect(() => checkBankRange(bank, 65535, 4)).toThrow(/could overflow/);
  });

  test('refuses steps so large that the bound is not a number', () => {
    const steps = Array.from({ length: 64 }, (_, i) => ({
      type: STEP_TYPES[i % 2],
      taps: [2 ** 30, -(2 ** 30), 1, 1],
      offset: i % 4 < 2 ? -32 : 32,
    }));
    expect(() => checkBankRange(parseBank({ steps }), 1, 16)).toThrow(refusal);
  });

  test("checks a custom bank's real coefficients too", () => {
    const bank = parseBank({ steps: [{ type: 'predict', taps: [100], offset: 0 }] });
    const flat = planeOf(4, 4, () => 1000);
    expect(() => analyzeLevel(bank, flat)).toThrow(refusal);
  });
});
