// Spells out a colour that no candidate had, channel by channel: forecasts each sample, and looks up
// the values that followed the same contexts before.
import { round } from './candidates';
import { canvas, idAt, NO_ID, PIXEL, sampleOf } from './canvas';
import { codeCompletion, finishSpelling, startCompletions } from './completions';
import { CONTEXT_BYTES, FEATURES, hashContext, prepareContexts } from './contexts';
import { forecast, learnForecast, makeForecast, startForecast } from './forecast';
import { gatherNeighborSamples } from './guesses';
import { bitLength, job } from './job';
import { best } from './matches';
import { codeValue, scaleLevel } from './ranges';
import { aimTally, MAX_TALLIES, openTallies, recordTallies, TALLY_BYTES, tallyCount } from './tallies';

// The features, as bits of a context's mask. First the earlier channels of this pixel, zero until coded.
const EARLIER: u32 = 0xf << 28;
const FIRST: u32 = 1 << 31;
// This channel of other pixels.
const WEST: u32 = 1 << 27;
const NORTH: u32 = 1 << 26;
const NORTH_WEST: u32 = 1 << 25;
const NORTH_EAST: u32 = 1 << 24;
const MATCH: u32 = 1 << 23;
const WEST_SLOPE: u32 = 1 << 22;
const NORTH_SLOPE: u32 = 1 << 21;
const EAST_SLOPE: u32 = 1 << 20;
const OUTLINE: u32 = 1 << 19;
// Whole colours, and the forecast.
const WEST_ID: u32 = 1 << 18;
const NORTH_ID: u32 = 1 << 17;
const CENTER: u32 = 1 << 16;
const COARSE_CENTER: u32 = 1 << 15;
const SCALE: u32 = 1 << 14;
// The channel just coded, and how far it was from each prediction.
const PREVIOUS: u32 = 1 << 13;
const CENTER_STEP: u32 = 1 << 12;
const WEST_STEP: u32 = 1 << 11;
const NORTH_STEP: u32 = 1 << 10;
const MATCH_STEP: u32 = 1 << 9;
const ZERO: u32 = 1;

/** `balanced` uses the first few. */
const CONTEXTS: StaticArray<u32> = [
  EARLIER | COARSE_CENTER,
  EARLIER | WEST_ID,
  EARLIER | NORTH_ID,
  EARLIER,
  EARLIER | MATCH,
  EARLIER | OUTLINE,
  PREVIOUS | WEST | NORTH,
  PREVIOUS | NORTH_WEST,
  FIRST | NORTH_EAST,
  CENTER_STEP | CENTER,
  CENTER_STEP | SCALE,
  WEST_STEP | WEST_SLOPE | NORTH_SLOPE,
  NORTH_STEP | WEST_SLOPE | EAST_SLOPE,
  MATCH_STEP,
];
/** The last four contexts count values relative to these. */
const BASES: StaticArray<u32> = [CENTER, WEST, NORTH, MATCH];
const LEAST_COMPLETION_CHANCE: f32 = 0.8;

const TALLIES = memory.data(TALLY_BYTES * MAX_TALLIES, 16);

let contexts: usize = 0;
let talliesEnd: usize = 0;

export function startSamples(): void {
  contexts = prepareContexts(CONTEXTS);
  talliesEnd = TALLIES + TALLY_BYTES * tallyCount();
  startCompletions(LEAST_COMPLETION_CHANCE);
  startForecast();
}

/** Codes `PIXEL` and returns its id. */
export function codeSamples(position: i32, x: i32): i32 {
  gatherNeighborSamples(position);
  for (let at = FEATURES; at < FEATURES + 64; at += 16) v128.store(at, i32x4.splat(0));
  for (let channel = 0, lastError = 0; channel < job.channels; channel++) {
    makeForecast(channel, x, round.refusedCount);
    gatherFeatures(position, channel);
    lookUpContexts(channel);
    const value = codeValue(position, channel, lastError, TALLIES, talliesEnd);
    store<u16>(PIXEL + 2 * channel, value);
    recordTallies(TALLIES, talliesEnd, value);
    learnForecast(channel, x, value);
    noteValue(channel, value);
    lastError = abs(value - forecast.center);
    const id = channel === 0 ? codeCompletion() : NO_ID;
    if (id !== NO_ID) return id;
  }
  return finishSpelling();
}

/** @inline */
function setFeature(name: u32, value: i32): void {
  store<u16>(FEATURES + 2 * clz(name), value);
}

/** @inline */
function feature(name: u32): i32 {
  return load<u16>(FEATURES + 2 * clz(name));
}

/** @inline */
function gatherFeatures(position: i32, channel: i32): void {
  const west = sampleOf(idAt(position - 1), channel);
  const north = sampleOf(idAt(position - canvas.stride), channel);
  const corner = sampleOf(idAt(position - canvas.stride - 1), channel);
  const east = sampleOf(idAt(position - canvas.stride + 1), channel);
  const drop = max(bitLength(job.maxValue) - 4, 0);
  setFeature(WEST, west);
  setFeature(NORTH, north);
  setFeature(NORTH_WEST, corner);
  setFeature(NORTH_EAST, east);
  setFeature(MATCH, sampleOf(idAt(position - best.distance), channel));
  setFeature(WEST_SLOPE, west - corner);
  setFeature(NORTH_SLOPE, north - corner);
  setFeature(EAST_SLOPE, east - north);
  setFeature(OUTLINE, (west >> drop) + 16 * (north >> drop) + 256 * (corner >> drop) + 4096 * (east >> drop));
  setFeature(WEST_ID, idAt(position - 1));
  setFeature(NORTH_ID, idAt(position - canvas.stride));
  setFeature(CENTER, forecast.center);
  setFeature(COARSE_CENTER, forecast.center >> max(drop - 1, 0));
  setFeature(SCALE, scaleLevel());
}

/** @inline */
function lookUpContexts(channel: i32): void {
  const firstRelative = MAX_TALLIES - BASES.length;
  for (let index = 0, tally = TALLIES; tally < talliesEnd; index++, tally += TALLY_BYTES) {
    const hash = hashContext(contexts + CONTEXT_BYTES * index, 16 * (channel + 1) + index);
    aimTally(tally, hash, feature(index < firstRelative ? ZERO : unchecked(BASES[index - firstRelative])));
  }
  openTallies(TALLIES, talliesEnd);
}

/** @inline */
function noteValue(channel: i32, value: i32): void {
  if (channel < 4) setFeature(FIRST >> channel, value);
  setFeature(PREVIOUS, value);
  setFeature(CENTER_STEP, value - forecast.center);
  setFeature(WEST_STEP, value - feature(WEST));
  setFeature(NORTH_STEP, value - feature(NORTH));
  setFeature(MATCH_STEP, value - feature(MATCH));
}
