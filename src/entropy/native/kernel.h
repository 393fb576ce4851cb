// What the addon and the kernel know of each other. The kernel is compiled once for each instruction set.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** An offset in the kernel's memory. The host's handles are such addresses, as in WebAssembly. */
typedef uint32_t Address;

/** One thread's view of a memory that threads share. */
typedef struct Heap {
  uint8_t *memory;
  size_t size;
  size_t top;
  /** Raises `size` to at least `needed`, or does not return. */
  void (*grow)(struct Heap *heap, size_t needed);
} Heap;

enum { MOST_ARGUMENTS = 12 };

/** A function of kernel/subbands/index.ts. */
typedef struct {
  const char *name;
  double (*call)(Heap *heap, const double arguments[MOST_ARGUMENTS]);
} Export;

/** Each ends with an export that has no name. */
extern const Export AVX2_EXPORTS[], AVX512_EXPORTS[];
