// Narrows a sample down by questions about ranges, on which the forecast, the tallies and the matches all vote.
import { REFUSED, round } from './candidates';
import { idAt, PIXEL, sampleOf } from './canvas';
import { forecast, massOn } from './forecast';
import { bitLength, job } from './job';
import { best, gradeOf, next } from './matches';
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

/** What is known of the sample in hand. */
@unmanaged
class Sample {
  channel: i32;
  tallies: usize;
  talliesEnd: usize;
  errorLevel: i32;
  /** This channel of the two matches and of the last favourite. */
  bestHint: i32;
  nextHint: i32;
  favoriteHint: i32;
  suspectCount: i32;
  /** The values left are [low, high], less the centre after the first question. */
  low: i32;
  high: i32;
}

const sample = changetype<Sample>(memory.data(offsetof<Sample>()));

/** How many values a range has, how many of them are suspects, and the forecast mass of each lot. */
@unmanaged
class Range {
  values: i32;
  suspects: i32;
  mass: f32;
  suspectMass: f32;
}

const left = changetype<Range>(memory.data(offsetof<Range>()));
const asked = changetype<Range>(memory.data(offsetof<Range>()));

/** The width of the forecast on a scale of 0 to 7. @inline */
export function scaleLevel(): i32 {
  return min(bitLength(i32(forecast.centerScale * 8)), 7);
}

/** The centre? Above it? Then ever wider ranges away from it, and halves of the one that holds the value. */
export function codeValue(position: i32, coded: i32, lastError: i32, first: usize, end: usize): i32 {
  sample.channel = coded;
  sample.tallies = first;
  sample.talliesEnd = end;
  sample.errorLevel = min(bitLength(lastError), 3);
  openValue(position);
  if (ask(IS_CENTER, 0, forecast.center, forecast.center)) return forecast.center;
  const isAbove = forecast.center < job.maxValue && ask(IS_ABOVE, 0, forecast.center + 1, job.maxValue);
  if (isAbove) sample.low = forecast.center + 1;
  else sample.high = forecast.center - 1;
  let size = max(i32(forecast.centerScale * 3), 1);
  for (let step = 0; size <= sample.high - sample.low && !askNearest(IS_NEAR, step, size, isAbove); step++) {
    if (step > 0) size *= 2;
  }
  while (sample.low < sample.high)
    askNearest(
      IS_NEARER_HALF,
      bitLength(sample.high - sample.low) - 1,
      (sample.high - sample.low + 1) >> 1,
      isAbove,
    );
  return sample.low;
}

/** @inline */
function openValue(position: i32): void {
  sample.bestHint = hintFrom(idAt(position - best.distance));
  sample.nextHint = hintFrom(idAt(position - next.distance));
  sample.favoriteHint = hintFrom(round.favorite);
  sample.suspectCount = 0;
  left.suspectMass = 0;
  for (let index = 0; index < round.refusedCount; index++)
    addSuspect(hintFrom(load<u16>(REFUSED + 2 * index)));
  left.suspects = sample.suspectCount;
  sample.low = 0;
  sample.high = job.maxValue;
  left.values = job.maxValue + 1;
  left.mass = 1;
}

/** @inline */
function hintFrom(id: i32): i32 {
  let differs = 0;
  for (let earlier = 0; earlier < sample.channel; earlier++)
    differs |= sampleOf(id, earlier) ^ load<u16>(PIXEL + 2 * earlier);
  return sampleOf(id, sample.channel) + (differs !== 0 ? LOOSE : 0);
}

function addSuspect(value: i32): void {
  if (value >= LOOSE) return;
  for (let index = 0; index < sample.suspectCount; index++)
    if (load<i32>(SUSPECTS + 8 * index) === value) return;
  const own = massOn(value, value);
  store<i32>(SUSPECTS + 8 * sample.suspectCount, value);
  store<f32>(SUSPECTS + 8 * sample.suspectCount++, own, 4);
  left.suspectMass += own;
  if (sample.channel === job.channels - 1)
    narrowTallies(sample.tallies, sample.talliesEnd, value, value, false);
}

/** Asks about the `size` values left that are nearest the centre. */
function askNearest(kind: i32, step: i32, size: i32, isAbove: bool): bool {
  const split = isAbove ? sample.low + size : sample.high - size + 1;
  const isNear = isAbove ? ask(kind, step, sample.low, split - 1) : ask(kind, step, split, sample.high);
  if (isNear === isAbove) sample.high = split - 1;
  else sample.low = split;
  return isNear;
}

/** Codes whether the sample lies in [from, to], unless only one answer is possible. */
function ask(kind: i32, step: i32, from: i32, to: i32): bool {
  measure(from, to);
  // In the last channel a suspect would complete a refused colour.
  const isLast = sample.channel === job.channels - 1;
  const possible = asked.values - (isLast ? asked.suspects : 0);
  let inside = possible > 0;
  if (inside && possible < left.values - (isLast ? left.suspects : 0)) {
    describeRange(kind, min(step, 3), from, to);
    const truth = i32(load<u16>(PIXEL + 2 * sample.channel));
    inside = answer(truth >= from && truth <= to);
  }
  narrowTallies(sample.tallies, sample.talliesEnd, from, to, inside);
  left.values = inside ? asked.values : left.values - asked.values;
  left.suspects = inside ? asked.suspects : left.suspects - asked.suspects;
  left.mass = inside ? asked.mass : left.mass - asked.mass;
  left.suspectMass = inside ? asked.suspectMass : left.suspectMass - asked.suspectMass;
  return inside;
}

/** @inline */
function measure(from: i32, to: i32): void {
  asked.values = to - from + 1;
  asked.mass = massOn(from, to);
  asked.suspects = 0;
  asked.suspectMass = 0;
  for (let at = SUSPECTS; at < SUSPECTS + 8 * sample.suspectCount; at += 8) {
    if (u32(load<i32>(at) - from) >= u32(asked.values)) continue;
    asked.suspects++;
    asked.suspectMass += load<f32>(at, 4);
  }
}

/** @inline */
function describeRange(kind: i32, place: i32, from: i32, to: i32): void {
  openQuestion(FIRST_QUESTION + 4 * min(sample.channel, 2) + kind);
  const floor = MASS_FLOOR / f32(left.values);
  const yesFloor = floor * f32(asked.values);
  const noFloor = floor * f32(left.values - asked.values);
  const yes = positive(asked.mass) + yesFloor;
  const no = positive(left.mass - asked.mass) + noFloor;
  addMasses(yes, no);
  addMasses(
    positive(asked.mass - asked.suspectMass) + yesFloor,
    positive(left.mass - asked.mass - (left.suspectMass - asked.suspectMass)) + noFloor,
  );

  const lean = i32((yes / (yes + no)) * 7.9);
  const doubt = suspicion();
  const bestSide = sideOf(sample.bestHint, kind, from, to);
  const hints =
    25 * bestSide + 5 * sideOf(sample.nextHint, kind, from, to) + sideOf(sample.favoriteHint, kind, from, to);
  addCell(2048, 16 * hints + 4 * (gradeOf(best.unlikeness) >> 1) + (lean >> 1));
  addCell(2048, 32 * (5 * lean + doubt) + 4 * scaleLevel() + (kind < IS_NEAR ? sample.errorLevel : place));
  addWeights(0);
  addWeights(voteTallies(sample.tallies, sample.talliesEnd, from, to));
  addWeights(4 * (5 * doubt + bestSide) + sample.errorLevel);
  addWeights(4 * scaleLevel() + place);
}

/** 3 if the range holds only suspects, 4 if the rest does; else 1 if it holds some, 2 if the rest does. @inline */
function suspicion(): i32 {
  if (asked.suspects === asked.values) return 3;
  if (left.suspects - asked.suspects === left.values - asked.values) return 4;
  return asked.suspects > 0 ? 1 : left.suspects > 0 ? 2 : 0;
}

/** 0 if a hint is ruled out, 1 if it is in [from, to], 2 if not; 3 and 4 likewise for a loose one. @inline */
function sideOf(hint: i32, kind: i32, from: i32, to: i32): i32 {
  const value = hint & (LOOSE - 1);
  if (value < sample.low || value > sample.high || (value === forecast.center && kind !== IS_CENTER))
    return 0;
  return (value >= from && value <= to ? 1 : 2) + (hint >= LOOSE ? 2 : 0);
}

/** @inline */
function positive(value: f32): f32 {
  return select<f32>(value, 0, value > 0);
}
