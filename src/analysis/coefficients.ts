// A pyramid as named arrays that a user can edit, and the way back.
import { integerField, numberField, objectField, refuse } from '../base/json-fields.js';
import { checkInteger, MAX_LEVELS } from '../codec/options.js';
import { IwtError } from '../errors.js';
import { type Mode, resolveDecomposition } from './decompositions/catalog.js';
import {
  createRealPlane,
  type Decomposition,
  type RealPlane,
  type Size,
  tooWide,
} from './decompositions/decomposition.js';
import { analyze, bandsOf, type Pyramid } from './levels.js';

/** Those of JPEG 2000. */
export const DEFAULT_BANK = '5/3';
export const DEFAULT_LEVELS = 5;

/** All that must be known to invert coefficients. */
export interface Recipe extends Size, Required<Mode> {
  bank: string | object;
  levels: number;
}

/** One band, as `HL1`, or one level's side information, as `side1`. */
export interface NamedArray extends RealPlane {
  name: string;
  /** The transform takes only whole numbers here. */
  whole: boolean;
}

/** A recipe that comes from outside. */
export function parseRecipe(json: unknown): Recipe {
  const keys = ['width', 'height', 'bank', 'levels', 'real', 'undecimated', 'peak'];
  const { width, height, bank, levels, real, undecimated, peak } = objectField('the recipe', json, keys);
  if (!bank || (typeof bank !== 'string' && typeof bank !== 'object')) refuse('the recipe names no bank');
  return {
    width: integerField('width', width, 1, 2 ** 31),
    height: integerField('height', height, 1, 2 ** 31),
    bank,
    levels: integerField('levels', levels, 0, MAX_LEVELS),
    real: real === true,
    undecimated: undecimated === true,
    peak: numberField('peak', peak, Number.MAX_VALUE),
  };
}

export function decompositionOf(recipe: Recipe): Decomposition {
  return resolveDecomposition(recipe.bank, recipe);
}

/** No more levels than it takes to halve the plane down to one sample. */
export function fittingLevels({ width, height }: Size, wanted = DEFAULT_LEVELS): number {
  checkInteger('levels', wanted, 0, MAX_LEVELS);
  return Math.min(wanted, Math.ceil(Math.log2(Math.max(width, height))));
}

/** The greatest of the values less the least. It refuses those that no transform could give back. */
export function spanOf(planes: { data: ArrayLike<number> }[]): number {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { data } of planes) {
    for (let index = 0; index < data.length; index++) {
      least = Math.min(least, data[index]);
      greatest = Math.max(greatest, data[index]);
    }
  }
  if (Number.isFinite(greatest - least)) return greatest - least;
  throw new IwtError(
    'unsupported',
    'a sample is NaN or infinite, and would spread to its neighbours; replace it first',
  );
}

/** The arrays share the pyramid's memory. */
export function namedArrays({ integer }: Decomposition, pyramid: Pyramid, prefix = ''): NamedArray[] {
  const bands = bandsOf(pyramid).map(({ name, level, plane }) => ({
    ...plane,
    name: prefix + name + level,
    whole: integer,
  }));
  const sides = pyramid.levels.flatMap(({ side: data }, index) =>
    data?.length
      ? { name: `${prefix}side${index + 1}`, width: data.length, height: 1, data, whole: false }
      : [],
  );
  return [...bands, ...sides];
}

/** Builds a pyramid from the values that `find` gives for each array. Where it must, it rounds them. */
export function restorePyramid(
  recipe: Recipe,
  find: (wanted: NamedArray) => ArrayLike<number> | undefined,
  prefix = '',
): Pyramid {
  const decomposition = decompositionOf(recipe);
  const pyramid = analyze(decomposition, createRealPlane(recipe), recipe.levels);
  for (const array of namedArrays(decomposition, pyramid, prefix)) {
    const { name, data, whole } = array;
    const refusal = (cause: string): IwtError => new IwtError('invalid-image', `array ${name} ${cause}`);
    const values = find(array);
    if (!values) throw refusal('is missing');
    if (values.length !== data.length) throw refusal(`has ${values.length} values, not ${data.length}`);
    const limit = whole ? 2 ** 31 - 1 : Number.MAX_VALUE;
    for (let index = 0; index < data.length; index++) {
      if (!(Math.abs(values[index]) <= limit)) throw refusal(`holds ${values[index]}, which is out of range`);
      data[index] = whole ? Math.round(values[index]) : values[index];
    }
  }
  return pyramid;
}

/** In the type that users get. */
export function exported({ data, whole }: Pick<NamedArray, 'data' | 'whole'>): Int32Array | Float64Array {
  if (!whole) return data;
  const integers = new Int32Array(data);
  if (integers.some((value, index) => value !== data[index])) throw tooWide();
  return integers;
}
