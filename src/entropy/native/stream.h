// A band's coded bytes. Its rows take turns with several range coders, so that lanes can decode side by side.
#pragma once
#include "heap.h"
#include "range-coder.h"

typedef struct {
  bool decoding;
  /** A power of two, at most LANES. */
  int coderCount;
  Coder coders[];
} Stream;

static Stream *createStream(Heap *heap, int coderCount, bool decoding) {
  Stream *stream = allocate(heap, sizeof(Stream) + coderCount * sizeof(Coder));
  stream->decoding = decoding;
  stream->coderCount = coderCount;
  return stream;
}

/** `bytes` is the length of the coder's part in the decoder, and the room for it in the encoder. */
static void startCoder(Stream *stream, int index, uint8_t *part, size_t bytes) {
  (stream->decoding ? startDecoder : startEncoder)(&stream->coders[index], part, bytes);
}

/** The length of an encoder's part, or 0 for a decoder; -1 if the part outgrew its room or is damaged. */
static int32_t finishCoder(Stream *stream, int index) {
  Coder *coder = &stream->coders[index];
  if (stream->decoding) return finishDecoder(coder) ? 0 : -1;
  return finishEncoder(coder);
}

/** The coder of a row of the band. */
INLINE Coder *coderOf(Stream *stream, uint32_t row) {
  return &stream->coders[row & (stream->coderCount - 1)];
}
