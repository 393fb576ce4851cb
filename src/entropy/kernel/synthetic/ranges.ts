// Narrows a sample down by questions about ranges, on which the forecast, the tallies and the matches all vote.
import { favorite, REFUSED, refusedCount } from './candidates';
import { idAt, PIXEL, sampleOf } from './canvas';
import { center, centerScale, massOn } from './forecast';
import { bitLength, channels, maxValue } from './job';
import { bestDistance, bestUnlikeness, gradeOf, nextDistance } from './matches';
import { addCell, addMasses, addWeights, answer, openQuestion } from './mixer';
import { narrowTallies, voteTallies } from './tallies';

/** The mixer's first questions are the candidates'. */
const FIRST_QUESTION = 4;
const IS_CENTER = 0;
const IS_ABOVE = 1;
const IS_NEAR = 2;
const IS_NEARER_HALF = 3;
const MASS_FLOOR: f32 = 0.00001;
/** Added to a hint whose colour differs from the pixel's in an earlier channel. */
const LOOSE = 1 << 16;

/** This channel of each refused colour that agrees with the pixel so far: a value and its forecast mass. */
const SUSPECTS = memory.data(8 * 8, 16);
let suspectCount = 0;

let channel = 0;
let tallies: usize = 0;
let talliesEnd: usize = 0;
let errorLevel = 0;
/** This channel of the two matches and of the last favourite. */
let bestHint = 0;
let nextHint = 0;
let favoriteHint = 0;

/** The values left are [low, high], less the centre after the first question. */
let low = 0;
let high = 0;
/** How many values are left, how many of them are suspects, and the forecast mass of each lot. */
let valuesLeft = 0;
let suspectsLeft = 0;
let massLeft: f32 = 0;
let suspectMassLeft: f32 = 0;
/** The same for the range in question. */
let values = 0;
let suspects = 0;
let mass: f32 = 0;
let suspectMass: f32 = 0;

/** The width of the forecast on a scale of 0 to 7. @inline */
export function scaleLevel(): i32 {
  return min(bitLength(i32(centerScale * 8)), 7);
}

/** The centre? Above it? Then ever wider ranges away from it, and halves of the one that holds the value. */
export function codeValue(position: i32, coded: i32, lastError: i32, first: usize, end: usize): i32 {
  channel = coded;
  tallies = first;
  talliesEnd = end;
  errorLevel = min(bitLength(lastError), 3);
  openValue(position);
  if (ask(IS_CENTER, 0, center, center)) return center;
  const isAbove = center < maxValue && ask(IS_ABOVE, 0, center + 1, maxValue);
  if (isAbove) low = center + 1;
  else high = center - 1;
  let size = max(i32(centerScale * 3), 1);
  for (let step = 0; size <= high - low && !askNearest(IS_NEAR, step, size, isAbove); step++) {
    if (step > 0) size *= 2;
  }
  while (low < high) askNearest(IS_NEARER_HALF, bitLength(high - low) - 1, (high - low + 1) >> 1, isAbove);
  return low;
}

/** @inline */
function openValue(position: i32): void {
  bestHint = hintFrom(idAt(position - bestDistance));
  nextHint = hintFrom(idAt(position - nextDistance));
  favoriteHint = hintFrom(favorite);
  suspectCount = 0;
  suspectMassLeft = 0;
  for (let index = 0; index < refusedCount; index++) addSuspect(hintFrom(load<u16>(REFUSED + 2 * index)));
  suspectsLeft = suspectCount;
  low = 0;
  high = maxValue;
  valuesLeft = maxValue + 1;
  massLeft = 1;
}

/** @inline */
function hintFrom(id: i32): i32 {
  let differs = 0;
  for (let earlier = 0; earlier < channel; earlier++)
    differs |= sampleOf(id, earlier) ^ load<u16>(PIXEL + 2 * earlier);
  return sampleOf(id, channel) + (differs !== 0 ? LOOSE : 0);
}

function addSuspect(value: i32): void {
  if (value >= LOOSE) return;
  for (let index = 0; index < suspectCount; index++) if (load<i32>(SUSPECTS + 8 * index) === value) return;
  const own = massOn(value, value);
  store<i32>(SUSPECTS + 8 * suspectCount, value);
  store<f32>(SUSPECTS + 8 * suspectCount++, own, 4);
  suspectMassLeft += own;
  if (channel === channels - 1) narrowTallies(tallies, talliesEnd, value, value, false);
}

/** Asks about the `size` values left that are nearest the centre. */
function askNearest(kind: i32, step: i32, size: i32, isAbove: bool): bool {
  const split = isAbove ? low + size : high - size + 1;
  const isNear = isAbove ? ask(kind, step, low, split - 1) : ask(kind, step, split, high);
  if (isNear === isAbove) high = split - 1;
  else low = split;
  return isNear;
}

/** Codes whether the sample lies in [from, to], unless only one answer is possible. */
function ask(kind: i32, step: i32, from: i32, to: i32): bool {
  measure(from, to);
  // In the last channel a suspect would complete a refused colour.
  const isLast = channel === channels - 1;
  const possible = values - (isLast ? suspects : 0);
  let inside = possible > 0;
  if (inside && possible < valuesLeft - (isLast ? suspectsLeft : 0)) {
    describeRange(kind, min(step, 3), from, to);
    const truth = i32(load<u16>(PIXEL + 2 * channel));
    inside = answer(truth >= from && truth <= to);
  }
  narrowTallies(tallies, talliesEnd, from, to, inside);
  valuesLeft = inside ? values : valuesLeft - values;
  suspectsLeft = inside ? suspects : suspectsLeft - suspects;
  massLeft = inside ? mass : massLeft - mass;
  suspectMassLeft = inside ? suspectMass : suspectMassLeft - suspectMass;
  return inside;
}

/** @inline */
function measure(from: i32, to: i32): void {
  values = to - from + 1;
  mass = massOn(from, to);
  suspects = 0;
  suspectMass = 0;
  for (let at = SUSPECTS; at < SUSPECTS + 8 * suspectCount; at += 8) {
    if (u32(load<i32>(at) - from) >= u32(values)) continue;
    suspects++;
    suspectMass += load<f32>(at, 4);
  }
}

/** @inline */
function describeRange(kind: i32, place: i32, from: i32, to: i32): void {
  openQuestion(FIRST_QUESTION + 4 * min(channel, 2) + kind);
  const floor = MASS_FLOOR / f32(valuesLeft);
  const yesFloor = floor * f32(values);
  const noFloor = floor * f32(valuesLeft - values);
  const yes = positive(mass) + yesFloor;
  const no = positive(massLeft - mass) + noFloor;
  addMasses(yes, no);
  addMasses(
    positive(mass - suspectMass) + yesFloor,
    positive(massLeft - mass - (suspectMassLeft - suspectMass)) + noFloor,
  );

  const lean = i32((yes / (yes + no)) * 7.9);
  const doubt = suspicion();
  const best = sideOf(bestHint, kind, from, to);
  const hints = 25 * best + 5 * sideOf(nextHint, kind, from, to) + sideOf(favoriteHint, kind, from, to);
  addCell(2048, 16 * hints + 4 * (gradeOf(bestUnlikeness) >> 1) + (lean >> 1));
  addCell(2048, 32 * (5 * lean + doubt) + 4 * scaleLevel() + (kind < IS_NEAR ? errorLevel : place));
  addWeights(0);
  addWeights(voteTallies(tallies, talliesEnd, from, to));
  addWeights(4 * (5 * doubt + best) + errorLevel);
  addWeights(4 * scaleLevel() + place);
}

/** 3 if the range holds only suspects, 4 if the rest does; else 1 if it holds some, 2 if the rest does. @inline */
function suspicion(): i32 {
  if (suspects === values) return 3;
  if (suspectsLeft - suspects === valuesLeft - values) return 4;
  return suspects > 0 ? 1 : suspectsLeft > 0 ? 2 : 0;
}

/** 0 if a hint is ruled out, 1 if it is in [from, to], 2 if not; 3 and 4 likewise for a loose one. @inline */
function sideOf(hint: i32, kind: i32, from: i32, to: i32): i32 {
  const value = hint & (LOOSE - 1);
  if (value < low || value > high || (value === center && kind !== IS_CENTER)) return 0;
  return (value >= from && value <= to ? 1 : 2) + (hint >= LOOSE ? 2 : 0);
}

/** @inline */
function positive(value: f32): f32 {
  return select<f32>(value, 0, value > 0);
}
