// The Node-API side of the native kernel. This file alone runs on any x86-64 processor.
//   instructionSets                  the names of those that this processor has, the best first
//   instantiate(name, bytes, grow)   the kernel's exports, on the memory that `bytes` view from its start;
//                                    grow(needed) must enlarge that memory in place and return its size
#define NAPI_VERSION 8
#include "kernel.h"
#include <node_api.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_EXPORTS = 32 };

typedef struct Instance Instance;

typedef struct {
  Instance *instance;
  const Export *entry;
} Binding;

struct Instance {
  /** First, so that the kernel's pointer to it leads back here. */
  Heap heap;
  napi_env env;
  /** Holding this also keeps the memory alive. */
  napi_ref grow;
  jmp_buf outOfMemory;
  /** The functions that JavaScript can still call. */
  int liveBindings;
  Binding bindings[MOST_EXPORTS];
};

static const Export *exportsFor(const char *name) {
  bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  bool avx512 = avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vnni");
  if (avx512 && strcmp(name, "avx512") == 0) return AVX512_EXPORTS;
  return avx2 && strcmp(name, "avx2") == 0 ? AVX2_EXPORTS : NULL;
}

static void growHeap(Heap *heap, size_t needed) {
  Instance *instance = (Instance *)heap;
  napi_env env = instance->env;
  napi_value grow, argument, result;
  int64_t size;
  if (napi_get_reference_value(env, instance->grow, &grow) != napi_ok ||
      napi_create_double(env, (double)needed, &argument) != napi_ok ||
      napi_call_function(env, grow, grow, 1, &argument, &result) != napi_ok ||
      napi_get_value_int64(env, result, &size) != napi_ok || size < (int64_t)needed)
    longjmp(instance->outOfMemory, 1);
  heap->size = (size_t)size;
}

/** Does nothing if an exception is already on its way. */
static napi_value fail(napi_env env, const char *message) {
  napi_throw_error(env, NULL, message);
  return NULL;
}

static napi_value runExport(const Binding *binding, const double numbers[MOST_ARGUMENTS]) {
  Instance *instance = binding->instance;
  if (setjmp(instance->outOfMemory)) return fail(instance->env, "the kernel's memory did not grow");
  napi_value result = NULL;
  napi_create_double(instance->env, binding->entry->call(&instance->heap, numbers), &result);
  return result;
}

static napi_value callExport(napi_env env, napi_callback_info info) {
  napi_value values[MOST_ARGUMENTS];
  double numbers[MOST_ARGUMENTS] = {0};
  size_t count = MOST_ARGUMENTS;
  void *binding;
  if (napi_get_cb_info(env, info, &count, values, NULL, &binding) != napi_ok) return NULL;
  for (size_t i = 0; i < count && i < MOST_ARGUMENTS; i++)
    if (napi_get_value_double(env, values[i], &numbers[i]) != napi_ok) return fail(env, "expected a number");
  return runExport(binding, numbers);
}

static void releaseBinding(napi_env env, void *data, void *hint) {
  (void)hint;
  Instance *instance = data;
  if (--instance->liveBindings > 0) return;
  napi_delete_reference(env, instance->grow);
  free(instance);
}

static bool bind(Binding *binding, napi_value exports) {
  Instance *instance = binding->instance;
  napi_env env = instance->env;
  const char *name = binding->entry->name;
  napi_value function;
  if (napi_create_function(env, name, NAPI_AUTO_LENGTH, callExport, binding, &function) != napi_ok ||
      napi_add_finalizer(env, function, instance, releaseBinding, NULL, NULL) != napi_ok)
    return false;
  instance->liveBindings++;
  return napi_set_named_property(env, exports, name, function) == napi_ok;
}

static napi_value instantiate(napi_env env, napi_callback_info info) {
  napi_value arguments[3], exports;
  size_t count = 3, size;
  char name[16];
  void *memory;
  if (napi_get_cb_info(env, info, &count, arguments, NULL, NULL) != napi_ok ||
      napi_get_value_string_utf8(env, arguments[0], name, sizeof name, NULL) != napi_ok ||
      napi_get_typedarray_info(env, arguments[1], NULL, &size, &memory, NULL, NULL) != napi_ok ||
      napi_create_object(env, &exports) != napi_ok)
    return fail(env, "expected an instruction set, a view of memory and a function");
  const Export *entries = exportsFor(name);
  if (!entries) return fail(env, "this processor lacks the instruction set");
  Instance *instance = calloc(1, sizeof(Instance));
  if (!instance) return fail(env, "out of memory");
  instance->heap = (Heap){.memory = memory, .size = size, .grow = growHeap};
  instance->env = env;
  instance->liveBindings = 1;
  bool bound = napi_create_reference(env, arguments[2], 1, &instance->grow) == napi_ok;
  for (int i = 0; bound && i < MOST_EXPORTS && entries[i].name; i++) {
    instance->bindings[i] = (Binding){instance, &entries[i]};
    bound = bind(&instance->bindings[i], exports);
  }
  releaseBinding(env, instance, NULL);
  return bound ? exports : fail(env, "the kernel's functions could not be made");
}

NAPI_MODULE_INIT() {
  static const char *const NAMES[] = {"avx512", "avx2"};
  napi_value sets, name, function;
  if (napi_create_array(env, &sets) != napi_ok) return NULL;
  for (uint32_t i = 0, found = 0; i < sizeof NAMES / sizeof *NAMES; i++) {
    if (exportsFor(NAMES[i]) && napi_create_string_utf8(env, NAMES[i], NAPI_AUTO_LENGTH, &name) == napi_ok)
      napi_set_element(env, sets, found++, name);
  }
  napi_set_named_property(env, exports, "instructionSets", sets);
  if (napi_create_function(env, "instantiate", NAPI_AUTO_LENGTH, instantiate, NULL, &function) == napi_ok)
    napi_set_named_property(env, exports, "instantiate", function);
  return exports;
}
