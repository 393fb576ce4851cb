// Finds the match that the stream's writer is likely to have found.
//
// A writer files positions under a hash and tries only the newest few of a file. Walking those files would take
// as long as writing the stream did. So each position is stamped with its number in its file, which
// tells at once whether the writer got to it, and the walk follows the rarer chains of text.ts.
import { matchToken } from './batch';
import {
  grams,
  MAX_DISTANCE,
  MAX_LENGTH,
  matchBehind,
  matchLength,
  RING,
  TEXT,
  textEnd,
  textStart,
  triples,
} from './text';

/** How the writer is thought to work; see src/pack/deflate/habits.ts. */
export class Habits {
  hashing: i32 = 0;
  shortest: i32 = 0;
  reach: i32 = 0;
  depth: i32 = 0;
  good: i32 = 0;
  lazy: i32 = 0;
  nice: i32 = 0;
  filed: i32 = 0;
  tries: i32 = 0;
}

export const habits = new Habits();

/** Ranks go up to this one, which stands for all that follow. */
export const UNRANKED = 32;
const RANKING_TRIES = 4096;
/** A hop in a chain that is no longer than this is taken for the period of a run. */
const MAX_PERIOD = 8;

/** Each position's number in its file, modulo 2^16. Only differences count, so the files are never emptied. */
const STAMPS = new StaticArray<i32>(RING);
const NOT_FILED = -1;
const FILE_SIZES = new StaticArray<u16>(1 << 16);

/** @inline */
function hashAt(position: i32): u32 {
  const bytes = load<u32>(TEXT + position);
  if (habits.hashing === 0) return (bytes * 0x9e3779b1) >> 16;
  const shift = u32(4 + habits.hashing);
  const mixed = ((bytes & 255) << (2 * shift)) ^ (((bytes >> 8) & 255) << shift) ^ ((bytes >> 16) & 255);
  return mixed & ((0x4000 << habits.hashing) - 1);
}

/** Files positions, or else stamps them as not filed. @inline */
export function file(start: i32, end: i32, wanted: bool): void {
  if (habits.depth === 0) return;
  for (let position = start; position < end; position++) {
    STAMPS[position & (RING - 1)] = wanted ? i32(FILE_SIZES[hashAt(position)]++) : NOT_FILED;
  }
}

/** 1 for the newest position in a file, 2 for the one before, and so on; 0 for one that is not in it. @inline */
function ageIn(hash: u32, position: i32): i32 {
  if (hashAt(position) !== hash) return 0;
  const stamp = STAMPS[position & (RING - 1)];
  return stamp === NOT_FILED ? 0 : (i32(FILE_SIZES[hash]) - stamp) & 0xffff;
}

/**
 * The longest match of over `longerThan` bytes, and of those the nearest, as a token; 0 if there is none. Unless
 * `depth` is 0, only so many of the newest positions in the file count. @inline
 */
export function search(position: i32, longerThan: i32, depth: i32): i32 {
  const beaten = max(longerThan, habits.shortest - 1);
  const first = beaten < 3 ? triples.link(position) : grams.link(position + beaten + 1 - grams.gram);
  return first > MAX_DISTANCE ? 0 : walk(position, beaten, depth);
}

/** A longer match shares every gram up to one byte past the best, so the chain of any of them leads to it. */
function walk(position: i32, longerThan: i32, depth: i32): i32 {
  const longest = min(textEnd - position, MAX_LENGTH);
  if (longerThan >= longest) return 0;
  const reach = min(position - textStart, habits.reach);
  const hash = hashAt(position);
  let best = longerThan;
  let bestDistance = 0;
  let chains = best < 3 ? triples : grams;
  let gramStart = chains.rarest(position, position + best + 1 - chains.gram);
  for (let distance = 0, tries = habits.tries; tries > 0; tries--) {
    const hop = chains.link(gramStart - distance);
    distance += hop;
    if (distance > reach) break;
    if (hop <= MAX_PERIOD && hop < distance && chains === grams) {
      const age = depth > 0 ? ageIn(hash, position - distance) : 0;
      const room = age > 0 ? min(reach - distance, (depth - age) * hop) : reach - distance;
      if (room > 0) distance += leap(gramStart, distance, hop, position + longest, room);
    }
    if (distance <= bestDistance) continue;
    if (depth > 0) {
      const age = ageIn(hash, position - distance);
      if (age > depth) break;
      if (age === 0) continue;
    }
    if (load<u8>(TEXT + position + best) !== load<u8>(TEXT + position + best - distance)) continue;
    const length = matchLength(position, distance, longest);
    if (length <= best) continue;
    best = length;
    bestDistance = distance;
    if (best >= min(habits.nice, longest)) break;
    // Go on from this match by the rarest gram within it, or start again with the gram that it lacks.
    chains = grams;
    const lacking = position + best + 1 - grams.gram;
    gramStart = grams.rarest(position - distance, lacking - 1 - distance) + distance;
    if (lacking === position || grams.link(lacking) > grams.link(gramStart - distance)) {
      gramStart = lacking;
      distance = 0;
    }
  }
  return bestDistance > 0 ? matchToken(best, bestDistance) : 0;
}

/**
 * How far to go back at once within a run, where a chain would visit each period: to where as much of the run is
 * left as follows the gram that is sought, or else to its start.
 */
function leap(gramStart: i32, distance: i32, period: i32, end: i32, room: i32): i32 {
  const longest = max(end - gramStart - period, 0);
  const wanted = matchLength(gramStart + period, period, longest);
  const offered = matchLength(gramStart - distance + period, period, longest);
  const behind = matchBehind(
    gramStart - distance,
    period,
    offered > wanted ? room : min(wanted - offered, room),
  );
  return behind - (behind % period);
}

/** The distance at which `walkMatches` stopped; 0 if it ran out of matches. */
export let reachedDistance = 0;

/**
 * Counts the distances at which `length` bytes match, whatever the writer's habits, from the nearest on. It stops
 * at the one that is `distance` or has the given rank, and returns that one's rank.
 */
export function walkMatches(position: i32, length: i32, rank: i32, distance: i32): i32 {
  const chains = length < grams.gram ? triples : grams;
  const gramStart = chains.rarest(position, position + length - chains.gram);
  const reach = min(position - textStart, MAX_DISTANCE);
  let tried = chains.link(gramStart);
  for (let count = 0, tries = RANKING_TRIES; tries > 0 && tried <= reach; tries--) {
    if (matchLength(position, tried, length) === length) {
      reachedDistance = tried;
      if (count === rank || tried === distance) return count;
      count++;
    }
    tried += chains.link(gramStart - tried);
  }
  reachedDistance = 0;
  return UNRANKED;
}
