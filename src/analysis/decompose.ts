import type { Plane } from '../image.js';
import { STATS_ONLY_TABLE } from '../wavelet/bank-table.js';
import { ADAPTIVE_BANK, analyzeLevel, type Bank } from '../wavelet/index.js';
import { liftAdaptiveUpdate } from './adaptive-update.js';
import {
  BAND_NAMES,
  type Band,
  type BandName,
  pickBand,
  type RealPlane,
  toIntegers,
  toReal,
} from './bands.js';
import { interpolationResiduals } from './interpolator.js';
import { undecimatedLevel } from './undecimated.js';

type StatsOnlyName = (typeof STATS_ONLY_TABLE)[number]['name'];

/** A bank, or the name of a transform that no file can use. */
export type Transform = Bank | StatsOnlyName;

export function isStatsOnly(bank: unknown): bank is StatsOnlyName {
  return STATS_ONLY_TABLE.some(({ name }) => name === bank);
}

type BandOf = (name: BandName) => RealPlane;

/** Runs one level on a plane that it may overwrite, and returns the way to each band. */
function splitLevel(transform: Transform, plane: RealPlane, level: number, maxValue: number): BandOf {
  if (transform === 'undecimated') {
    const bands = undecimatedLevel(plane, level);
    return (name) => bands[name];
  }
  if (transform === 'adaptive-update') {
    liftAdaptiveUpdate(plane, maxValue, 1);
    return (name) => pickBand(plane, name);
  }
  const integers = toIntegers(plane);
  analyzeLevel(transform, integers);
  return (name) =>
    transform === ADAPTIVE_BANK && name !== 'LL'
      ? interpolationResiduals(integers, name)
      : pickBand(integers, name);
}

/** The bands that are not empty, finest first and LL last, rounded to integers where they are not. */
export function* decompose(
  transform: Transform,
  plane: Plane,
  levels: number,
  maxValue: number,
): Generator<Band> {
  let low = toReal(plane);
  for (let level = 1; level <= levels; level++) {
    const bandOf = splitLevel(transform, low, level, maxValue);
    for (const name of BAND_NAMES.slice(1)) {
      const band = bandOf(name);
      if (band.data.length > 0) yield { level, name, plane: toIntegers(band) };
    }
    low = bandOf('LL');
  }
  yield { level: levels, name: 'LL', plane: toIntegers(low) };
}
