// What the network sees of a sample's surroundings.
#pragma once
#include "layer.h"
#include "taps.h"

enum { ONE = 1 << ACTIVATION_BITS };

/** The network measures in units of the scale, with a floor for places where nothing varies. */
INLINE Floats unitOf(const Run *run, size_t v) { return run->scale.vector[v] + 0.2f; }

/** sign(x) * log2(1 + |x|) of a group: linear near zero, gentle on outliers. */
INLINE Shorts compand(Floats front, Floats back) {
  Shorts size = narrow(fixedLog2(magnitude(front) + 1.f, ACTIVATION_BITS),
                       fixedLog2(magnitude(back) + 1.f, ACTIVATION_BITS));
  Shorts sign = narrow((Ints)front, (Ints)back) >> 15;
  return (size ^ sign) - sign;
}

INLINE Ints companded(Floats x) {
  Ints size = minInts(fixedLog2(magnitude(x) + 1.f, ACTIVATION_BITS), splatInt(INT16_MAX));
  Ints sign = (Ints)x >> 31;
  return (size ^ sign) - sign;
}

/** Plus or minus a half, by one bit of each coordinate. */
INLINE Ints parity(Ints coordinates, int bit) {
  return ((coordinates & 1 << bit) << (ACTIVATION_BITS - bit)) - ONE / 2;
}

/** The inputs that describe the samples themselves, for one vector. */
INLINE void describeSamples(Ints inputs[SAMPLE_FEATURES], const Taps *taps, const Run *run, size_t v,
                            int depth, Floats gain) {
  Floats unit = unitOf(run, v), mean = run->mean.vector[v], least = run->least.vector[v];
  Floats brightness = (mean - least) / (run->greatest.vector[v] - least + 1.f);
  Ints x = run->x - 2 * laneNumbers(v), y = run->y + laneNumbers(v);
  inputs[0] = splatInt(ONE);
  inputs[1] = splatInt(lesser(depth, 2) * (ONE / 2));
  inputs[2] = fixedLog2(unit, ACTIVATION_BITS - 1);
  inputs[3] = 2 * companded(run->activity.vector[v] * gain);
  inputs[4] = 4 * companded((mean - taps->centers[0].vector[v]) * gain);
  inputs[5] = roundToInteger((float)-ONE + brightness * (2.f * ONE));
  inputs[6] = companded((mean - nearest(mean)) / unit);
  inputs[7] = companded(mean * 0.125f) >> 2;
  // Earlier compression and scaling leave patterns that repeat every few pixels.
  inputs[8] = parity(x, 0);
  inputs[9] = parity(y, 0);
  inputs[10] = parity(x, 1);
  inputs[11] = parity(y, 1);
}

/** One input for each value tap, then for each residual tap. */
INLINE void describeTaps(NarrowRow *inputs, const Taps *taps, const Run *run, const Floats gains[VECTORS]) {
  for (size_t i = 0, count = taps->valueCount; i < count; i++, inputs++) {
    const float *values = cellsAt(run, taps->valueTaps[i]);
    const Floats *center = centerOf(taps, i)->vector;
    Floats scaled[VECTORS];
    EACH_VECTOR(v) scaled[v] = (vectorOf(values, v) - center[v]) * gains[v];
    EACH_GROUP(g) inputs->group[g] = compand(scaled[2 * g], scaled[2 * g + 1]);
  }
  for (size_t i = 0, count = taps->residualCount; i < count; i++, inputs++) {
    Floats scaled[VECTORS];
    EACH_VECTOR(v) scaled[v] = loadCells(run, taps->residualTaps[i], v) * gains[v];
    EACH_GROUP(g) inputs->group[g] = compand(scaled[2 * g], scaled[2 * g + 1]);
  }
}

/** Writes the first inputs of the network, and returns the next. `depth` is 0 on the finest level. */
static NarrowRow *writeFeatures(NarrowRow *inputs, const Taps *taps, const Run *run, int depth, float gain) {
  Floats gains[VECTORS];
  EACH_VECTOR(v) gains[v] = gain / unitOf(run, v);
  EACH_LIVE_GROUP(g, run) {
    Ints fronts[SAMPLE_FEATURES], backs[SAMPLE_FEATURES];
    describeSamples(fronts, taps, run, 2 * g, depth, gains[2 * g]);
    describeSamples(backs, taps, run, 2 * g + 1, depth, gains[2 * g + 1]);
    UNROLLED
    for (int i = 0; i < SAMPLE_FEATURES; i++) inputs[i].group[g] = narrow(fronts[i], backs[i]);
  }
  describeTaps(inputs + SAMPLE_FEATURES, taps, run, gains);
  return inputs + SAMPLE_FEATURES + taps->valueCount + taps->residualCount;
}
