// A quick estimate of a raster's cost, and of how much of it is more than noise on a smooth signal. Only
// that part can another coder code better than the wavelet models do, so without it no trial is needed.
import { coarseLog2 } from '../../base/log2.js';
import type { Raster, Samples } from '../../image.js';
import { spreadIndices } from '../probes.js';
import { repeatedShare } from './repeats.js';

export interface Glance {
  /** For each sample, under the median predictor. */
  bits: number;
  /** The bits of those that a memory of the values nearby would save. */
  recalled: number;
  /** The bits of those spent right beside an area free of noise, as at the edges of rendered shapes. */
  sharp: number;
  /** The share of the detail that recurs exactly. */
  repeated: number;
}

/** The first look clears most photographs, in the time that counts: before this code is compiled. */
const FIRST_PROBES = 256;
const PROBES = 1024;
/** A probe looks this far around. */
const REACH = 3;
/** For samples of up to 8 bits, and for deeper ones. */
const CENSUS_SAMPLES = [2048, 16384];
const WIDEST_GAP = 512;
/** Among so few, a step of one is no faint noise. */
const FEW_VALUES = 32;

// Photographs and instruments' images stay within these, and what the synthetic model wins is well outside.
const LEAST_BITS = 0.25;
const MOST_RECALLED_SHARE = 0.1;
const RECALLED_BY_CHANCE = 0.1;
const MOST_SHARP_SHARE = 0.1;
const MOST_REPEATED_SHARE = 0.03;

const PAGE_BITS = 1;
/** More than the letters of a text account for. */
const PATTERN_SHARE = 0.25;

export function glance(raster: Raster): Glance {
  const [used, repeated] = [usedValues(raster), repeatedShare(raster)];
  const first = { ...probe(raster, used, FIRST_PROBES), repeated };
  const isClear = first.bits >= PAGE_BITS && isPlainPhotograph({ ...first, sharp: 2 * first.sharp });
  return isClear ? first : { ...probe(raster, used, PROBES), repeated };
}

function probe(raster: Raster, used: Uint16Array, count: number): Omit<Glance, 'repeated'> {
  const { width, height, channels, maxValue, samples } = raster;
  const [columns, rows] = [width, height].map((length) => Math.max(length - 2 * REACH, 0));
  const down = width * channels;
  let [bits, recalled, sharp] = [0, 0, 0];
  for (const [index, place] of spreadIndices(0, columns * rows, count).entries()) {
    const channel = index % channels;
    const at =
      (REACH + Math.floor(place / columns)) * down + (REACH + (place % columns)) * channels + channel;
    const miss = medianMiss(samples, at, channels, down);
    if (miss === 0) continue;
    const cost = coarseLog2(1 + 2 * miss);
    bits += cost;
    // Under faint noise a value recurs more often than those beside it, which any model knows.
    if (miss === 1 && maxValue > FEW_VALUES) continue;
    const below = nextUsed(used, channel, samples[at], -1);
    const above = nextUsed(used, channel, samples[at], 1);
    recalled += recalledBits(samples, at, channels, down, below, above);
    if (miss >= 4 && hasCalmCorner(samples, at, channels, down, (miss >> 2) - 1)) sharp += cost;
  }
  return { bits: bits / count, recalled: recalled / count, sharp: sharp / count };
}

export function isPlainPhotograph({ bits, recalled, sharp, repeated }: Glance): boolean {
  return (
    bits >= LEAST_BITS &&
    recalled <= RECALLED_BY_CHANCE + MOST_RECALLED_SHARE * bits &&
    sharp <= MOST_SHARP_SHARE * bits &&
    repeated <= MOST_REPEATED_SHARE
  );
}

/** Mostly blank or recurring, so that what a model learns in one part serves in the others. */
export function isPage(seen: Glance): boolean {
  return !isPlainPhotograph(seen) && (seen.bits < PAGE_BITS || seen.repeated > MOST_REPEATED_SHARE);
}

export function isPattern({ repeated }: Glance): boolean {
  return repeated > PATTERN_SHARE;
}

/** Text and shapes on a blank ground, which even the quickest synthetic model codes far better than Deflate. */
export function isDrawing(seen: Glance): boolean {
  return seen.bits < PAGE_BITS && seen.sharp > 2 * MOST_SHARP_SHARE * seen.bits && !isPattern(seen);
}

function medianMiss(samples: Samples, at: number, across: number, down: number): number {
  const west = samples[at - across];
  const north = samples[at - down];
  const plane = west + north - samples[at - down - across];
  return Math.abs(samples[at] - Math.min(Math.max(plane, Math.min(west, north)), Math.max(west, north)));
}

/** For each value, a bit for each channel in which some of the pixels have it. */
function usedValues({ channels, maxValue, samples }: Raster): Uint16Array {
  const used = new Uint16Array(maxValue + 1);
  const step = channels * (Math.floor(samples.length / CENSUS_SAMPLES[samples.BYTES_PER_ELEMENT - 1]) | 1);
  for (let at = 0; at < samples.length; at += step) {
    for (let channel = 0; channel < channels; channel++) used[samples[at + channel]] |= 1 << channel;
  }
  return used;
}

/** Packing closes the gaps that a whole channel has, so those are nothing to recall. */
function nextUsed(used: Uint16Array, channel: number, value: number, direction: 1 | -1): number {
  for (
    let gap = 1, next = value + direction;
    gap < WIDEST_GAP && next >= 0 && next < used.length;
    gap++, next += direction
  ) {
    if (used[next] & (1 << channel)) return next;
  }
  return value + direction;
}

/** The log of how much more often the value occurs nearby than those next `below` and `above` it do. */
function recalledBits(
  samples: Samples,
  at: number,
  across: number,
  down: number,
  below: number,
  above: number,
): number {
  const value = samples[at];
  let same = -1;
  let beside = 0;
  for (let middle = at - REACH * down; middle <= at + REACH * down; middle += down) {
    for (let other = middle - REACH * across; other <= middle + REACH * across; other += across) {
      const nearby = samples[other];
      if (nearby === value) same++;
      else if (nearby === below || nearby === above) beside++;
    }
  }
  return coarseLog2(2 * same + 1) - coarseLog2(beside + 1);
}

/** Whether a square of 3 by 3 that touches one of the sample's corners bends by no more than `most`. */
function hasCalmCorner(samples: Samples, at: number, across: number, down: number, most: number): boolean {
  for (let corner = 0; corner < 4; corner++) {
    const center = at + (corner & 1 ? 2 : -2) * across + (corner & 2 ? 2 : -2) * down;
    let line = -1;
    while (
      line <= 1 &&
      bend(samples, center + line * down, across) <= most &&
      bend(samples, center + line * across, down) <= most
    ) {
      line++;
    }
    if (line > 1) return true;
  }
  return false;
}

function bend(samples: Samples, at: number, step: number): number {
  return Math.abs(samples[at - step] - 2 * samples[at] + samples[at + step]);
}
