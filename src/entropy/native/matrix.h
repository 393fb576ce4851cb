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

/**
 * product[r] = the sum over k < depth of left(r, k) . right[k], where left(r, k) stands at
 * left[r / 2 * rowPairStep + r % 2 + k * depthStep]. Sums wrap around.
 */
INLINE void multiplyPairs(IntRow *product, int rows, const int32_t *left, int rowPairStep, int depthStep,
                          const IntRow *right, int depth) {
  for (int row = 0; row < rows; row += BLOCK_ROWS) {
    for (int v = 0; v < VECTORS; v += 2) {
      Ints fronts[BLOCK_ROWS] = {0}, backs[BLOCK_ROWS] = {0};
      const int32_t *factors = left + row / 2 * rowPairStep;
      for (int k = 0; k < depth; k++, factors += depthStep) {
        Ints front = right[k].vector[v], back = right[k].vector[v + 1];
        UNROLLED
        for (int r = 0; r < BLOCK_ROWS; r++) {
          Ints factor = splatInt(factors[r / 2 * rowPairStep + r % 2]);
          fronts[r] = addDot(fronts[r], factor, front);
          backs[r] = addDot(backs[r], factor, back);
        }
      }
      UNROLLED
      for (int r = 0; r < BLOCK_ROWS; r++) {
        product[row + r].vector[v] = fronts[r];
        product[row + r].vector[v + 1] = backs[r];
      }
    }
  }
}

/** Turns narrow rows into half as many rows of pairs. */
INLINE void pairRows(IntRow *pairs, const NarrowRow *rows, int count) {
  for (int i = 0; i < count / 2; i++) {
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
