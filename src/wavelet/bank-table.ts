// The built-in banks. An id is what a file stores, so it is never changed or used again.
import type { Rounding } from '../base/rounding.js';
import type { Bank, Extension, LiftingStep, SeparableBank } from './bank.js';

interface TableEntry {
  bank: Bank;
  aliases: readonly string[];
  source: string;
  note?: string;
}

function step(type: LiftingStep['type'], offset: number, taps: number[], divisor: number): LiftingStep {
  return { type, taps, offset, divisor, rounding: 'bfloor', feedback: [] };
}
const predict = (offset: number, taps: number[], divisor = 1): LiftingStep =>
  step('predict', offset, taps, divisor);
const update = (offset: number, taps: number[], divisor = 1): LiftingStep =>
  step('update', offset, taps, divisor);
const rounded = (rounding: Rounding, lifting: LiftingStep): LiftingStep => ({ ...lifting, rounding });

/** Some papers subtract a rounded value where others add its negative rounded, so ties go the other way. */
const tiesDown = (lifting: LiftingStep): LiftingStep => rounded('bceil', lifting);

const nineSeven = (alpha: number, beta: number, gamma: number, delta: number): LiftingStep[] => [
  predict(0, [alpha, alpha]),
  update(-1, [beta, beta]),
  predict(0, [gamma, gamma]),
  update(-1, [delta, delta]),
];

function separable(id: number, name: string, extension: Extension, steps: LiftingStep[]): SeparableBank {
  return { kind: 'separable', id, name, extension, steps };
}
/** A bank whose filters have odd lengths. */
const odd = (id: number, name: string, ...steps: LiftingStep[]): SeparableBank =>
  separable(id, name, 'symmetric', steps);
/** A bank that begins with the difference of each pair. */
const even = (id: number, name: string, ...steps: LiftingStep[]): SeparableBank =>
  separable(id, name, 'half-symmetric', [predict(0, [-1]), ...steps]);
const merged = (id: number, name: string, ...steps: LiftingStep[]): Bank => ({
  ...odd(id, name, ...steps),
  kind: 'merged',
});

const from =
  (source: string) =>
  (bank: Bank, aliases: string[] = [], note?: string): TableEntry => ({ bank, aliases, source, note });
const adams = from('Adams, Reversible Integer-to-Integer Wavelet Transforms for Image Coding');
const calderbank = from('Calderbank et al., Wavelet Transforms That Map Integers to Integers');
const sweldens = from('Sweldens, The Lifting Scheme: A Custom-Design Construction of Biorthogonal Wavelets');
const chrysafis = from('Chrysafis and Ortega, Minimum Memory Implementations of the Lifting Scheme');
const strutz = from('Strutz, Lifting Parameterisation of the 9/7 Wavelet Filter Bank');
const rennert = from(
  'Strutz and Rennert, Two-dimensional integer wavelet transform with reduced influence of rounding operations',
);
const RED_BLACK_PAPER = 'Uytterhoeven and Bultheel, The Red-Black Wavelet Transform and the Lifting Scheme';
const uytterhoeven = from(RED_BLACK_PAPER);
const claypoole = from('Claypoole, Baraniuk and Nowak, Adaptive Wavelet Transforms via Lifting');

const PREDICT_2 = predict(0, [-1, -1], 2);
const PREDICT_4 = predict(-1, [1, -9, -9, 1], 16);
const PREDICT_6 = predict(-2, [-3, 25, -150, -150, 25, -3], 256);
const UPDATE_2 = update(-1, [1, 1], 4);
const UPDATE_4 = update(-2, [-1, 9, 9, -1], 32);
const UPDATE_C = update(-2, [-1, 5, 5, -1], 16);
const PAIR_MEAN = rounded('floor', update(0, [1], 2));
const SLOPE_3 = predict(-1, [1, 0, -1], 4);
const SLOPE_5 = predict(-2, [-3, 22, 0, -22, 3], 64);
const SLOPE_7 = predict(-3, [5, -44, 201, 0, -201, 44, -5], 512);
const PREDICT_B = { ...predict(-1, [2, 1, -3], 8), feedback: [2] };
const PREDICT_C = { ...predict(-2, [-1, 5, 4, -8], 16), feedback: [6] };
const DYADIC_9_7 = nineSeven(-1, -7 / 64, 105 / 256, 1 / 2);

// Written out because a decoder must get the same bits everywhere.
const ROOT_3 = 1.7320508075688772;
const ROOT_265 = 16.278820596099706;
const ROOT_273 = 16.522711641858304;

/** The split alone: the entropy model fits an interpolating predictor to each band. */
export const ADAPTIVE_BANK = odd(1, 'adaptive');
export const S_BANK = even(2, 'S', PAIR_MEAN);
export const INTERPOLATING_2_2 = odd(17, 'interp-2-2', tiesDown(PREDICT_2), UPDATE_2);
/** What the space-adaptive bank may add to the S transform. */
export const SLOPE_PREDICTORS: readonly LiftingStep[] = [SLOPE_3, SLOPE_5, SLOPE_7];

export const BANK_TABLE: readonly TableEntry[] = [
  claypoole(ADAPTIVE_BANK, ['scale-adaptive', 'ScAT'], 'no update; the predictor is fitted to each band'),
  adams(S_BANK, ['haar', '2/2', '(1,1)']),
  adams(even(3, '2/6', PAIR_MEAN, SLOPE_3), ['TS', '(3,1)']),
  adams(even(4, '2/10', PAIR_MEAN, SLOPE_5), ['(5,1)']),
  adams(
    odd(5, '5/3', PREDICT_2, UPDATE_2),
    ['cdf53', 'legall', '53v1'],
    "JPEG 2000's reversible steps, but rows first",
  ),
  adams(odd(6, '9/7-M', PREDICT_4, UPDATE_2), ['97D1']),
  adams(odd(7, '5/11-C', PREDICT_2, UPDATE_2, predict(-1, [1, -1, -1, 1], 16))),
  adams(odd(8, '5/11-A', PREDICT_2, UPDATE_2, predict(-1, [1, -1, -1, 1], 32))),
  adams(even(9, '6/14', update(-1, [1, 8, -1], 16), predict(-2, [-1, 6, 0, -6, 1], 16))),
  adams(odd(10, '13/7-T', PREDICT_4, UPDATE_4)),
  adams(odd(11, '13/7-C', PREDICT_4, UPDATE_C)),
  adams(odd(12, '9/7-F', ...nineSeven(-203 / 128, -217 / 4096, 113 / 128, 1817 / 4096))),
  adams(even(13, 'SPB', PAIR_MEAN, PREDICT_B)),
  adams(even(14, 'SPC', PAIR_MEAN, PREDICT_C)),
  adams(
    even(15, '6/14-A', update(-1, [1, 16, -1], 32), predict(-2, [-1, 10, 0, -10, 1], 32)),
    [],
    'reconstructed from its published properties',
  ),
  adams(
    odd(16, '13/7-A', predict(-1, [3, -19, -19, 3], 32), UPDATE_C),
    [],
    'reconstructed from its published properties',
  ),
  calderbank(INTERPOLATING_2_2, ['(2,2)'], '5/3 with ties rounded the other way'),
  calderbank(
    odd(18, 'interp-4-2', tiesDown(PREDICT_4), UPDATE_2),
    ['(4,2)'],
    '9/7-M with ties rounded the other way',
  ),
  calderbank(odd(19, 'interp-2-4', tiesDown(PREDICT_2), update(-2, [-3, 19, 19, -3], 64)), ['(2,4)', '9/3']),
  calderbank(
    odd(20, 'interp-4-4', tiesDown(PREDICT_4), UPDATE_4),
    ['(4,4)', '13/7'],
    '13/7-T with ties rounded the other way',
  ),
  calderbank(odd(21, 'interp-6-2', tiesDown(PREDICT_6), UPDATE_2), ['(6,2)', '13/11']),
  sweldens(odd(22, 'interp-4-6', tiesDown(PREDICT_4), update(-3, [9, -59, 306, 306, -59, 9], 1024)), [
    '(4,6)',
  ]),
  sweldens(odd(23, 'interp-6-4', tiesDown(PREDICT_6), UPDATE_4), ['(6,4)']),
  sweldens(odd(24, 'interp-6-6', tiesDown(PREDICT_6), update(-3, [3, -25, 150, 150, -25, 3], 512)), [
    '(6,6)',
  ]),
  calderbank(
    odd(25, 'interp-2+2-2', tiesDown(PREDICT_2), UPDATE_2, tiesDown(predict(-1, [1, -1, -1, 1], 16))),
    ['(2+2,2)', '5/11'],
    '5/11-C with ties rounded the other way',
  ),
  calderbank(even(26, 'S+P', PAIR_MEAN, rounded('floor', PREDICT_B)), [], 'SPB without the rounding offset'),
  calderbank(
    separable(27, 'D4', 'constant', [
      tiesDown(predict(0, [-ROOT_3])),
      update(0, [ROOT_3 / 4, (ROOT_3 - 2) / 4]),
      predict(-1, [1]),
    ]),
    ['db2'],
  ),
  calderbank(odd(28, '9/7', ...nineSeven(-1.586134342, -0.05298011854, 0.8829110762, 0.4435068522)), [
    'cdf97',
    '97v1',
  ]),
  chrysafis(
    odd(29, '13/7-CRF', tiesDown(PREDICT_4), UPDATE_C),
    ['CRF'],
    '13/7-C with ties rounded the other way',
  ),
  strutz(odd(30, '9/7-case5', ...nineSeven(-3 / 2, -1 / 16, 4 / 5, 15 / 32))),
  strutz(odd(31, '9/7-case7', ...nineSeven(-8 / 5, -25 / 484, 121 / 135, 9369 / 21296))),
  strutz(
    odd(
      32,
      '9/7-case11',
      ...nineSeven(-1, (7 - ROOT_265) / 72, (29 - ROOT_265) / 32, (205 + 17 * ROOT_265) / 864),
    ),
    [],
    'the best of the paper',
  ),
  strutz(
    odd(
      33,
      '9/7-case12',
      ...nineSeven(-3 / 2, (9 - ROOT_273) / 128, (23 - ROOT_273) / 8, (217 + 15 * ROOT_273) / 1024),
    ),
  ),
  rennert(odd(34, '97v1a', ...DYADIC_9_7)),
  rennert(merged(35, '53v2', PREDICT_2, UPDATE_2), [], '5/3 in 2D, rounded once a sample'),
  rennert(merged(36, '97D2', PREDICT_4, UPDATE_2), [], '9/7-M in 2D, rounded once a sample'),
  rennert(
    merged(37, '97v3a', ...DYADIC_9_7.slice(0, 2).map(tiesDown), ...DYADIC_9_7.slice(2)),
    [],
    '97v1a in 2D, rounded twice a sample',
  ),
  uytterhoeven({ kind: 'red-black', id: 38, name: 'red-black' }, ['quincunx']),
  claypoole(even(39, '2/14', PAIR_MEAN, SLOPE_7), ['(7,1)']),
  claypoole(
    { kind: 'space-adaptive', id: 40, name: 'space-adaptive' },
    ['SpAT'],
    'S, 2/6, 2/10 or 2/14 block by block; the choices are stored',
  ),
  claypoole({ kind: 'median', id: 41, name: 'median' }, [], 'median predict and median update'),
  adams(
    { ...odd(42, '5/3-J2K', PREDICT_2, UPDATE_2), kind: 'columns-first' },
    ['jpeg2000'],
    "5/3 with the columns first, which gives JPEG 2000's coefficients",
  ),
];

/** Transforms that `stats` measures but no file can use. */
export const STATS_ONLY_TABLE = [
  {
    name: 'adaptive-update',
    aliases: [],
    source: 'Heijmans, Pesquet-Popescu and Piella, Building Nonredundant Adaptive Wavelets by Update Lifting',
    note: 'inverts only in real arithmetic',
  },
  {
    name: 'undecimated',
    aliases: ['unsubsampled'],
    source: 'Stoffel, Remarks on the unsubsampled wavelet transform and the lifting scheme',
    note: 'is not critically sampled',
  },
  {
    name: 'hexagonal',
    aliases: [],
    source: RED_BLACK_PAPER,
    note: 'splits a hexagonal grid, then a triangular one',
  },
  {
    name: 'triangular',
    aliases: [],
    source: RED_BLACK_PAPER,
    note: 'splits a triangular grid, then a hexagonal one',
  },
] as const;
