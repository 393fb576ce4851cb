// Arithmetic on WIDTH lanes, and all that depends on the instruction set. Every operation gives the very bits
// of its WebAssembly twin, so the build forbids fused multiply-adds and lets signed integers wrap.
#pragma once
#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
/** Keeps a function out of its caller, whose loops then have the registers to themselves. */
#define APART static __attribute__((noinline))
#ifdef __SANITIZE_ADDRESS__
// With a check around each access, unrolled loops take minutes to compile.
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

#ifdef __AVX512VNNI__
#define WIDTH 16
#define INTRINSIC(name) _mm512_##name
typedef __m512i Bits;
#else
#define WIDTH 8
#define INTRINSIC(name) _mm256_##name
typedef __m256i Bits;
#endif

typedef float Floats __attribute__((vector_size(4 * WIDTH)));
typedef int32_t Ints __attribute__((vector_size(4 * WIDTH)));
typedef uint32_t Words __attribute__((vector_size(4 * WIDTH)));
typedef int16_t Shorts __attribute__((vector_size(4 * WIDTH)));

/** A vector is made of slots of 128 bits. Narrowing and interleaving work within each slot. */
typedef __m128i Slot;
enum { SLOTS = WIDTH / 4 };

#if WIDTH == 16
/** A truth value for each lane. */
typedef __mmask16 Mask;
INLINE Mask less(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
INLINE Mask equal(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ); }
INLINE Mask lessInts(Ints a, Ints b) { return _mm512_cmpgt_epi32_mask((Bits)b, (Bits)a); }
INLINE bool any(Mask mask) { return mask != 0; }
INLINE Floats choose(Mask mask, Floats yes, Floats no) { return _mm512_mask_blend_ps(mask, no, yes); }
INLINE Shorts chooseIfPositive(Shorts test, Shorts yes, Shorts no) {
  return (Shorts)_mm512_mask_blend_epi16(_mm512_cmpgt_epi16_mask((Bits)test, (Bits){0}), (Bits)no, (Bits)yes);
}
INLINE Floats roundDown(Floats x) { return _mm512_roundscale_ps(x, _MM_FROUND_FLOOR | _MM_FROUND_NO_EXC); }
INLINE Floats nearest(Floats x) { return _mm512_roundscale_ps(x, _MM_FROUND_NO_EXC); }
INLINE Ints addDot(Ints sum, Ints a, Ints b) {
  return (Ints)_mm512_dpwssd_epi32((Bits)sum, (Bits)a, (Bits)b);
}
INLINE Ints joinSlots(const Slot slots[SLOTS]) {
  return (Ints)_mm512_inserti64x4(_mm512_castsi256_si512(_mm256_set_m128i(slots[1], slots[0])),
                                  _mm256_set_m128i(slots[3], slots[2]), 1);
}
#define LANE_NUMBERS ((Ints){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#else
typedef Ints Mask;
INLINE Mask less(Floats a, Floats b) { return a < b; }
INLINE Mask equal(Floats a, Floats b) { return a == b; }
INLINE Mask lessInts(Ints a, Ints b) { return a < b; }
INLINE bool any(Mask mask) { return _mm256_movemask_ps((Floats)mask) != 0; }
INLINE Floats choose(Mask mask, Floats yes, Floats no) { return _mm256_blendv_ps(no, yes, (Floats)mask); }
INLINE Shorts chooseIfPositive(Shorts test, Shorts yes, Shorts no) {
  return (Shorts)_mm256_blendv_epi8((Bits)no, (Bits)yes, (Bits)(test > 0));
}
INLINE Floats roundDown(Floats x) { return _mm256_round_ps(x, _MM_FROUND_FLOOR | _MM_FROUND_NO_EXC); }
INLINE Floats nearest(Floats x) { return _mm256_round_ps(x, _MM_FROUND_NO_EXC); }
INLINE Ints addDot(Ints sum, Ints a, Ints b) { return sum + (Ints)_mm256_madd_epi16((Bits)a, (Bits)b); }
INLINE Ints joinSlots(const Slot slots[SLOTS]) { return (Ints)_mm256_set_m128i(slots[1], slots[0]); }
#define LANE_NUMBERS ((Ints){0, 1, 2, 3, 4, 5, 6, 7})
#endif

enum { ONE_BITS = 0x3f800000, MANTISSA_BITS = 23 };

/** Adding 1.5 * 2^23 leaves the nearest integer in a float's low bits. */
static const float ROUNDER = 12582912;

INLINE int lesser(int a, int b) { return a < b ? a : b; }
INLINE int greater(int a, int b) { return a > b ? a : b; }

INLINE Floats splat(float x) { return INTRINSIC(set1_ps)(x); }
INLINE Ints splatInt(int32_t x) { return (Ints)INTRINSIC(set1_epi32)(x); }
INLINE Shorts splatShort(int16_t x) { return (Shorts)INTRINSIC(set1_epi16)(x); }
INLINE Floats loadFloats(const float *at) { return INTRINSIC(loadu_ps)(at); }
INLINE void storeFloats(float *at, Floats x) { INTRINSIC(storeu_ps)(at, x); }

INLINE Floats toFloats(Ints x) { return INTRINSIC(cvtepi32_ps)((Bits)x); }
/** Towards zero, for magnitudes below 2^31. */
INLINE Ints toInts(Floats x) { return (Ints)INTRINSIC(cvttps_epi32)(x); }
/** The nearest integers, ties to even, for magnitudes below 2^22. */
INLINE Ints roundToInteger(Floats x) { return (Ints)(x + ROUNDER) - (Ints)splat(ROUNDER); }

INLINE Floats magnitude(Floats x) { return (Floats)((Ints)x & INT32_MAX); }
/** If either is a NaN, these give `bound`. */
INLINE Floats atLeast(Floats x, Floats bound) { return INTRINSIC(max_ps)(x, bound); }
INLINE Floats atMost(Floats x, Floats bound) { return INTRINSIC(min_ps)(x, bound); }
INLINE Floats clamp(Floats x, Floats low, Floats high) { return atMost(atLeast(x, low), high); }
INLINE Floats clampMagnitude(Floats x, float limit) { return clamp(x, splat(-limit), splat(limit)); }

INLINE Ints chooseInts(Mask mask, Ints yes, Ints no) { return (Ints)choose(mask, (Floats)yes, (Floats)no); }
INLINE Ints maxInts(Ints a, Ints b) { return (Ints)INTRINSIC(max_epi32)((Bits)a, (Bits)b); }
INLINE Ints minInts(Ints a, Ints b) { return (Ints)INTRINSIC(min_epi32)((Bits)a, (Bits)b); }
INLINE Shorts maxShorts(Shorts a, Shorts b) { return (Shorts)INTRINSIC(max_epi16)((Bits)a, (Bits)b); }
INLINE Shorts addSaturated(Shorts a, Shorts b) { return (Shorts)INTRINSIC(adds_epi16)((Bits)a, (Bits)b); }
/** (a * b + 2^14) >> 15. They must not both be -2^15. */
INLINE Shorts multiplyFractions(Shorts a, Shorts b) {
  return (Shorts)INTRINSIC(mulhrs_epi16)((Bits)a, (Bits)b);
}

INLINE int32_t sumOfInts(Ints x) {
  int32_t sum = 0;
  for (int lane = 0; lane < WIDTH; lane++) sum += x[lane];
  return sum;
}

/** Saturates to 16 bits. Each slot gets four numbers of `front`, then four of `back`. */
INLINE Shorts narrow(Ints front, Ints back) {
  return (Shorts)INTRINSIC(packs_epi32)((Bits)front, (Bits)back);
}

/** Pairs of what `narrow` took from its fronts, or its backs, in their first order again. */
INLINE Ints pairFronts(Shorts even, Shorts odd) {
  return (Ints)INTRINSIC(unpacklo_epi16)((Bits)even, (Bits)odd);
}
INLINE Ints pairBacks(Shorts even, Shorts odd) {
  return (Ints)INTRINSIC(unpackhi_epi16)((Bits)even, (Bits)odd);
}

/** In each slot, a b c d e f g h becomes a e b f c g d h. */
INLINE Ints interleaveShorts(Shorts x) {
  const Slot order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
  return (Ints)INTRINSIC(shuffle_epi8)((Bits)x, (Bits)joinSlots((Slot[]){order, order, order, order}));
}

/** In each slot, ab cd ef gh becomes ab ef cd gh. */
INLINE Ints interleavePairs(Shorts x) {
  return (Ints)INTRINSIC(permute_ps)((Floats)x, _MM_SHUFFLE(3, 1, 2, 0));
}

/** Transposes the 4 by 4 words in each slot. */
INLINE void transposeSlots(Ints rows[4]) {
  Bits upperFront = INTRINSIC(unpacklo_epi32)((Bits)rows[0], (Bits)rows[1]);
  Bits upperBack = INTRINSIC(unpackhi_epi32)((Bits)rows[0], (Bits)rows[1]);
  Bits lowerFront = INTRINSIC(unpacklo_epi32)((Bits)rows[2], (Bits)rows[3]);
  Bits lowerBack = INTRINSIC(unpackhi_epi32)((Bits)rows[2], (Bits)rows[3]);
  rows[0] = (Ints)INTRINSIC(unpacklo_epi64)(upperFront, lowerFront);
  rows[1] = (Ints)INTRINSIC(unpackhi_epi64)(upperFront, lowerFront);
  rows[2] = (Ints)INTRINSIC(unpacklo_epi64)(upperBack, lowerBack);
  rows[3] = (Ints)INTRINSIC(unpackhi_epi64)(upperBack, lowerBack);
}

/** 2^x within 0.02%, for |x| < 126. It never falls as x rises, which keeps distributions monotonic. */
INLINE Floats power2(Floats x) {
  Floats whole = roundDown(x), fraction = x - whole;
  Floats power = 1.f + fraction * (0.6955f + fraction * (0.2262f + fraction * 0.0782f));
  return (Floats)((Words)power + ((Words)(whole + ROUNDER) << MANTISSA_BITS));
}

/** log2 of positive x, exact at powers of two and linear between, as integers with `fractionBits`. */
INLINE Ints fixedLog2(Floats x, int fractionBits) {
  return ((Ints)x - ONE_BITS) >> (MANTISSA_BITS - fractionBits);
}

/** 1/sqrt(x) within 4%, from halving the exponent. */
INLINE Floats roughInverseRoot(Floats x) { return (Floats)(0x5f37642fu - ((Words)x >> 1)); }
