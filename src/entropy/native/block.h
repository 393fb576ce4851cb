// The BLOCK values among which the memory deals the mixture's probability out anew.
#pragma once
#include "memory.h"
#include "mixture.h"

typedef struct {
  Recollection recollection;
  /** The block's first value. */
  Row first;
  /** Each value's probability under the mixture, and the same multiplied; and their sums. */
  Row plain[BLOCK], boosted[BLOCK], plainTotal, boostedTotal;
  /** The total frequency below each value of the block, and below the next block. */
  IntRow below[BLOCK + 1];
} Block;

/** The first value of the block that has the mean in its middle. The other blocks adjoin it. */
INLINE Floats middleBlock(const Run *run, size_t v) {
  return roundDown(run->mean.vector[v]) - (BLOCK / 2 - 1.f);
}

/** The first value of the block that holds `value`. */
INLINE Floats blockOf(const Run *run, size_t v, Floats value) {
  return middleBlock(run, v) + roundDown((value - middleBlock(run, v)) * (1.f / BLOCK)) * (float)BLOCK;
}

/** Nearly the chance of a value below each edge of the block: from the middle edge outwards, odds are
 * geometric. */
INLINE void weighEdges(Floats chances[BLOCK + 1], const Mixture *mixture, size_t v, Floats first) {
  Floats middle = first - mixture->origin.vector[v] + (BLOCK / 2 - 0.5f);
  UNROLLED
  for (int j = 0; j <= BLOCK; j++) chances[j] = splat(0);
  for (size_t k = 0; k < mixture->count; k++) {
    const Component *component = &mixture->components[k];
    // These limits keep the odds within 2^-104 to 2^104.
    Floats weight = component->weight.vector[v], slope = atMost(component->slope.vector[v], splat(20));
    Floats lower = power2(clampMagnitude((component->center.vector[v] - middle) * slope, 24)), upper = lower;
    Floats ratio = power2(slope), inverse = 1.f / ratio;
    chances[BLOCK / 2] += weight / (lower + 1.f);
    UNROLLED
    for (int j = 1; j <= BLOCK / 2; j++) {
      chances[BLOCK / 2 - j] += weight / ((lower *= ratio) + 1.f);
      chances[BLOCK / 2 + j] += weight / ((upper *= inverse) + 1.f);
    }
  }
}

/** Deals the slice of the block at `first`, from `start` to `end`, out to its values. */
INLINE void recall(Block *block, const Memory *memory, const Mixture *mixture, const Run *run, size_t v,
                   Floats first, Ints start, Ints end) {
  Floats least = run->least.vector[v] - first, greatest = run->greatest.vector[v] - first;
  Floats boosts[BLOCK], chances[BLOCK + 1], sums[BLOCK], total = {0}, plainTotal = {0};
  Ints valid[BLOCK + 1] = {start};
  block->first.vector[v] = first;
  findBoosts(boosts, &block->recollection, memory, v, roundToInteger(first));
  weighEdges(chances, mixture, v, first);
  // The outermost values take in the tails.
  UNROLLED
  for (int j = 0; j <= BLOCK; j++) {
    chances[j] = choose(less(greatest, splat((float)j)), mixture->certainty.vector[v], chances[j]);
    chances[j] = choose(less(least, splat((float)j)), chances[j], splat(0));
  }
  UNROLLED
  for (int j = 0; j < BLOCK; j++) {
    Mask isValid = less(least, splat((float)j + 1)) & ~less(greatest, splat((float)j));
    Floats plain = choose(isValid, atLeast(chances[j + 1] - chances[j], splat(1e-7f)), splat(0));
    valid[j + 1] = chooseInts(isValid, valid[j] + 1, valid[j]);
    sums[j] = total;
    plainTotal += block->plain[j].vector[v] = plain;
    total += block->boosted[j].vector[v] = plain * boosts[j];
  }
  block->plainTotal.vector[v] = plainTotal;
  block->boostedTotal.vector[v] = total;
  // Each valid value keeps a frequency of 1. A little of the rest is kept back, for rounding.
  Floats share = toFloats(end - valid[BLOCK]) * 0.999999f / total;
  UNROLLED
  for (int j = 0; j < BLOCK; j++) block->below[j].vector[v] = valid[j] + toInts(sums[j] * share);
  block->below[BLOCK].vector[v] = end;
}

/** Each value's error is 1 if it was coded, less its probability in the block. Returns what the memory saved.
 */
INLINE Floats findErrors(Blocks *errors, const Block *block, const Run *run, size_t v) {
  Floats digit = run->value.vector[v] - block->first.vector[v], plain = {0}, boosted = {0};
  Floats share = 1.f / block->boostedTotal.vector[v];
  Ints fixed[BLOCK];
  UNROLLED
  for (int j = 0; j < BLOCK; j++) {
    Mask isCoded = equal(digit, splat((float)j));
    Floats chance = block->boosted[j].vector[v] * share;
    fixed[j] = roundToInteger((choose(isCoded, splat(1), splat(0)) - chance) * (float)INT16_MAX);
    plain = choose(isCoded, block->plain[j].vector[v], plain);
    boosted = choose(isCoded, chance, boosted);
  }
  UNROLLED
  for (int i = 0; i < 4; i++) {
    Ints pairs = interleaveShorts(narrow(fixed[2 * i], fixed[2 * i + 1]));
    errors->words[i] = chooseInts(liveLanes(run, v), pairs, splatInt(0));
  }
  transposeSlots(errors->words);
  // ln(a / b) is about 2 (a - b) / (a + b).
  boosted *= block->plainTotal.vector[v];
  return choose(liveLanes(run, v), (boosted - plain) / (boosted + plain), splat(0));
}

static void learnBlock(const Block *block, Memory *memory, const Run *run) {
  Blocks errors[VECTORS];
  Row savings;
  EACH_VECTOR(v) savings.vector[v] = splat(0);
  // The decoder has recalled nothing for a vector that holds no sample.
  for (size_t v = 0; v * WIDTH < (size_t)run->count; v++)
    savings.vector[v] = findErrors(&errors[v], block, run, v);
  learnValues(memory, &block->recollection, run, errors, sumOfLanes(&savings));
}
