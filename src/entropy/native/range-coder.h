// The arithmetic coder behind every model: a 64-bit range coder that moves whole bytes.
#pragma once
#include "vector.h"
#include <string.h>

enum { WINDOW_BYTES = 8 };

typedef struct {
  /** At least 2^56 between symbols, so totals of up to 2^30 lose nothing that shows. */
  uint64_t range;
  /** Encoder: the low end of the interval. Decoder: the code value less that low end. */
  uint64_t window;
  uint8_t *start, *cursor;
  /** The cursor stops here; a sound stream never gets this far. STREAM_PADDING bytes follow. */
  uint8_t *limit;
} Coder;

INLINE uint32_t loadBigEndian(const uint8_t *at) {
  uint32_t word;
  memcpy(&word, at, sizeof word);
  return __builtin_bswap32(word);
}

/** The byte before `output` must be writable: it takes the first symbols' carry, which is always 0. */
static void startEncoder(Coder *coder, uint8_t *output, size_t capacity) {
  *coder = (Coder){.range = UINT64_MAX, .start = output, .cursor = output, .limit = output + capacity};
  output[-1] = 0;
}

static void startDecoder(Coder *coder, uint8_t *input, size_t length) {
  uint64_t window = (uint64_t)loadBigEndian(input) << 32 | loadBigEndian(input + 4);
  uint8_t *cursor = input + WINDOW_BYTES;
  *coder = (Coder){.range = UINT64_MAX, .window = window, .cursor = cursor, .limit = cursor + length};
}

/** True once the encoder is out of room, or the decoder has read past its stream. */
INLINE bool overran(const Coder *coder) { return coder->cursor >= coder->limit; }

APART void rippleCarry(const uint8_t *start, uint8_t *at) {
  while (at > start && *at == 0xff) *at-- = 0;
  ++*at;
}

/** Returns the new low end. */
INLINE uint64_t raiseLow(const Coder *coder, uint64_t amount) {
  uint64_t low = coder->window + amount;
  uint8_t *last = coder->cursor - 1;
  uint32_t carried = *last + (low < amount);
  *last = (uint8_t)carried;
  if (__builtin_expect(carried > 0xff, 0)) rippleCarry(coder->start, last - 1);
  return low;
}

/** Drops the range's leading zero bytes, and returns their bits: at most 32. */
INLINE uint64_t normalize(Coder *coder, uint64_t window, uint64_t range) {
  uint64_t shift = _lzcnt_u64(range) & 56;
  uint8_t *next = coder->cursor + (shift >> 3);
  coder->cursor = next < coder->limit ? next : coder->limit;
  coder->window = window << shift;
  coder->range = range << shift;
  return shift;
}

/** Codes the slice [below, below + frequency) of 2^totalBits; totalBits <= 30, frequency > 0. */
INLINE void encodeSlice(Coder *shared, uint32_t below, uint32_t frequency, int totalBits) {
  // The bytes that it writes cannot alias a copy.
  Coder coder = *shared;
  uint64_t unit = coder.range >> totalBits, low = raiseLow(&coder, unit * below);
  uint32_t top = __builtin_bswap32((uint32_t)(low >> 32));
  memcpy(coder.cursor, &top, sizeof top);
  normalize(&coder, low, unit * frequency);
  shared->range = coder.range, shared->window = coder.window, shared->cursor = coder.cursor;
}

/** Where the next symbol lies in 2^totalBits. `decodeSlice` must follow, with the slice around it. */
INLINE uint32_t decodeTarget(const Coder *coder, int totalBits) {
  uint64_t target = coder->window / (coder->range >> totalBits), last = (1u << totalBits) - 1;
  return (uint32_t)(target < last ? target : last);
}

INLINE void decodeSlice(Coder *coder, uint32_t below, uint32_t frequency, int totalBits) {
  uint64_t unit = coder->range >> totalBits, next = loadBigEndian(coder->cursor);
  uint64_t shift = normalize(coder, coder->window - unit * below, unit * frequency);
  coder->window |= next >> (32 - shift);
}

/** Codes `count` equiprobable bits, at most 30. */
INLINE void encodeRawBits(Coder *coder, uint32_t value, int count) { encodeSlice(coder, value, 1, count); }

INLINE uint32_t decodeRawBits(Coder *coder, int count) {
  uint32_t value = decodeTarget(coder, count);
  decodeSlice(coder, value, 1, count);
  return value;
}

/** Ends the stream and returns its length, or -1 if it did not fit. */
static int32_t finishEncoder(Coder *coder) {
  if (overran(coder)) return -1;
  // The range spans a whole top byte, so one byte and the padding's zeros land inside the interval.
  *coder->cursor = (uint8_t)(raiseLow(coder, (1ull << 56) - 1) >> 56);
  return (int32_t)(coder->cursor + 1 - coder->start);
}

/** True if the decoder used exactly the bytes that the encoder wrote. */
static bool finishDecoder(const Coder *coder) { return coder->cursor + 1 == coder->limit; }
