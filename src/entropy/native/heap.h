// A bump allocator. Only the thread that sets a tile up allocates; the others just code.
#pragma once
#include "kernel.h"
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
/** A gap after each block, in which the sanitizer catches any access. */
enum { RED_ZONE = 256 };
#else
#define ASAN_POISON_MEMORY_REGION(address, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(address, bytes)
enum { RED_ZONE = 0 };
#endif

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

static inline size_t roundUp(size_t bytes, size_t unit) { return (bytes + unit - 1) & ~(unit - 1); }

/** Memory that starts on a cache line, so that threads never share one. Address 0 stands for none. */
static void *reserve(Heap *heap, size_t bytes) {
  size_t start = roundUp(heap->top > 0 ? heap->top : 1, ALIGNMENT), end = start + bytes + RED_ZONE;
  if (end > heap->size) heap->grow(heap, end);
  heap->top = end;
  ASAN_POISON_MEMORY_REGION(heap->memory + start + bytes, RED_ZONE);
  return heap->memory + start;
}

/** For memory that will all be touched: one fault for each huge page is far cheaper than 512. */
static void *reserveDense(Heap *heap, size_t bytes) {
  void *block = reserve(heap, bytes);
#ifdef MADV_HUGEPAGE
  size_t start = roundUp((size_t)block, HUGE_PAGE), end = ((size_t)block + bytes) & -(size_t)HUGE_PAGE;
  if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
#endif
  return block;
}

/** The same, zeroed. */
static void *allocate(Heap *heap, size_t bytes) { return memset(reserveDense(heap, bytes), 0, bytes); }

/** Frees `address` and everything allocated after it; 0 frees all. */
static void releaseFrom(Heap *heap, Address address) {
  ASAN_UNPOISON_MEMORY_REGION(heap->memory + address, heap->top - address);
  heap->top = address;
}

#define CREATE(heap, Type) ((Type *)allocate(heap, sizeof(Type)))
