import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { forward, inverse } from '../../src/wavelet.js';
import { largestGap, randomIntegers } from '../support/planes.js';
import { hasPython, python } from '../support/programs.js';

const noise = (length, seed = 1) => Uint8Array.from({ length }, randomIntegers(seed, 0, 255));
const valuesOf = ({ bands }) =>
  Object.fromEntries(Object.entries(bands).map(([name, { data }]) => [name, [...data]]));

test("Haar gives la Cour-Harbo and Jensen's Table 1, with whole differences where they have minus a half", () => {
  const signal = Int16Array.of(56, 40, 8, 24, 48, 48, 40, 16);
  expect(valuesOf(forward(signal, { bank: 'haar' }))).toEqual({
    HL1: [-16, 16, 0, -24],
    HL2: [-32, -20],
    HL3: [6],
    LL3: [35],
  });
  expect([...signal]).toEqual([56, 40, 8, 24, 48, 48, 40, 16]);
});

test.each(['5/3', 'space-adaptive', 'adaptive'])(
  'a plane comes back from %s, also by way of a structured clone',
  (bank) => {
    const samples = noise(37 * 20);
    const coefficients = structuredClone(forward(samples, { width: 37, bank, levels: 2 }));
    expect(coefficients.bands.HL1).toMatchObject({ width: 18, height: 10, data: expect.any(Int32Array) });
    expect(inverse(coefficients)).toEqual(new Int32Array(samples));
  },
);

test('fractions choose real arithmetic, and edits count', () => {
  const coefficients = forward([0.5, 1.5, 4, 6], { bank: 'haar', levels: 1 });
  expect(valuesOf(coefficients)).toEqual({ HL1: [1, 2], LL1: [1, 5] });
  coefficients.bands.HL1.data.fill(0);
  expect(inverse(coefficients)).toEqual(Float64Array.of(1, 1, 5, 5));
});

test.each([
  [() => forward([]), /not empty/],
  [() => forward('1234'), /array of numbers/],
  [() => forward([1, 2, 3], { width: 2 }), /3 samples do not make rows of 2/],
  [() => forward([1, Number.NaN]), /NaN/],
  [() => forward([1, 2], { levels: 17 }), /levels must be/],
  [() => forward([1, 2], { bank: '7/7' }), /unknown bank/],
  [() => forward([1, 2.5], { real: false }), /fractions/],
  [() => forward([2 ** 31 - 1, -(2 ** 31)]), /outgrow 32 bits/],
  [() => inverse(undefined), /what `forward` returns/],
  [() => inverse({ ...forward([1, 2]), bands: {} }), /array HL1 is missing/],
  [() => inverse({ ...forward([1, 2]), bands: forward([1, 2, 3, 4]).bands }), /HL1 has 2 values, not 1/],
])('bad arguments are named: %#', (call, message) => {
  expect(call).toThrow(
    expect.objectContaining({ name: 'IwtError', message: expect.stringMatching(message) }),
  );
});

test('it bundles for any platform, without the codec', async () => {
  const options = { bundle: true, platform: 'browser', format: 'esm', write: false, metafile: true };
  const { metafile } = await build({ ...options, entryPoints: ['src/wavelet.ts'] });
  expect(
    Object.keys(metafile.inputs).filter((path) => /^src\/(entropy|container|platform|io)\//.test(path)),
  ).toEqual([]);
});

describe.skipIf(!hasPython('pywt'))('against PyWavelets, away from the borders and but for the gains', () => {
  const [EDGE, MARGIN] = [96, 30];
  const samples = noise(EDGE * EDGE);
  const BANKS = { '5/3': 'bior2.2', '9/7': 'bior4.4' };

  /** How far `ours` is from a multiple of `theirs`, at the best of a few shifts along the diagonal. */
  function mismatch(ours, theirs, margin) {
    const inner = Array.from({ length: ours.width - 2 * margin }, (_, index) => margin + index);
    const pick = (at) => inner.flatMap((y) => inner.map((x) => at(x, y)));
    const mine = pick((x, y) => ours.data[y * ours.width + x]);
    const gaps = [-2, -1, 0, 1, 2].flatMap((down) =>
      [-2, -1, 0, 1, 2].map((across) => {
        const other = pick((x, y) => theirs[y + down][x + across]);
        const gain =
          mine.reduce((sum, value, i) => sum + value * other[i], 0) /
          other.reduce((sum, value) => sum + value ** 2, 0);
        return largestGap(
          mine,
          other.map((value) => gain * value),
        );
      }),
    );
    return Math.min(...gaps);
  }

  test('the real and the undecimated forms are wavedec2 and swt2', () => {
    const script = `
import json, sys, numpy as np, pywt
x = np.frombuffer(sys.stdin.buffer.read(), np.uint8).reshape(${EDGE}, ${EDGE}).astype(float)
def both(name):
    low, details, _ = pywt.wavedec2(x, name, 'periodization', level=2)
    (swt_low, swt_details), _ = pywt.swt2(x, name, level=2)
    return [[band.tolist() for band in (low, *details)], [band.tolist() for band in (swt_low, *swt_details)]]
print(json.dumps([both(name) for name in ${JSON.stringify(Object.values(BANKS))}]))`;
    const expected = JSON.parse(python(script, samples));
    for (const [index, bank] of Object.keys(BANKS).entries()) {
      for (const undecimated of [false, true]) {
        const { bands } = forward(samples, { width: EDGE, bank, levels: 2, real: true, undecimated });
        for (const [band, name] of ['LL2', 'LH2', 'HL2', 'HH2'].entries()) {
          const gap = mismatch(
            bands[name],
            expected[index][Number(undecimated)][band],
            undecimated ? MARGIN : 6,
          );
          expect(gap, `${bank} ${name} ${undecimated}`).toBeLessThan(1e-5);
        }
      }
    }
  });
});
