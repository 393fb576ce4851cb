// An adaptive histogram of 32 tokens. Counting is cheap, so the coder's table is only refreshed now and then.
#pragma once
#include "range-coder.h"

enum { TOKENS = 32, TOKEN_TOTAL_BITS = 15 };
/** Counts are in sixteenths of a sample, so that a prior can be finer than one. */
enum { COUNT_STEP = 16, PRIOR_COUNT = 24 * 16, COUNT_LIMIT = 4096 * 16 };
enum { LONGEST_REFRESH = 256 };

typedef struct {
  _Alignas(64) uint32_t counts[TOKENS];
  /** Tokens until the refresh of `last`. */
  uint32_t countdown;
  /** Token t's slice runs from last[t] + 1 to last[t + 1]. Unlike the total, these fit signed 16 bits. */
  int16_t last[TOKENS + 1];
} Histogram;

APART void refresh(Histogram *histogram) {
  uint32_t counted[TOKENS], total = 0;
  for (int token = 0; token < TOKENS; token++) {
    counted[token] = total;
    total += histogram->counts[token];
  }
  uint32_t share = (((1u << TOKEN_TOTAL_BITS) - TOKENS) << 16) / total, halving = total > COUNT_LIMIT;
  for (int token = 0; token < TOKENS; token++) {
    histogram->last[token] = (int16_t)((counted[token] * share >> 16) + token - 1);
    histogram->counts[token] >>= halving;
  }
  histogram->last[TOKENS] = (1 << TOKEN_TOTAL_BITS) - 1;
  uint32_t countdown = total / (8 * COUNT_STEP) + 1;
  histogram->countdown = countdown < LONGEST_REFRESH ? countdown : LONGEST_REFRESH;
}

/** Starts with a prior in which each token is `ratio` times as likely as the one before. */
static void seedHistogram(Histogram *histogram, float ratio) {
  float count = PRIOR_COUNT * (1 - ratio);
  for (int token = 0; token < TOKENS; token++, count *= ratio) histogram->counts[token] = (uint32_t)count + 1;
  refresh(histogram);
}

INLINE void countToken(Histogram *histogram, size_t token) {
  histogram->counts[token] += COUNT_STEP;
  if (__builtin_expect(--histogram->countdown == 0, 0)) refresh(histogram);
}

INLINE void encodeToken(Coder *coder, Histogram *histogram, size_t token) {
  int32_t before = histogram->last[token];
  encodeSlice(coder, before + 1, histogram->last[token + 1] - before, TOKEN_TOTAL_BITS);
  countToken(histogram, token);
}

/** How many slices end before the target. */
INLINE size_t findToken(const Histogram *histogram, uint32_t target) {
  const __m256i *halves = (const __m256i *)(histogram->last + 1);
  __m256i targets = _mm256_set1_epi16((int16_t)target);
  __m256i front = _mm256_cmpgt_epi16(targets, _mm256_loadu_si256(halves));
  __m256i back = _mm256_cmpgt_epi16(targets, _mm256_loadu_si256(halves + 1));
  return (uint32_t)__builtin_popcount(_mm256_movemask_epi8(_mm256_packs_epi16(front, back)));
}

INLINE uint32_t decodeToken(Coder *coder, Histogram *histogram) {
  size_t token = findToken(histogram, decodeTarget(coder, TOKEN_TOTAL_BITS));
  int32_t before = histogram->last[token];
  decodeSlice(coder, before + 1, histogram->last[token + 1] - before, TOKEN_TOTAL_BITS);
  countToken(histogram, token);
  return (uint32_t)token;
}
