// A memory of values. Images that were converted, edited or quantised use only some values, which no smooth
// mixture can express. So the mixture picks only a block of BLOCK values, and within it each value's
// probability is multiplied by 2 to the sum of learnt logits. Each context hashes some taps to the start of a
// row in one table, and the value indexes along that row. block.h deals the probabilities out.
#pragma once
#include "taps.h"

enum { BLOCK = 8 };
enum { MOST_CONTEXTS = 8 };
/** Fraction bits of a logit in the table. Gates reach 2, so the gated sum has one less. */
enum { LOGIT_BITS = 11 };
/** The first step of a logit, for an error of 1. */
enum { LOGIT_STEP = 1024 };
static const float FIRST_GATE = 0.5f, GATE_RATE = 1e-8f;
/** The memory is judged once it has seen this many samples, and rests for at most this many strips. */
enum { JUDGED_SAMPLES = 8192, LONGEST_REST = 15 };

/** The bands of a channel share one. */
typedef struct {
  /** Rows start below 2^bits. */
  int bits;
  int16_t *logits;
  /** How far each logit's AdaGrad step has shrunk, in units of 2^-15. */
  int16_t *maturities;
} Table;

typedef struct {
  const Table *table;
  const TapLists *contexts;
  /** What each context's logits are multiplied by. */
  float gates[MOST_CONTEXTS];
  /** Since the last judgement: the samples seen, and half the nats that were saved on them. */
  int samples;
  float saving;
  /** A memory that saves less on each sample takes a rest, each time a longer one. */
  float leastSaving;
  int rest, restLeft;
} Memory;

/** Logits or errors of a vector of lanes, a block in each slot: slot s of part i is lane 4s + i. */
typedef union {
  Shorts part[4];
  Ints words[4];
  Slot slot[4][SLOTS];
} Blocks;

/** What the memory says of one run. */
typedef struct {
  /** Where each context's row has the value 0, and where it has the block. */
  IntRow rows[MOST_CONTEXTS], starts[MOST_CONTEXTS];
  Blocks logits[MOST_CONTEXTS][VECTORS];
} Recollection;

static Table *createTable(Heap *heap, int bits) {
  Table *table = CREATE(heap, Table);
  size_t entries = ((size_t)1 << bits) + BLOCK;
  table->bits = bits;
  table->logits = allocate(heap, 2 * entries * sizeof(int16_t));
  table->maturities = table->logits + entries;
  return table;
}

static Memory *createMemory(Heap *heap, const Table *table, const TapLists *contexts, float leastSaving) {
  Memory *memory = CREATE(heap, Memory);
  memory->table = table;
  memory->contexts = contexts;
  memory->leastSaving = leastSaving;
  for (int c = 0; c < MOST_CONTEXTS; c++) memory->gates[c] = FIRST_GATE;
  return memory;
}

/** Whether the memory works on the next strip. */
static bool wakeMemory(Memory *memory) {
  if (memory->samples >= JUDGED_SAMPLES) {
    int longer = 2 * memory->rest < LONGEST_REST ? 2 * memory->rest + 1 : LONGEST_REST;
    memory->restLeft = memory->rest =
        memory->saving < memory->leastSaving * (float)memory->samples ? longer : 0;
    memory->samples = 0;
    memory->saving = 0;
  }
  if (memory->restLeft == 0) return true;
  memory->restLeft--;
  return false;
}

/** Hashes the contexts, and has the rows fetched while the network runs. */
static void findRows(Recollection *recollection, const Memory *memory, const Run *run) {
  const Table table = *memory->table;
  const Address *tap = memory->contexts->taps;
  for (size_t c = 0; c < memory->contexts->count; c++) {
    Words hashes[VECTORS];
    IntRow likely;
    EACH_VECTOR(v) hashes[v] = (Words)splatInt(c + 1);
    for (const Address *end = tap + memory->contexts->lengths[c]; tap < end; tap++)
      EACH_VECTOR(v) hashes[v] = hashes[v] * 0x2c9277b5u + (Words)roundToInteger(loadCells(run, *tap, v));
    EACH_VECTOR(v) {
      Ints row = recollection->rows[c].vector[v] = (Ints)(hashes[v] * 0x9e3779b1u >> (32 - table.bits));
      likely.vector[v] = (row + roundToInteger(run->mean.vector[v])) & ((1 << table.bits) - 1);
    }
    for (int lane = 0; lane < LANES; lane++) {
      __builtin_prefetch(table.logits + likely.lane[lane]);
      __builtin_prefetch(table.maturities + likely.lane[lane]);
    }
  }
}

/** Part `i` of the blocks at `starts`. */
INLINE Shorts gatherBlocks(const int16_t *entries, const int32_t starts[WIDTH], int i) {
  Slot slots[SLOTS];
  UNROLLED
  for (int s = 0; s < SLOTS; s++) slots[s] = _mm_loadu_si128((const Slot *)(entries + starts[4 * s + i]));
  return (Shorts)joinSlots(slots);
}

/** 2 to the sum of the gated logits, linear between powers of two, from the value `first` on. */
INLINE void findBoosts(Floats boosts[BLOCK], Recollection *recollection, const Memory *memory, size_t v,
                       Ints first) {
  const Table table = *memory->table;
  Blocks sums = {0};
  for (size_t c = 0; c < memory->contexts->count; c++) {
    Shorts gate = splatShort((int16_t)(memory->gates[c] * (INT16_MAX / 2)));
    recollection->starts[c].vector[v] = (recollection->rows[c].vector[v] + first) & ((1 << table.bits) - 1);
    UNROLLED
    for (int i = 0; i < 4; i++) {
      Shorts logits = gatherBlocks(table.logits, recollection->starts[c].lane + v * WIDTH, i);
      recollection->logits[c][v].part[i] = logits;
      sums.part[i] = addSaturated(sums.part[i], multiplyFractions(logits, gate));
    }
  }
  transposeSlots(sums.words);
  const int shift = 16 + (LOGIT_BITS - 1) - MANTISSA_BITS;
  UNROLLED
  for (int i = 0; i < 4; i++) {
    boosts[2 * i] = (Floats)(((Ints)((Words)sums.words[i] << 16) >> shift) + ONE_BITS);
    boosts[2 * i + 1] = (Floats)(((sums.words[i] & -65536) >> shift) + ONE_BITS);
  }
}

/** In the order of the lanes. Where two meet in a row the later one wins, so that none waits for another. */
INLINE void scatterBlocks(int16_t *entries, const int32_t starts[LANES], const Blocks blocks[VECTORS],
                          int count) {
  UNROLLED
  for (int lane = 0; lane < LANES; lane++)
    if (lane < count)
      _mm_storeu_si128((Slot *)(entries + starts[lane]),
                       blocks[lane / WIDTH].slot[lane % 4][lane % WIDTH / 4]);
}

/**
 * AdaGrad, with the step kept in place of the sum of squares: step' = step * (1 - (step * error)^2 / 2).
 * The gate moves by the sum of error * logit.
 */
INLINE void learnContext(Memory *memory, const Recollection *recollection, size_t c,
                         const Blocks errors[VECTORS], int count) {
  const Table table = *memory->table;
  const int32_t *starts = recollection->starts[c].lane;
  Blocks logits[VECTORS], maturities[VECTORS];
  Ints pull = {0};
  for (int v = 0; v * WIDTH < count; v++) {
    UNROLLED
    for (int i = 0; i < 4; i++) {
      Shorts logit = recollection->logits[c][v].part[i], error = errors[v].part[i];
      Shorts maturity = gatherBlocks(table.maturities, starts + v * WIDTH, i), step = maturity ^ INT16_MAX;
      Shorts move = multiplyFractions(step, error);
      pull = addDot(pull, (Ints)logit, (Ints)multiplyFractions(error, splatShort(128)));
      logits[v].part[i] = addSaturated(logit, multiplyFractions(move, splatShort(LOGIT_STEP)));
      maturities[v].part[i] = maturity + multiplyFractions(multiplyFractions(move, move), step >> 1);
    }
  }
  scatterBlocks(table.logits, starts, logits, count);
  scatterBlocks(table.maturities, starts, maturities, count);
  memory->gates[c] =
      clamp(splat(memory->gates[c] + GATE_RATE * (float)sumOfInts(pull)), splat(0), splat(2))[0];
}

static void learnValues(Memory *memory, const Recollection *recollection, const Run *run,
                        const Blocks errors[VECTORS], float saving) {
  for (size_t c = 0; c < memory->contexts->count; c++)
    learnContext(memory, recollection, c, errors, run->count);
  memory->saving += saving;
  memory->samples += run->count;
}
