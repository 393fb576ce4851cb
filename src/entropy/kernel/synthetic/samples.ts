// Spells out a colour that no candidate had, channel by channel. Each sample is narrowed down by questions
// about ranges, on which the numeric forecast and the tallies all vote.
import { REFUSED, refusedCount, runnerUp } from './candidates';
import { idAt, PIXEL, sampleOf, stride } from './canvas';
import { CONTEXT_BYTES, FEATURES, hashContext, prepareContexts } from './contexts';
import {
  center,
  centerScale,
  forecast,
  gatherNeighborSamples,
  learnForecast,
  massesOn,
  mixture,
} from './forecast';
import { bitLength, byStrength, channels, maxValue, strength } from './job';
import { bestDistance, bestUnlikeness, gradeOf, nextDistance } from './matches';
import { addCell, addMasses, addWeights, answer, openQuestion } from './mixer';
import { narrow, openTally, record, TALLY_BYTES, vote } from './tallies';
import { splat } from './vectors';

// Features: the earlier channels of this pixel, then this channel of other pixels, then summaries.
const EARLIER: u32 = 0xf000_0000;
const FIRST: u32 = 1 << 31;
const WEST: u32 = 1 << 27;
const NORTH: u32 = 1 << 26;
const NORTH_WEST: u32 = 1 << 25;
const NORTH_EAST: u32 = 1 << 24;
const MATCH: u32 = 1 << 23;
const WEST_ID: u32 = 1 << 22;
const NORTH_ID: u32 = 1 << 21;
const CENTER: u32 = 1 << 20;
const COARSE_CENTER: u32 = 1 << 19;
const SCALE: u32 = 1 << 18;
const LAST_ERROR: u32 = 1 << 17;
const WEST_STEP: u32 = 1 << 16;
const NORTH_STEP: u32 = 1 << 15;
const SLOPE_WEST: u32 = 1 << 14;
const SLOPE_NORTH: u32 = 1 << 13;
const SLOPE_EAST: u32 = 1 << 12;
const PREVIOUS: u32 = 1 << 11;
const MATCH_STEP: u32 = 1 << 10;
const OUTLINE: u32 = 1 << 9;

const CONTEXTS: StaticArray<u32> = [
  EARLIER | COARSE_CENTER,
  EARLIER | WEST_ID,
  EARLIER | NORTH_ID,
  EARLIER,
  EARLIER | MATCH,
  WEST_STEP | SLOPE_WEST | SLOPE_NORTH,
  NORTH_STEP | SLOPE_NORTH | SLOPE_EAST,
  EARLIER | OUTLINE,
  WEST | NORTH | PREVIOUS,
  CENTER | LAST_ERROR,
  MATCH_STEP,
  FIRST | NORTH_EAST,
  PREVIOUS | NORTH_WEST,
  SCALE | LAST_ERROR,
];
/** The feature that each context's values are relative to; 31 is always zero. */
const BASES: StaticArray<u8> = [31, 31, 31, 31, 31, 4, 5, 31, 31, 31, 8, 31, 31, 11];

const FIRST_QUESTION = 4;
const IS_CENTER = 0;
const IS_ABOVE = 1;
const IS_NEAR = 2;
const IS_NEARER_HALF = 3;
const MASS_FLOOR: f32 = 0.00001;
const STEP_SCALE: f32 = 1.5;

const TALLIES = memory.data(TALLY_BYTES * 16, 16);
/** This channel's values in the refused colours that agree with the pixel so far. */
const SUSPECTS = memory.data(4 * 8, 16);
const SUSPECT_MASSES = memory.data(4 * 8, 16);
let suspectCount = 0;

let contexts: usize = 0;
let contextCount = 0;

let channel = 0;
let truth = 0;
/** The values still possible lie in [low, high]; the centre is the only one that may be missing. */
let low = 0;
let high = 0;
let valuesLeft = 0;
let suspectsLeft = 0;
let suspectMassLeft: f32 = 0;
let massesLeft = splat(0);
let scaleLevel = 0;
let errorLevel = 0;
/** This channel of the best match, the next and the runner-up, plus 2^16 if an earlier channel differs. */
let bestHint = 0;
let nextHint = 0;
let runnerUpHint = 0;

export function startSamples(): void {
  contexts = prepareContexts(CONTEXTS);
  contextCount = byStrength(2, 8, 14);
}

/** Codes `PIXEL`. */
export function codeSamples(position: i32, x: i32): void {
  gatherNeighborSamples(position);
  memory.fill(FEATURES, 0, 64);
  errorLevel = 0;
  for (channel = 0; channel < channels; channel++) {
    forecast(channel, x, refusedCount);
    openSample(position);
    const value = codeValue();
    store<u16>(PIXEL + 2 * channel, value);
    for (let index = 0; index < contextCount; index++) record(TALLIES + TALLY_BYTES * index, value);
    learnForecast(channel, x, value);
    errorLevel = min(bitLength(abs(value - center)), 3);
    if (channel < 4) setFeature(FIRST >> channel, value);
    setFeature(PREVIOUS, value);
    setFeature(LAST_ERROR, value - center);
    setFeature(WEST_STEP, value - feature(WEST));
    setFeature(NORTH_STEP, value - feature(NORTH));
    setFeature(MATCH_STEP, value - feature(MATCH));
  }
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
function hintFrom(id: i32): i32 {
  let differs = 0;
  for (let earlier = 0; earlier < channel; earlier++)
    differs |= sampleOf(id, earlier) ^ load<u16>(PIXEL + 2 * earlier);
  return sampleOf(id, channel) + (i32(differs !== 0) << 16);
}

function gatherFeatures(position: i32): void {
  const west = sampleOf(idAt(position - 1), channel);
  const north = sampleOf(idAt(position - stride), channel);
  const northWest = sampleOf(idAt(position - stride - 1), channel);
  const northEast = sampleOf(idAt(position - stride + 1), channel);
  const coarse = max(bitLength(maxValue) - 4, 0);
  setFeature(WEST, west);
  setFeature(NORTH, north);
  setFeature(NORTH_WEST, northWest);
  setFeature(NORTH_EAST, northEast);
  setFeature(MATCH, bestHint);
  setFeature(WEST_ID, idAt(position - 1));
  setFeature(NORTH_ID, idAt(position - stride));
  setFeature(CENTER, center);
  setFeature(COARSE_CENTER, center >> max(coarse - 1, 0));
  setFeature(SCALE, scaleLevel);
  setFeature(SLOPE_WEST, north - northWest);
  setFeature(SLOPE_NORTH, west - northWest);
  setFeature(SLOPE_EAST, northEast - north);
  setFeature(
    OUTLINE,
    (west >> coarse) |
      ((north >> coarse) << 4) |
      ((northWest >> coarse) << 8) |
      ((northEast >> coarse) << 12),
  );
}

function openSample(position: i32): void {
  truth = load<u16>(PIXEL + 2 * channel);
  scaleLevel = min(bitLength(i32(centerScale * 8)), 7);
  bestHint = hintFrom(idAt(position - bestDistance));
  nextHint = hintFrom(idAt(position - nextDistance));
  runnerUpHint = hintFrom(runnerUp);
  gatherFeatures(position);
  for (let index = 0; index < contextCount; index++) {
    const hash = hashContext(contexts + CONTEXT_BYTES * index, 16 * (channel + 1) + index);
    openTally(TALLIES + TALLY_BYTES * index, hash, load<u16>(FEATURES + 2 * unchecked(BASES[index])));
  }
  suspectCount = 0;
  suspectMassLeft = 0;
  for (let index = 0; index < refusedCount; index++) addSuspect(hintFrom(load<u16>(REFUSED + 2 * index)));
  suspectsLeft = suspectCount;
  low = 0;
  high = maxValue;
  valuesLeft = maxValue + 1;
  massesLeft = splat(1);
}

function addSuspect(value: i32): void {
  if (value > maxValue) return;
  for (let index = 0; index < suspectCount; index++) if (load<i32>(SUSPECTS + 4 * index) === value) return;
  const mass = mixture(massesOn(value, value));
  store<i32>(SUSPECTS + 4 * suspectCount, value);
  store<f32>(SUSPECT_MASSES + 4 * suspectCount++, mass);
  suspectMassLeft += mass;
  if (channel === channels - 1) narrowTallies(value, value, false);
}

/** @inline */
function narrowTallies(from: i32, to: i32, inside: bool): void {
  for (let index = 0; index < contextCount; index++) narrow(TALLIES + TALLY_BYTES * index, from, to, inside);
}

/** The centre? Above it? Then ever wider ranges away from it, and halves of the one that holds the value. */
function codeValue(): i32 {
  if (ask(IS_CENTER, 0, center, center)) return center;
  const isAbove = ask(IS_ABOVE, 0, center + 1, maxValue);
  if (isAbove) low = center + 1;
  else high = center - 1;
  let size = max(i32(centerScale * STEP_SCALE), 1);
  for (let step = 0; size <= high - low && !askNearest(IS_NEAR, step, size, isAbove); step++) {
    if (step > 0) size *= 2;
  }
  while (low < high) askNearest(IS_NEARER_HALF, bitLength(high - low) - 1, (high - low + 1) >> 1, isAbove);
  return low;
}

/** Asks about the `size` possible values nearest the centre. */
function askNearest(kind: i32, step: i32, size: i32, isAbove: bool): bool {
  const split = isAbove ? low + size : high - size + 1;
  const isNear = isAbove ? ask(kind, step, low, split - 1) : ask(kind, step, split, high);
  if (isNear === isAbove) high = split - 1;
  else low = split;
  return isNear;
}

/** 0 if a hint is ruled out, 1 if it is in [from, to], 2 if not; 3 and 4 likewise for a loose one. @inline */
function sideOf(hint: i32, from: i32, to: i32, kind: i32): i32 {
  const value = hint & 0xffff;
  if (value < low || value > high || (value === center && kind !== IS_CENTER)) return 0;
  return (value >= from && value <= to ? 1 : 2) + 2 * (hint >> 16);
}

/** Codes whether the sample lies in [from, to], unless only one answer is possible. */
function ask(kind: i32, step: i32, from: i32, to: i32): bool {
  let suspects = 0;
  let suspectMass: f32 = 0;
  for (let index = 0; index < suspectCount; index++) {
    if (u32(load<i32>(SUSPECTS + 4 * index) - from) >= u32(to - from + 1)) continue;
    suspects++;
    suspectMass += load<f32>(SUSPECT_MASSES + 4 * index);
  }
  const values = to - from + 1;
  const masses = massesOn(from, to);
  const isLast = channel === channels - 1;
  const yesValues = values - (isLast ? suspects : 0);
  const noValues = valuesLeft - (isLast ? suspectsLeft : 0) - yesValues;
  let inside = yesValues > 0;
  if (inside && noValues > 0) {
    openQuestion(FIRST_QUESTION + 4 * min(channel, 2) + kind);
    const floor = MASS_FLOOR / f32(valuesLeft);
    const yesFloor = floor * f32(values);
    const noFloor = floor * f32(valuesLeft - values);
    const yesMasses = f32x4.pmax(masses, splat(0));
    const noMasses = f32x4.pmax(f32x4.sub(massesLeft, masses), splat(0));
    const yes = mixture(yesMasses);
    const no = mixture(noMasses);
    const clearYes = positive(yes - suspectMass) + yesFloor;
    const clearNo = positive(no - (suspectMassLeft - suspectMass)) + noFloor;
    addMasses(yes + yesFloor, no + noFloor);
    addMasses(clearYes, clearNo);
    const suspicion =
      suspects === values
        ? 3
        : suspectsLeft - suspects === valuesLeft - values
          ? 4
          : suspects > 0
            ? 1
            : suspectsLeft > 0
              ? 2
              : 0;
    const best = sideOf(bestHint, from, to, kind);
    const others = 5 * sideOf(nextHint, from, to, kind) + sideOf(runnerUpHint, from, to, kind);
    const lean = i32(((yes + yesFloor) / (yes + yesFloor + no + noFloor)) * 15.9);
    const place = min(step, 3);
    addCell((((best * 25 + others) << 3) | gradeOf(bestUnlikeness)) * 4 + (lean >> 2));
    addCell((((lean * 5 + suspicion) << 3) | scaleLevel) * 4 + (kind < IS_NEAR ? errorLevel : place));
    let votes = 0;
    for (let index = 0; index < contextCount; index++) {
      votes |= vote(TALLIES + TALLY_BYTES * index, from, to, lean >> 2) << (2 * index);
    }
    addWeights(0);
    addWeights(votes & 255);
    addWeights((suspicion * 5 + best) * 4 + errorLevel);
    if (strength > 0) addWeights((scaleLevel << 2) | place);
    inside = answer(truth >= from && truth <= to);
  }
  narrowTallies(from, to, inside);
  valuesLeft = inside ? values : valuesLeft - values;
  suspectsLeft = inside ? suspects : suspectsLeft - suspects;
  suspectMassLeft = inside ? suspectMass : suspectMassLeft - suspectMass;
  massesLeft = inside ? masses : f32x4.sub(massesLeft, masses);
  return inside;
}

/** @inline */
function positive(value: f32): f32 {
  return select<f32>(value, 0, value > 0);
}
