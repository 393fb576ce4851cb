// `iwt/wavelet`: the transforms alone, on typed arrays. Everything here is a promise for good.
import {
  DEFAULT_BANK,
  decompositionOf,
  exported,
  fittingLevels,
  namedArrays,
  parseRecipe,
  type Recipe,
  restorePyramid,
  spanOf,
} from './analysis/coefficients.js';
import { analyze, synthesize } from './analysis/levels.js';
import { checkInteger } from './codec/options.js';
import { IwtError } from './errors.js';

export { IwtError, type IwtErrorCode } from './errors.js';

export interface ForwardOptions {
  /** The length of a row. Default: all the samples, as a one-dimensional signal. */
  width?: number;
  /** A bank's name, or a bank in its JSON form. Default: `5/3`. */
  bank?: string | object;
  /** 0 to 16, and no more than lead down to one sample. Default: 5. */
  levels?: number;
  /** Leave out the rounding. Default: only if a sample is no whole number. */
  real?: boolean;
  /** Keep every shift, so that each band is as large as the input. */
  undecimated?: boolean;
}

export interface Band {
  width: number;
  height: number;
  /** Row by row. */
  data: Int32Array | Float64Array;
}

export interface Coefficients {
  /** By name, as `HL1` or `LL5`. What an adaptive bank chose at a level is there too, as `side1`. */
  bands: Record<string, Band>;
  /** How they were made, as plain data for `inverse`. */
  recipe: object;
}

/** Transforms a plane or a signal, and leaves the samples as they are. */
export function forward(samples: ArrayLike<number>, options: ForwardOptions = {}): Coefficients {
  if (typeof samples?.[0] !== 'number')
    throw new IwtError('invalid-image', 'the samples must be an array of numbers, and not empty');
  const { width = samples.length, bank = DEFAULT_BANK, undecimated = false } = options;
  checkInteger('width', width, 1);
  if (samples.length % width !== 0)
    throw new IwtError('invalid-option', `${samples.length} samples do not make rows of ${width}`);
  const plane = { width, height: samples.length / width, data: new Float64Array(samples) };
  const peak = spanOf([plane]);
  const hasFractions = !plane.data.every(Number.isInteger);
  const { real = hasFractions } = options;
  if (hasFractions && !real) throw new IwtError('invalid-option', 'samples with fractions need `real`');
  const levels = fittingLevels(plane, options.levels);
  const recipe: Recipe = { width, height: plane.height, bank, levels, real, undecimated, peak };
  const decomposition = decompositionOf(recipe);
  const bands = namedArrays(decomposition, analyze(decomposition, plane, levels)).map((array) => [
    array.name,
    { width: array.width, height: array.height, data: exported(array) },
  ]);
  return { bands: Object.fromEntries(bands), recipe };
}

/** The samples, row by row: exactly, if the bands are integers and unedited. */
export function inverse(coefficients: Coefficients): Int32Array | Float64Array {
  if (!coefficients?.bands)
    throw new IwtError('invalid-image', 'the coefficients must be what `forward` returns');
  const recipe = parseRecipe(coefficients.recipe);
  const decomposition = decompositionOf(recipe);
  const pyramid = restorePyramid(recipe, ({ name }) => coefficients.bands[name]?.data);
  const { data } = synthesize(decomposition, pyramid);
  return decomposition.integer
    ? exported({ data: data.map((value) => Math.round(value)), whole: true })
    : data;
}
