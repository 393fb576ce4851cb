// The tree over a palette, and the signals that neighbours give at a fork: which branch holds each of them,
// and how far each lies on either side of the cut. From the second, the mixer learns error diffusion.
import { FEATURES } from './contexts';
import { byStrength, job } from './job';
import { addSignals } from './mixer';
import { clamp, multiplyAdd, splat, sum, total } from './vectors';

export const MAX_COLORS = 256;
/** The features that vote, the most telling first. */
const VOTERS: StaticArray<u8> = [
  31, 20, 19, 21, 30, 12, 24, 22, 18, 13, 11, 25, 29, 4, 14, 10, 23, 17, 5, 3, 28, 15, 9, 16,
];
const MAX_VOTERS = 24;

/** For each colour, how it looks: four coordinates. The loader fills this in. */
export const LOOKS = memory.data(16 * MAX_COLORS, 16);
/** For each fork, named by the first colour of its upper branch: the fork down each branch. 0 leads to the root. */
export const BRANCHES = memory.data(2 * MAX_COLORS, 16);
/** For each fork: the direction from its lower branch to its upper, then where the cut lies along that. */
const CUTS = memory.data(32 * MAX_COLORS, 16);
const VOTER_IDS = memory.data(4 * MAX_VOTERS, 16);
/** For each four voters, their looks coordinate by coordinate. */
const VOTER_LOOKS = memory.data(16 * MAX_VOTERS, 16);

@unmanaged
class Voters {
  /** The mean look of the four nearest, and the mean square distance of all from it. */
  meanLook: v128;
  variance: f32;
  count: i32;
}

export const voters = changetype<Voters>(memory.data(offsetof<Voters>()));

export function startForks(): void {
  voters.count = byStrength(0, 12, MAX_VOTERS);
  prepareCuts(forkDown(0, false), 0, job.maxValue + 1);
}

/** @inline */
export function forkDown(fork: i32, isUpper: bool): i32 {
  return load<u8>(BRANCHES + 2 * fork + i32(isUpper));
}

function prepareCuts(fork: i32, start: i32, end: i32): void {
  if (end - start < 2) return;
  const lower = meanOfColors(start, fork);
  const upper = meanOfColors(fork, end);
  const step = f32x4.sub(upper, lower);
  const direction = f32x4.div(step, f32x4.add(dot(step, step), splat(0.25)));
  v128.store(CUTS + 32 * fork, direction);
  v128.store(CUTS + 32 * fork, dot(direction, f32x4.mul(f32x4.add(lower, upper), splat(0.5))), 16);
  prepareCuts(forkDown(fork, false), start, fork);
  prepareCuts(forkDown(fork, true), fork, end);
}

function meanOfColors(start: i32, end: i32): v128 {
  let looks = splat(0);
  for (let color = start; color < end; color++) looks = f32x4.add(looks, lookOf(color));
  return f32x4.div(looks, splat(f32(end - start)));
}

/** @inline */
function dot(first: v128, second: v128): v128 {
  return total(f32x4.mul(first, second));
}

/** @inline */
function lookOf(color: i32): v128 {
  return v128.load(LOOKS + 16 * color);
}

/** @inline */
function voterId(voter: i32): i32 {
  return load<u16>(FEATURES + 2 * unchecked(VOTERS[voter]));
}

export function gatherVoters(): void {
  let looks = splat(0);
  for (let voter = 0; voter < 4; voter++) looks = f32x4.add(looks, lookOf(voterId(voter)));
  voters.meanLook = f32x4.mul(looks, splat(0.25));
  let squares = splat(0);
  for (let voter = 0; voter < voters.count; voter++) {
    const look = lookOf(voterId(voter));
    const lane = VOTER_LOOKS + 64 * (voter >> 2) + 4 * (voter & 3);
    store<i32>(VOTER_IDS + 4 * voter, voterId(voter));
    v128.store32_lane(lane, look, 0);
    v128.store32_lane(lane, look, 1, 16);
    v128.store32_lane(lane, look, 2, 32);
    v128.store32_lane(lane, look, 3, 48);
    const deviation = f32x4.sub(look, voters.meanLook);
    squares = multiplyAdd(deviation, deviation, squares);
  }
  voters.variance = sum(squares) / f32(voters.count);
}

/** Adds the voters' signals for the fork within [start, end). Returns their mean's side of the cut, 0 to 7. */
export function addVotes(start: i32, fork: i32, end: i32): i32 {
  const cut = CUTS + 32 * fork;
  const direction = v128.load(cut);
  const offset = v128.load(cut, 16);
  const blur = multiplyAdd(dot(direction, direction), splat(voters.variance * 0.25 + 1), splat(0.02));
  const scale = f32x4.div(splat(1), f32x4.sqrt(blur));
  for (let at = 0; at < 4 * voters.count; at += 16) {
    const ids = v128.load(VOTER_IDS + at);
    const isLower = i32x4.lt_u(i32x4.sub(ids, i32x4.splat(start)), i32x4.splat(fork - start));
    const isUpper = i32x4.lt_u(i32x4.sub(ids, i32x4.splat(fork)), i32x4.splat(end - fork));
    addSignals(f32x4.convert_i32x4_s(i32x4.sub(isLower, isUpper)));
    addSignals(clamp(f32x4.mul(f32x4.sub(project(VOTER_LOOKS + 4 * at, cut), offset), scale), 2));
  }
  const lean = f32x4.extract_lane(
    clamp(f32x4.mul(f32x4.sub(dot(direction, voters.meanLook), offset), scale), 6),
    0,
  );
  const softLean = lean / (abs(lean) + 1);
  addSignals(f32x4(lean, 4 * softLean, 1, 0));
  return i32(softLean * 4.5 + 4);
}

/** Four voters' looks along a cut's direction. @inline */
function project(looks: usize, cut: usize): v128 {
  let along = f32x4.mul(v128.load(looks), v128.load32_splat(cut));
  along = multiplyAdd(v128.load(looks, 16), v128.load32_splat(cut, 4), along);
  along = multiplyAdd(v128.load(looks, 32), v128.load32_splat(cut, 8), along);
  return multiplyAdd(v128.load(looks, 48), v128.load32_splat(cut, 12), along);
}
