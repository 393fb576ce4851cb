// Matrix work on 16-bit integers. The dot instruction multiplies pairs, so operands come packed
// two to a 32-bit word along the dimension that is summed.
#pragma once
#include "run.h"

/** One 16-bit number for each lane, in the order that `narrow` leaves. Sums over lanes do not mind. */
typedef union {
  Shorts group[GROUPS];
  Slot slot[LANES / 8];
  int32_t pair[LANES / 2];
} NarrowRow;

/** Rows of a product that stay in registers together. */
enum { BLOCK_ROWS = WIDTH / 2 };

/** One group of lanes of each of those rows. */
typedef struct {
  Ints fronts[BLOCK_ROWS], backs[BLOCK_ROWS];
} Product;

/**
 * Row r is `start` plus the sum over k < depth of left(r, k) . right[k], where left(r, k) stands at
 * left[r / 2 * rowPairStep + r % 2 + k * depthStep]. Sums wrap around.
 */
INLINE Product multiplyPairs(int32_t start, const int32_t *left, size_t rowPairStep, size_t depthStep,
                             const IntRow *right, size_t g, size_t depth) {
  Product product;
  UNROLLED
  for (int r = 0; r < BLOCK_ROWS; r++) product.fronts[r] = product.backs[r] = splatInt(start);
  const Ints *group = right->vector + 2 * g, *end = group + depth * VECTORS;
  do {
    UNROLLED
    for (int r = 0; r < BLOCK_ROWS; r++) {
      Ints factor = splatInt(left[r / 2 * rowPairStep + r % 2]);
      product.fronts[r] = addDot(product.fronts[r], factor, group[0]);
      product.backs[r] = addDot(product.backs[r], factor, group[1]);
    }
    left += depthStep;
  } while ((group += VECTORS) != end);
  return product;
}

/** Turns narrow rows into half as many rows of pairs. */
INLINE void pairRows(IntRow *pairs, const NarrowRow *rows, size_t count) {
  for (size_t i = 0; i < count / 2; i++) {
    EACH_GROUP(g) {
      Shorts even = rows[2 * i].group[g], odd = rows[2 * i + 1].group[g];
      pairs[i].vector[2 * g] = pairFronts(even, odd);
      pairs[i].vector[2 * g + 1] = pairBacks(even, odd);
    }
  }
}

/** Transposes WIDTH narrow rows, taking neighbouring lanes as pairs: columns[pair of lanes][row]. */
INLINE void pairLanes(Ints columns[LANES / 2], const NarrowRow *rows) {
  UNROLLED
  for (int slot = 0; slot < LANES / 8; slot++) {
    UNROLLED
    for (int i = 0; i < 4; i++) {
      Slot slots[SLOTS];
      UNROLLED
      for (int s = 0; s < SLOTS; s++) slots[s] = rows[4 * s + i].slot[slot];
      columns[4 * slot + i] = joinSlots(slots);
    }
    transposeSlots(columns + 4 * slot);
  }
}
