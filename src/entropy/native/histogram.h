// An adaptive histogram of 32 tokens. Counting is cheap, so the coder's table is only refreshed now and then.
#pragma once
#include "range-coder.h"

enum { TOKENS = 32, TOKEN_TOTAL_BITS = 15 };
/** Counts are in sixteenths of a sample, so that a prior can be finer than one. */
enum { COUNT_STEP = 16, PRIOR_COUNT = 24 * 16, COUNT_LIMIT = 4096 * 16 };
enum { LONGEST_REFRESH = 256 };

typedef struct {
  /** Cumulative frequencies. */
  _Alignas(64) uint16_t below[TOKENS + 1];
  /** Tokens until their refresh. */
  uint32_t countdown;
  _Alignas(64) uint32_t counts[TOKENS];
} Histogram;

static void refresh(Histogram *histogram) {
  uint32_t counted[TOKENS], total = 0;
  for (int token = 0; token < TOKENS; token++) {
    counted[token] = total;
    total += histogram->counts[token];
  }
  uint32_t share = (((1u << TOKEN_TOTAL_BITS) - TOKENS) << 16) / total, halving = total > COUNT_LIMIT;
  for (int token = 0; token < TOKENS; token++) {
    histogram->below[token] = (uint16_t)((counted[token] * share >> 16) + token);
    histogram->counts[token] >>= halving;
  }
  histogram->below[TOKENS] = 1 << TOKEN_TOTAL_BITS;
  uint32_t countdown = total / (8 * COUNT_STEP) + 1;
  histogram->countdown = countdown < LONGEST_REFRESH ? countdown : LONGEST_REFRESH;
}

/** Starts with a prior in which each token is `ratio` times as likely as the one before. */
static void seedHistogram(Histogram *histogram, float ratio) {
  float count = PRIOR_COUNT * (1 - ratio);
  for (int token = 0; token < TOKENS; token++, count *= ratio) histogram->counts[token] = (uint32_t)count + 1;
  refresh(histogram);
}

INLINE void countToken(Histogram *histogram, uint32_t token) {
  histogram->counts[token] += COUNT_STEP;
  if (__builtin_expect(--histogram->countdown == 0, 0)) refresh(histogram);
}

INLINE void encodeToken(Coder *coder, Histogram *histogram, uint32_t token) {
  uint32_t below = histogram->below[token];
  encodeSlice(coder, below, histogram->below[token + 1] - below, TOKEN_TOTAL_BITS);
  countToken(histogram, token);
}

/** How many of the cumulative frequencies lie above the target. */
INLINE uint32_t countAbove(const Histogram *histogram, uint32_t target) {
  const __m256i *halves = (const __m256i *)histogram->below, targets = _mm256_set1_epi16((int16_t)target);
  __m256i above =
      _mm256_packs_epi16(_mm256_cmpgt_epi16(halves[0], targets), _mm256_cmpgt_epi16(halves[1], targets));
  return __builtin_popcount(_mm256_movemask_epi8(above));
}

INLINE uint32_t decodeToken(Coder *coder, Histogram *histogram) {
  uint32_t token = TOKENS - 1 - countAbove(histogram, decodeTarget(coder, TOKEN_TOTAL_BITS));
  uint32_t below = histogram->below[token];
  decodeSlice(coder, below, histogram->below[token + 1] - below, TOKEN_TOTAL_BITS);
  countToken(histogram, token);
  return token;
}
