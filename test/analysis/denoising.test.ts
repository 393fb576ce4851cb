// Claypoole, Baraniuk and Nowak, Adaptive Wavelet Transforms via Lifting, Tables 1, 2 and 4.
import { expect, test } from 'vitest';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { scaleAdaptiveLifting } from '../../src/analysis/decompositions/claypoole.js';
import { analyze, bandsOf, synthesize } from '../../src/analysis/levels.js';
import { shrink } from '../../src/analysis/threshold.js';
import { bandWeights } from '../../src/analysis/weights.js';
import { largestGap, planeOf } from '../support/planes.js';
import { meanSquaredError, testSignal, withNoise } from '../support/signals.js';

const LEVELS = 6;
const NOISE = 0.05;
const UNIVERSAL_THRESHOLD = NOISE * Math.sqrt(2 * Math.log(1024));
const BANKS = { D8: 'db4:periodic', Haar: 'haar', ScAT: 'ScAT', SpAT: 'SpAT' };

const realForms = (undecimated) =>
  Object.fromEntries(
    Object.entries(BANKS).map(([name, bank]) => [
      name,
      resolveDecomposition(bank, { real: true, undecimated }),
    ]),
  );
const [decimated, redundant] = [false, true].map(realForms);
const line = (data) => ({ width: data.length, height: 1, data });

/** The paper's formula has log2, but its figures are those of the natural logarithm. */
function concentration(transform, signal) {
  const pyramid = analyze(transform, line(testSignal(signal)), LEVELS);
  const weights = bandWeights(transform, pyramid);
  const energies = bandsOf(pyramid).flatMap(({ plane }, band) =>
    [...plane.data].map((value) => (value * weights[band]) ** 2),
  );
  const total = energies.reduce((sum, energy) => sum + energy);
  return energies.reduce((sum, energy) => sum - (energy && (energy / total) * Math.log(energy / total)), 0);
}

function denoisingError(transform, signal) {
  const clean = testSignal(signal);
  const errors = [1, 2, 3, 4, 5, 6].map((seed) => {
    const pyramid = analyze(transform, line(withNoise(clean, NOISE, seed)), LEVELS);
    shrink(transform, pyramid, { threshold: UNIVERSAL_THRESHOLD, normalize: true });
    return meanSquaredError(clean, synthesize(transform, pyramid).data);
  });
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

/** The pairs of banks that come out in the other order than in a table. */
function reversals(table, measure) {
  return Object.entries(table).flatMap(([signal, published]) => {
    const banks = Object.keys(published).sort((a, b) => published[a] - published[b]);
    const ours = banks.map((bank) => measure(bank, signal));
    return banks.flatMap((better, first) =>
      banks.flatMap((worse, second) =>
        first < second && ours[first] > ours[second] ? `${signal}: ${better}, ${worse}` : [],
      ),
    );
  });
}

const TABLE_1 = {
  Doppler: { D8: 2.837, Haar: 3.153, ScAT: 2.878, SpAT: 2.568 },
  Blocks: { D8: 2.598, Haar: 2.618, ScAT: 2.517, SpAT: 2.318 },
  Bumps: { D8: 3.541, Haar: 3.652, ScAT: 3.532, SpAT: 3.233 },
  HeaviSine: { D8: 2.262, Haar: 2.5, ScAT: 2.25, SpAT: 2.265 },
  DoppelBlock: { D8: 3.543, Haar: 3.597, ScAT: 3.414, SpAT: 3.149 },
};

// The paper does not say how DoppelBlock's halves are scaled, nor which phase D8 has.
test.each(['Doppler', 'Blocks', 'Bumps', 'HeaviSine'])('Table 1 has our figures for %s', (signal) => {
  for (const [bank, bound] of Object.entries({ Haar: 0.0005, SpAT: 0.025, ScAT: 0.05, D8: 0.15 }))
    expect(Math.abs(concentration(decimated[bank], signal) - TABLE_1[signal][bank]), bank).toBeLessThan(
      bound,
    );
});

test('the orders of Table 1 hold, but for pairs within 3.2% of each other there', () => {
  expect(reversals(TABLE_1, (bank, signal) => concentration(decimated[bank], signal))).toEqual([
    'Doppler: D8, ScAT',
    'Bumps: D8, Haar',
    'HeaviSine: ScAT, D8',
    'HeaviSine: ScAT, SpAT',
  ]);
});

test('27 of the 30 orders of Table 2 hold', () => {
  const table = {
    Doppler: { D8: 298, Haar: 490, ScAT: 265, SpAT: 322 },
    Blocks: { D8: 404, Haar: 286, ScAT: 338, SpAT: 319 },
    Bumps: { D8: 324, Haar: 335, ScAT: 280, SpAT: 310 },
    HeaviSine: { D8: 143, Haar: 313, ScAT: 139, SpAT: 164 },
    DoppelBlock: { D8: 461, Haar: 444, ScAT: 423, SpAT: 396 },
  };
  expect(reversals(table, (bank, signal) => denoisingError(decimated[bank], signal))).toEqual([
    'Bumps: ScAT, SpAT',
    'HeaviSine: ScAT, D8',
    'DoppelBlock: Haar, D8',
  ]);
});

test('14 of the 15 orders of Table 4 hold, and redundancy always helps', () => {
  const table = {
    Doppler: { D8: 101, Haar: 166, SpAT: 120 },
    Blocks: { D8: 123, Haar: 60, SpAT: 80 },
    Bumps: { D8: 116, Haar: 111, SpAT: 113 },
    HeaviSine: { D8: 66, Haar: 92, SpAT: 80 },
    DoppelBlock: { D8: 146, Haar: 137, SpAT: 126 },
  };
  const measure = (bank, signal) => {
    const error = denoisingError(redundant[bank], signal);
    expect(error).toBeLessThan(0.7 * denoisingError(decimated[bank], signal));
    return error;
  };
  expect(reversals(table, measure)).toEqual(['DoppelBlock: Haar, D8']);
});

test('ScAT without a tilt is the interpolating (4,4) bank', () => {
  const [predict, update] = scaleAdaptiveLifting(0).steps;
  expect(predict.taps.map((tap) => 16 * tap)).toEqual([1, -9, -9, 1]);
  expect(
    largestGap(
      update.taps.map((tap) => 32 * tap),
      [-1, 9, 9, -1],
    ),
  ).toBeLessThan(1e-9);
});

test('the weights of 5/3 are the norms of its synthesis filters, and normalised thresholds treat its bands alike', () => {
  const transform = resolveDecomposition('5/3');
  const noise = withNoise(new Float64Array(256 * 256), 100, 1);
  const pyramid = analyze(
    transform,
    planeOf(256, 256, (x, y) => Math.round(noise[256 * y + x])),
    1,
  );
  // [1, 2, 1] / 2 and [-1, -2, 6, -2, -1] / 8
  const [low, high] = [Math.sqrt(6 / 4), Math.sqrt(46 / 64)];
  expect(
    largestGap(bandWeights(transform, pyramid), [low * high, low * high, high * high, low * low]),
  ).toBeLessThan(0.02);
  shrink(transform, pyramid, { threshold: 100, normalize: true });
  // A third of a Gaussian lies beyond its deviation.
  for (const { data } of Object.values(pyramid.levels[0].details))
    expect(Math.abs(data.filter(Boolean).length / data.length - 0.33)).toBeLessThan(0.04);
});
