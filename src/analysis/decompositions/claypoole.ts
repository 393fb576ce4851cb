// The transforms of Claypoole, Baraniuk and Nowak as their paper has them. The codec's banks of the same names are
// simpler, since a file must pay for every choice.
import { solve } from 'ml-matrix';
import { IwtError } from '../../errors.js';
import { S_BANK, SLOPE_PREDICTORS } from '../../wavelet/bank-table.js';
import { mirror } from '../../wavelet/extension.js';
import type { Lifting, LiftingStep } from '../../wavelet/index.js';
import { planRow } from '../../wavelet/separable.js';
import { type Direction, inOrder } from '../../wavelet/stencil.js';
import type { RealPlane } from './decomposition.js';
import { liftLine, liftRows, rowsOf, separable } from './real-lines.js';

/** Where the four taps of a step lie, from its target. */
const TAP_PLACES = [-3, -1, 1, 3];
const CUBIC = [-1 / 16, 9 / 16, 9 / 16, -1 / 16];
/** Adding any multiple of this to a predictor keeps its three vanishing moments. */
const THIRD_DIFFERENCE = [-1, 3, -3, 1];
/** The 4-tap predictors that use only three samples lie at ±1/16. Far beyond, a fit to a few samples is unstable. */
const MAX_TILT = 1 / 4;

/** The multiple of the third difference that leaves the least squared error. */
function fitTilt(rows: RealPlane): number {
  let [correlation, energy] = [0, 0];
  for (const line of rowsOf(rows)) {
    for (let x = 3; x + 3 < line.length; x += 2) {
      let [error, difference] = [line[x], 0];
      for (let tap = 0; tap < TAP_PLACES.length; tap++) {
        error -= CUBIC[tap] * line[x + TAP_PLACES[tap]];
        difference += THIRD_DIFFERENCE[tap] * line[x + TAP_PLACES[tap]];
      }
      correlation += error * difference;
      energy += difference ** 2;
    }
  }
  return Math.max(-MAX_TILT, Math.min(MAX_TILT, correlation / energy || 0));
}

/** The predictor of this tilt, and the update that gives the synthesis wavelet four vanishing moments with it. */
export function scaleAdaptiveLifting(tilt: number): Lifting {
  const predictor = CUBIC.map((weight, tap) => weight + tilt * THIRD_DIFFERENCE[tap]);
  const moment = (place: number, power: number): number =>
    predictor.reduce((sum, weight, tap) => sum + weight * (place + TAP_PLACES[tap]) ** power, place ** power);
  const moments = [0, 1, 2, 3].map((power) => TAP_PLACES.map((place) => moment(place, power)));
  const update = solve(moments, [[1], [0], [0], [0]]).to1DArray();
  const common = { divisor: 1, rounding: 'bfloor', feedback: [] } satisfies Partial<LiftingStep>;
  return {
    extension: 'symmetric',
    steps: [
      { ...common, type: 'predict', taps: predictor.map((weight) => -weight), offset: -1 },
      { ...common, type: 'update', taps: update, offset: -2 },
    ],
  };
}

/** ScAT: one predictor for each level and axis. The side information is its tilt. */
export const SCALE_ADAPTIVE = separable(
  'adaptive',
  (rows, direction, side) => {
    if (direction > 0) side[0] = fitTilt(rows);
    liftRows(scaleAdaptiveLifting(side[0]), rows, direction);
  },
  () => 1,
);

function correctSlopes(rows: RealPlane, direction: Direction, choices: Float64Array): void {
  const predictors = [
    [],
    ...SLOPE_PREDICTORS.map((step) => planRow({ ...S_BANK, steps: [step] }, rows.width)),
  ];
  let next = 0;
  for (const line of rowsOf(rows)) {
    const corrections = predictors.map((runs) => {
      const lows = line.map((value, x) => (x & 1 ? 0 : value));
      liftLine(runs, 1, lows);
      return lows;
    });
    for (let x = 1; x < line.length; x += 2, next++) {
      if (direction > 0) {
        const errors = corrections.map((correction) => Math.abs(line[x] + correction[x]));
        choices[next] = errors.indexOf(Math.min(...errors));
      }
      const chosen = corrections[choices[next]];
      if (!chosen) throw new IwtError('damaged', `a predictor's number is ${choices[next]}, not 0 to 3`);
      line[x] += direction * chosen[x];
    }
  }
}

/** SpAT: Haar, then for each detail the predictor of 1, 3, 5 or 7 taps that errs least. The choices are its side. */
export const SPACE_ADAPTIVE = separable(
  'space-adaptive',
  (rows, direction, side) => {
    const steps = [() => liftRows(S_BANK, rows, direction), () => correctSlopes(rows, direction, side)];
    for (const step of inOrder(steps, direction)) step();
  },
  ({ width, height }) => (width >> 1) * height,
);

const MEDIAN_STEPS = [
  { parity: 1, places: [-5, -3, -1, 1, 3], weight: -1 },
  { parity: 0, places: [-1, 1, 3], weight: 1 / 2 },
];

export const MEDIAN = separable('median', (rows, direction) => {
  for (const line of rowsOf(rows)) {
    for (const { parity, places, weight } of inOrder(MEDIAN_STEPS, direction)) {
      for (let x = parity; x < line.length; x += 2) {
        const window = places.map((place) => line[mirror(x + place, line.length)]).sort((a, b) => a - b);
        line[x] += direction * weight * window[places.length >> 1];
      }
    }
  }
});
