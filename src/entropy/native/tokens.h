// The `fast` model. A residual becomes a token and raw low bits; the scale and the mean's fraction pick the
// token's histogram. A run's tokens come first, each in its lane's coder. Then come its low bits, in chunks:
// the first in the first lane's coder, the second in the second's, and so on.
#pragma once
#include "histogram.h"
#include "run.h"
#include "stream.h"

/** The last token stands for all that are larger. */
enum { ESCAPE = TOKENS - 1 };

/** Scales are classed in quarter octaves from 2^-4 up. */
enum { LOWEST_OCTAVE = -4 };
/** From 2^2 up, each octave sheds one more raw bit, so that its tokens span what those of 2^1 do. */
enum { LAST_UNSHIFTED_OCTAVE = 1 };
enum { SCALE_CLASSES = 4 * 10, FRACTION_CLASSES = 4 };

/** Low bits pass through the range coder this many at a time. No shift is larger. */
enum { CHUNK_BITS = 24 };

typedef struct {
  Histogram histograms[SCALE_CLASSES * FRACTION_CLASSES];
} TokenModel;

typedef struct {
  IntRow rounded;
  /** -1 where the mean lies below its rounding, so that the likelier neighbour always comes first. */
  IntRow flip;
  IntRow shift;
  IntRow histogram;
  /** Residuals of 0, 1, -1, 2, -2 ... towards the mean are folded to 0, 1, 2, 3, 4 ... */
  union {
    Words vector[VECTORS];
    uint32_t lane[LANES];
  } folded;
  /** The sum of the shifts. */
  int rawBits;
} Tokens;

static TokenModel *createTokenModel(Heap *heap) {
  TokenModel *model = CREATE(heap, TokenModel);
  for (int i = 0; i < SCALE_CLASSES * FRACTION_CLASSES; i++) {
    // The prior is about a Laplacian of the class's scale, folded.
    int scaleClass = i / FRACTION_CLASSES, doublings = scaleClass >> 2;
    if (doublings > LAST_UNSHIFTED_OCTAVE - LOWEST_OCTAVE) doublings = LAST_UNSHIFTED_OCTAVE - LOWEST_OCTAVE;
    float scale = (float)((9 + 2 * (scaleClass & 3)) << doublings) / (8 << -LOWEST_OCTAVE);
    seedHistogram(&model->histograms[i], scale / (scale + 0.5f));
  }
  return model;
}

/** Fills in all but `folded`. */
INLINE void classify(Tokens *tokens, const Run *run) {
  const Ints zero = {0};
  Ints rawBits = zero;
  EACH_VECTOR(v) {
    Floats rounded = nearest(run->mean.vector[v]), fraction = run->mean.vector[v] - rounded;
    Ints quarterOctave = fixedLog2(run->scale.vector[v], 2);
    Ints excess = (quarterOctave >> 2) - LAST_UNSHIFTED_OCTAVE;
    Ints unbounded = maxInts(quarterOctave - 4 * LOWEST_OCTAVE, zero);
    Ints scaleClass = minInts(unbounded, (unbounded & 3) | (SCALE_CLASSES - 4));
    // At larger scales the fraction no longer shows in the token.
    Ints eighths = toInts(magnitude(fraction) * 7.99f) & (excess >> 31);
    tokens->rounded.vector[v] = toInts(rounded);
    tokens->flip.vector[v] = fraction < 0;
    tokens->shift.vector[v] = maxInts(excess, zero);
    tokens->histogram.vector[v] = scaleClass * FRACTION_CLASSES + eighths;
    rawBits += chooseInts(liveLanes(run, v), tokens->shift.vector[v], zero);
  }
  tokens->rawBits = sumOfInts(rawBits);
}

/** Elias gamma: the length in unary, then the bits below the leading one. */
APART void encodeExcess(Coder *coder, uint32_t excess) {
  int length = 31 - __builtin_clz(excess + 1);
  for (int i = 0; i < length; i++) encodeRawBits(coder, 1, 1);
  encodeRawBits(coder, 0, 1);
  encodeRawBits(coder, excess + 1 - (1u << length), length);
}

APART uint32_t decodeExcess(Coder *coder) {
  int length = 0;
  while (length < 30 && decodeRawBits(coder, 1) == 1) length++;
  return (1u << length) + decodeRawBits(coder, length) - 1;
}

INLINE uint32_t lowBits(uint64_t value, int count) { return (uint32_t)value & ((1u << count) - 1); }

INLINE void encodeLowBits(Stream *stream, const Run *run, const Tokens *tokens) {
  uint64_t held = 0;
  int heldCount = 0, row = run->y;
  for (int lane = 0, count = run->count; lane < count; lane++) {
    held |= (uint64_t)lowBits(tokens->folded.lane[lane], tokens->shift.lane[lane]) << heldCount;
    heldCount += tokens->shift.lane[lane];
    if (heldCount < CHUNK_BITS) continue;
    encodeRawBits(coderOf(stream, row++), lowBits(held, CHUNK_BITS), CHUNK_BITS);
    held >>= CHUNK_BITS;
    heldCount -= CHUNK_BITS;
  }
  if (heldCount > 0) encodeRawBits(coderOf(stream, row), (uint32_t)held, heldCount);
}

INLINE void decodeLowBits(Stream *stream, const Run *run, Tokens *tokens) {
  uint64_t held = 0;
  int heldCount = 0, row = run->y;
  for (int lane = 0, count = run->count, left = tokens->rawBits; lane < count; lane++) {
    int shift = tokens->shift.lane[lane];
    if (heldCount < shift) {
      int taken = lesser(left, CHUNK_BITS);
      held |= (uint64_t)decodeRawBits(coderOf(stream, row++), taken) << heldCount;
      heldCount += taken;
      left -= taken;
    }
    tokens->folded.lane[lane] = tokens->folded.lane[lane] << shift | lowBits(held, shift);
    held >>= shift;
    heldCount -= shift;
  }
}

APART void encodeWithTokens(TokenModel *model, const Run *run, Stream *stream) {
  Tokens tokens;
  classify(&tokens, run);
  EACH_VECTOR(v) {
    Ints flip = tokens.flip.vector[v], residual = toInts(run->value.vector[v]) - tokens.rounded.vector[v];
    Ints away = flip - (residual ^ flip);
    tokens.folded.vector[v] = (Words)away << 1 ^ (Words)(away >> 31);
  }
  for (size_t lane = 0, count = run->count, top = run->y; lane < count; lane++) {
    Coder *coder = coderOf(stream, top + lane);
    uint32_t high = tokens.folded.lane[lane] >> tokens.shift.lane[lane];
    encodeToken(coder, &model->histograms[tokens.histogram.lane[lane]], high < ESCAPE ? high : ESCAPE);
    if (__builtin_expect(high >= ESCAPE, 0)) encodeExcess(coder, high - ESCAPE);
  }
  if (tokens.rawBits > 0) encodeLowBits(stream, run, &tokens);
}

APART void decodeWithTokens(TokenModel *model, Run *run, Stream *stream) {
  Tokens tokens;
  classify(&tokens, run);
  EACH_VECTOR(v) tokens.folded.vector[v] = (Words){0};
  for (size_t lane = 0, count = run->count, top = run->y; lane < count; lane++) {
    Coder *coder = coderOf(stream, top + lane);
    uint32_t token = decodeToken(coder, &model->histograms[tokens.histogram.lane[lane]]);
    tokens.folded.lane[lane] = __builtin_expect(token == ESCAPE, 0) ? ESCAPE + decodeExcess(coder) : token;
  }
  if (tokens.rawBits > 0) decodeLowBits(stream, run, &tokens);
  EACH_VECTOR(v) {
    Words folded = tokens.folded.vector[v];
    Ints flip = tokens.flip.vector[v], away = (Ints)(folded >> 1 ^ -(folded & 1));
    Floats value = toFloats(tokens.rounded.vector[v] + ((flip - away) ^ flip));
    // A damaged stream can name any value.
    run->value.vector[v] = clamp(value, run->least.vector[v], run->greatest.vector[v]);
  }
}
