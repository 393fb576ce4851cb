// Codes a token given the text: mostly, that it is just what the search expects.
import { answer, codeNumber, encoding, plainAnswer, Question } from './answers';
import { bitsOf, distanceOf, distanceSymbol, IRREGULAR, lengthOf, matchToken, wordBits } from './batch';
import { literals } from './code';
import { file, habits, reachedDistance, search, UNRANKED, walkMatches } from './search';
import {
  advance,
  here,
  indexAhead,
  indexMore,
  MAX_DISTANCE,
  MAX_LENGTH,
  TEXT,
  textAhead,
  textStart,
} from './text';

/** What became of a token. */
const LITERAL = 0;
const DECLINED = 1;
const BEST = 2;
const OTHER = 3;

/** The outcomes of the last three tokens, two bits each, the newest lowest. */
let history = 0;
/** The match that was found here from the position before, if that became a literal. */
let carried = 0;
let lastDistance = 0;
/** Whether the block's codes are known before its tokens. */
let priced = false;

/** What the stream's tokens have shown so far, for guessing its writer's habits. */
export let tokenCount = 0;
export let shortestSeen = 0;
export let farthestSeen = 0;

export function startTokens(): void {
  history = carried = lastDistance = 0;
  tokenCount = farthestSeen = 0;
  shortestSeen = MAX_LENGTH;
}

export function setPriced(known: bool): void {
  priced = known;
}

/** Passes over the bytes of a stored block. */
export function skipText(count: i32): void {
  file(here, here + count, true);
  advance(count);
  indexMore();
  carried = 0;
}

/** 0 to 15. @inline */
function lengthClass(length: i32): i32 {
  return length < 12 ? length - 3 : length === MAX_LENGTH ? 15 : length < 16 ? 9 : 37 - clz(length);
}

/** Returns the token, or -1 if the text cannot have it. */
export function codeToken(truth: i32): i32 {
  if (textAhead() === 0) return -1;
  indexAhead();
  tokenCount++;
  const best = carried !== 0 ? carried : search(here, 0, habits.depth);
  file(here, here + 1, true);
  if (best === 0) {
    return plainAnswer(Question.Unforeseen, distanceOf(truth) > 0, history & 15)
      ? takeMatch(codeOtherMatch(truth, 0, 0), OTHER)
      : takeLiteral(LITERAL, 0);
  }
  return codeGiven(truth, best);
}

function codeGiven(truth: i32, best: i32): i32 {
  const length = lengthOf(best);
  const depth = length < habits.good ? habits.depth : (habits.depth + 3) >> 2;
  const next = length < habits.lazy ? search(here + 1, length, depth) : 0;
  const size = lengthClass(length);
  const lead = next === 0 ? 0 : min(lengthOf(next) - length, 7);
  const slot = distanceSymbol(distanceOf(best));
  const gain = priced ? gainClass(best) : 0;
  const first = ((size * 8 + lead) * 2 + i32(distanceOf(best) > 4096)) * 16 + (history & 15);
  const second = (gain * 8 + min(size, 7)) * 8 + lead;
  const third = ((slot * 16 + size) * 2 + i32(lead > 0)) * 4 + (history & 3);
  const farther = next === 0 ? 0 : 8 + max(min((distanceSymbol(distanceOf(next)) - slot) >> 1, 7), -7);
  const fourth = (farther * 4 + min(lead, 3)) * 64 + history;
  if (!answer(Question.Match, distanceOf(truth) > 0, first, second, third, fourth)) {
    return takeLiteral(DECLINED, next);
  }
  if (answer(Question.Best, (truth & ~IRREGULAR) === best, first, second, third, fourth)) {
    return takeMatch(best | (truth & IRREGULAR), BEST);
  }
  return takeMatch(codeOtherMatch(truth, best, lead), OTHER);
}

/** 1 to 63: the bits that the match saves on its first few bytes. */
function gainClass(match: i32): i32 {
  let gain = -bitsOf(match);
  for (let index = 0, count = min(lengthOf(match), 12); index < count; index++) {
    gain += wordBits(literals.lengths[load<u8>(TEXT + here + index)]);
  }
  return max(min(gain, 31), -31) + 32;
}

function codeOtherMatch(truth: i32, best: i32, lead: i32): i32 {
  const length = codeLength(lengthOf(truth), best, lead);
  if (length < 3 || length > min(textAhead(), MAX_LENGTH)) return -1;
  const relation = best === 0 ? 0 : length < lengthOf(best) ? 1 : length === lengthOf(best) ? 2 : 3;
  const distance = codeDistance(distanceOf(truth), length, relation);
  if (distance < 1 || distance > min(here - textStart, MAX_DISTANCE)) return -1;
  return matchToken(length, distance) | (truth & IRREGULAR);
}

function codeLength(truth: i32, best: i32, lead: i32): i32 {
  if (best === 0) return 3 + codeNumber(Question.Length, truth - 3, 16, 32);
  const length = lengthOf(best);
  const size = lengthClass(length);
  const slot = distanceSymbol(distanceOf(best));
  if (answer(Question.SameLength, truth === length, size, slot, history, lead)) return length;
  if (answer(Question.Longer, truth > length, size, slot, history, lead)) {
    return length + 1 + codeNumber(Question.Length, truth - length - 1, size, slot);
  }
  return length - 1 - codeNumber(Question.Shortfall, length - 1 - truth, size, slot, min(length, 63));
}

function codeDistance(truth: i32, length: i32, relation: i32): i32 {
  const size = lengthClass(length);
  if (length >= habits.shortest) {
    const trueRank = encoding ? walkMatches(here, length, UNRANKED, truth) : 0;
    const rank = codeNumber(Question.Rank, trueRank, 4 * size + relation, 16 * relation + (history & 15));
    if (rank < UNRANKED) {
      if (!encoding) walkMatches(here, length, rank, 0);
      return reachedDistance;
    }
  }
  return 1 + codeNumber(Question.Distance, truth - 1, size, distanceSymbol(max(lastDistance, 1)));
}

/** @inline */
function takeLiteral(outcome: i32, next: i32): i32 {
  history = (4 * history + outcome) & 63;
  carried = next;
  advance(1);
  return load<u8>(TEXT + here - 1);
}

function takeMatch(match: i32, outcome: i32): i32 {
  if (match < 0) return -1;
  const length = lengthOf(match);
  history = (4 * history + outcome) & 63;
  carried = 0;
  lastDistance = distanceOf(match);
  shortestSeen = min(shortestSeen, length);
  farthestSeen = max(farthestSeen, lastDistance);
  file(here + 1, here + length, length <= habits.filed);
  advance(length);
  const irregular = length === MAX_LENGTH && plainAnswer(Question.Irregular, (match & IRREGULAR) !== 0, 0);
  return (match & ~IRREGULAR) | (irregular ? IRREGULAR : 0);
}
