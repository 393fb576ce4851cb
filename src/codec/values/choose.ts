// Turns wide samples into codes of 16 bits, by whichever value map promises the fewest bits.
import { ByteWriter } from '../../base/bytes.js';
import { coarseLog2 } from '../../base/log2.js';
import {
  type Bins,
  greatestCode,
  MAX_CODES,
  MAX_MAPS,
  type Remainders,
  type Scale,
  type ValueMap,
  writeRemainders,
  writeValueMaps,
} from '../../container/value-maps.js';
import { bitDepth } from '../../image.js';
import type { SampleType } from '../../page.js';
import { deflate } from '../../platform/index.js';
import { probeResiduals } from '../probes.js';
import type { PageRaster } from '../raster.js';
import { findBins, flatBins } from './binning.js';
import { countRawBits, splitRemainders } from './bins.js';
import { differences, type KeyGrid, toKeys } from './keys.js';
import { findScale } from './scale.js';
import { tabulate } from './table.js';

interface Candidate {
  map: ValueMap;
  codes: Uint16Array;
  /** The keys that the map takes. */
  grid: KeyGrid;
  /** Guesses, for each sample: of what the model will spend, and of that with all else. */
  modelBits: number;
  bits: number;
}

interface Settled {
  map: ValueMap;
  codes: Uint16Array;
  remainders: Remainders;
  /** A guess, for all the samples. */
  bits: number;
}

/** A table with this many samples for each value costs too little to be worth improving on. */
const SAMPLES_PER_ENTRY = 256;
/** Codes that cost fewer bits than this may be too coarse, and their raw bits not all noise. */
const COARSE_BITS = 7;
/** The guesses flatter differences, which spoil the model's own prediction. */
const DIFFERENCE_PENALTY_BITS = 1;

const NO_REMAINDERS: Remainders = { flags: new Uint8Array(0), bits: new Uint8Array(0) };

function rate(map: ValueMap, codes: Uint16Array, grid: KeyGrid): Candidate {
  const residuals = probeResiduals(codes.length, grid, (indices) => indices.map((index) => codes[index]));
  // Near the entropy of a Laplacian, from wide ones down to those that are mostly 0.
  const sum = residuals.reduce((bits, residual) => bits + coarseLog2(1 + 8 * Math.abs(residual)), 0);
  const modelBits = Math.min(sum / Math.max(1, residuals.length), bitDepth(greatestCode(map)));
  const sideBits =
    8 * deflate(writeValueMaps(new ByteWriter(), [map]).finish()).length +
    (map.kind === 'bins' ? countRawBits(map, codes) : 0);
  return { map, codes, grid, modelBits, bits: modelBits + sideBits / codes.length };
}

function tryTable(grid: KeyGrid): Candidate | undefined {
  const table = tabulate(grid, MAX_CODES);
  return table && rate({ kind: 'table', entries: table.entries }, table.codes, grid);
}

function tryBins(grid: KeyGrid, type?: SampleType, scale?: Scale): Candidate {
  const bin = (keys: KeyGrid, differenced: boolean): Candidate => {
    const { segments, codes } = findBins(keys, differenced ? undefined : type);
    return rate({ kind: 'bins', scale, differenced, repeats: false, segments }, codes, keys);
  };
  const direct = bin(grid, false);
  if (direct.modelBits >= COARSE_BITS || direct.bits < direct.modelBits + DIFFERENCE_PENALTY_BITS)
    return direct;
  const differenced = bin(differences(grid), true);
  return differenced.bits + DIFFERENCE_PENALTY_BITS < direct.bits ? differenced : direct;
}

/** With flags for repeats if they pay. */
function settle({ map, codes, grid, bits }: Candidate): Settled {
  if (map.kind === 'table') return { map, codes, remainders: NO_REMAINDERS, bits: bits * codes.length };
  const [plain, flagged] = [map, { ...map, repeats: true }].map((bins: Bins) => {
    const remainders = splitRemainders(bins, grid, codes);
    return { map: bins, remainders, bytes: remainders.bits.length + packedFlagBytes(remainders) };
  });
  const best = flagged.bytes < plain.bytes ? flagged : plain;
  return { ...best, codes, bits: bits * codes.length - 8 * (plain.bytes - best.bytes) };
}

function packedFlagBytes({ flags }: Remainders): number {
  return writeRemainders([{ ...NO_REMAINDERS, flags }]).length;
}

function isEnough({ map, codes }: Candidate): boolean {
  return (greatestCode(map) + 1) * SAMPLES_PER_ENTRY <= codes.length;
}

function cheapest<Choice extends { bits: number }>(choices: Choice[]): Choice {
  return choices.reduce((best, choice) => (choice.bits < best.bits ? choice : best));
}

function chooseMap(grid: KeyGrid, type: SampleType, table: Candidate | undefined): Settled {
  if (table && isEnough(table)) return settle(table);
  const scaled = findScale(grid, type);
  const bins = scaled
    ? tryBins({ ...grid, high: scaled.high, low: undefined }, undefined, scaled.scale)
    : tryBins(grid, type);
  const best = cheapest([...(table ? [table] : []), bins].map(settle));
  if (best.bits < (grid.low ? 64 : 32) * grid.high.length) return best;
  const { segments, codes } = flatBins(grid);
  return settle(rate({ kind: 'bins', differenced: false, repeats: false, segments }, codes, grid));
}

/** One map for all the channels if they are many or take few values, else one for each, since they may differ in kind. */
export function narrowValues(raster: PageRaster): {
  codes: Uint16Array;
  maps: ValueMap[];
  remainders: Remainders[];
} {
  const { width, channels, samples } = raster;
  const whole = { ...toKeys(samples, raster), channels, rowLength: width * channels };
  const table = tryTable(whole);
  let chosen: Settled[];
  if (channels === 1 || channels > MAX_MAPS || (table && isEnough(table))) {
    chosen = [chooseMap(whole, raster, table)];
  } else {
    chosen = Array.from({ length: channels }, (_, channel) => {
      const grid = { ...toKeys(samples, raster, channel, channels), channels: 1, rowLength: width };
      return chooseMap(grid, raster, tryTable(grid));
    });
    const shared = table && settle(table);
    if (shared && shared.bits < chosen.reduce((sum, { bits }) => sum + bits, 0)) chosen = [shared];
  }
  return {
    codes: interleave(chosen.map(({ codes }) => codes)),
    maps: chosen.map(({ map }) => map),
    remainders: chosen.map(({ remainders }) => remainders),
  };
}

function interleave(parts: Uint16Array[]): Uint16Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint16Array(parts.length * parts[0].length);
  for (const [first, part] of parts.entries()) {
    for (let index = 0; index < part.length; index++) whole[first + index * parts.length] = part[index];
  }
  return whole;
}
