// The subband kernel's exports, as in kernel/subbands/index.ts. Compiled once for each instruction set.
#include "band.h"

/** The host passes numbers that it has from the kernel or from a model, or has checked. */
#define EXPORT(name)                                                                                         \
  static double export_##name(__attribute__((unused)) Heap *heap, const double arguments[MOST_ARGUMENTS])
#define NUMBER(index) ((int)arguments[index])
#define BYTES(index) ((size_t)arguments[index])
#define REAL(index) ((float)arguments[index])
#define OBJECT(index) (arguments[index] == 0 ? NULL : (void *)(heap->memory + BYTES(index)))
#define ADDRESS_OF(pointer) ((double)((uint8_t *)(pointer)-heap->memory))

EXPORT(allocate) { return ADDRESS_OF(allocate(heap, BYTES(0))); }
EXPORT(reserve) { return ADDRESS_OF(reserve(heap, BYTES(0))); }
EXPORT(releaseFrom) { return releaseFrom(heap, BYTES(0)), 0; }

EXPORT(createTaps) { return ADDRESS_OF(createTaps(heap, NUMBER(0), NUMBER(1), NUMBER(2))); }
EXPORT(tapTables) { return ADDRESS_OF(((Taps *)OBJECT(0))->centerTaps); }
EXPORT(createTapLists) { return ADDRESS_OF(createTapLists(heap, NUMBER(0), NUMBER(1))); }
EXPORT(listTables) { return ADDRESS_OF(((TapLists *)OBJECT(0))->lengths); }
EXPORT(createLeastSquares) { return ADDRESS_OF(createLeastSquares(heap, NUMBER(0), NUMBER(1), REAL(2))); }
EXPORT(createMeanModel) { return ADDRESS_OF(createMeanModel(heap, OBJECT(0), OBJECT(1), NUMBER(2))); }
EXPORT(createTokenModel) { return (void)arguments, ADDRESS_OF(createTokenModel(heap)); }
EXPORT(createLayer) { return ADDRESS_OF(createLayer(heap, OBJECT(0), NUMBER(1), NUMBER(2))); }
EXPORT(importWeights) { return importWeights(OBJECT(0), OBJECT(1)), 0; }
EXPORT(exportWeights) { return exportWeights(OBJECT(0), OBJECT(1)), 0; }
EXPORT(createTable) { return ADDRESS_OF(createTable(heap, NUMBER(0))); }
EXPORT(createMemory) { return ADDRESS_OF(createMemory(heap, OBJECT(0), OBJECT(1), REAL(2))); }
EXPORT(createSurroundings) { return ADDRESS_OF(createSurroundings(heap, OBJECT(0))); }
EXPORT(createNetwork) {
  Network *network = CREATE(heap, Network);
  *network = (Network){OBJECT(0), OBJECT(1), OBJECT(2), OBJECT(3), NUMBER(4),
                       REAL(5),   REAL(6),   REAL(7),   NUMBER(8), .samples = 0};
  return ADDRESS_OF(network);
}
EXPORT(createBand) {
  return ADDRESS_OF(createBand(heap, NUMBER(0), OBJECT(1), OBJECT(2), OBJECT(3), OBJECT(4)));
}

EXPORT(boundSamples) { return boundSamples(OBJECT(0), OBJECT(1), NUMBER(2), NUMBER(3), NUMBER(4)), 0; }
EXPORT(createLevel) {
  Level *level = CREATE(heap, Level);
  *level =
      (Level){NUMBER(0), NUMBER(1), NUMBER(2), NUMBER(3), NUMBER(4), BYTES(5), NUMBER(6), BYTES(7), BYTES(8)};
  return ADDRESS_OF(level);
}
EXPORT(createChannel) {
  Channel *channel = CREATE(heap, Channel);
  *channel = (Channel){OBJECT(0), OBJECT(1), OBJECT(2), REAL(3), REAL(4), BYTES(5), BYTES(6)};
  return ADDRESS_OF(channel);
}
EXPORT(placeBand) { return placeBand(heap, OBJECT(0), OBJECT(1), OBJECT(2)), 0; }
EXPORT(loadLowBand) { return loadLowBand(heap, OBJECT(0), NUMBER(1)), 0; }
EXPORT(codeStrip) { return codeStrip(heap, OBJECT(0), NUMBER(1)), 0; }

EXPORT(createStream) { return ADDRESS_OF(createStream(heap, NUMBER(0), NUMBER(1))); }
EXPORT(startCoder) { return startCoder(OBJECT(0), NUMBER(1), OBJECT(2), BYTES(3)), 0; }
EXPORT(finishCoder) { return finishCoder(OBJECT(0), NUMBER(1)); }

#define ENTRY(name)                                                                                          \
  { #name, export_##name }

const Export EXPORTS[] = {
    ENTRY(allocate),        ENTRY(reserve),          ENTRY(releaseFrom),  ENTRY(createTaps),
    ENTRY(tapTables),       ENTRY(createTapLists),   ENTRY(listTables),   ENTRY(createLeastSquares),
    ENTRY(createMeanModel), ENTRY(createTokenModel), ENTRY(createLayer),  ENTRY(importWeights),
    ENTRY(exportWeights),   ENTRY(createTable),      ENTRY(createMemory), ENTRY(createSurroundings),
    ENTRY(createNetwork),   ENTRY(createBand),       ENTRY(boundSamples), ENTRY(createLevel),
    ENTRY(createChannel),   ENTRY(placeBand),        ENTRY(loadLowBand),  ENTRY(codeStrip),
    ENTRY(createStream),    ENTRY(startCoder),       ENTRY(finishCoder),  {0},
};
