// Included before the native kernel, this turns its AVX2 build into the AVX-512 one, with SIMDe's portable
// versions of the instructions.
#if defined(__AVX2__) && !defined(__AVX512VNNI__)
#include <immintrin.h>
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#define __AVX512VNNI__ 1

typedef float FloatLanes __attribute__((vector_size(64)));
typedef int32_t IntLanes __attribute__((vector_size(64)));
typedef int16_t ShortLanes __attribute__((vector_size(64)));

// Debian's SIMDe lacks these.
#undef _mm512_permute_ps
#define _mm512_permute_ps(x, order) _mm512_shuffle_ps(x, x, order)
#define _mm512_cmpgt_epi16_mask(a, b) _mm512_movepi16_mask((__m512i)((ShortLanes)(a) > (ShortLanes)(b)))
#define _mm512_cvtepi32_ps(x) __builtin_convertvector((IntLanes)(x), FloatLanes)
#define _mm512_cvttps_epi32(x) __builtin_convertvector((FloatLanes)(x), IntLanes)

// It misreads this one's mode.
#undef _mm512_roundscale_ps
static inline __m512 roundLanes(__m512 x, int mode) {
  for (int i = 0; i < 16; i++) x[i] = mode & _MM_FROUND_TO_NEG_INF ? floorf(x[i]) : rintf(x[i]);
  return x;
}
#define _mm512_roundscale_ps roundLanes

// And it is slow with this one.
#undef _mm512_dpwssd_epi32
static inline __m512i addDots(__m512i sum, __m512i a, __m512i b) {
  __m256i *sums = (__m256i *)&sum, *left = (__m256i *)&a, *right = (__m256i *)&b;
  for (int i = 0; i < 2; i++) sums[i] = _mm256_add_epi32(sums[i], _mm256_madd_epi16(left[i], right[i]));
  return sum;
}
#define _mm512_dpwssd_epi32 addDots
#endif
