// A mixture of logistic distributions over a sample's valid values, and its gradient.
#pragma once
#include "features.h"

enum { TOTAL_BITS = 30 };
/** Kept back from the total, since rounding can lift the distribution's end a little above 1. */
enum { TOTAL_SLACK = 1024 };
enum { MOST_COMPONENTS = 5 };

/** Limits on the network's outputs, which are base-2 logarithms. */
static const float LOGIT_LIMIT = 12, SHARPNESS_LIMIT = 7;
/** A logistic is taken as flat this many halvings from its centre. */
static const float TAIL_LIMIT = 40;
static const float LOST_PROBABILITY = 1e-10f;
static const float ERROR_LIMIT = 4;
static const float FAR = 1e12f;
static const float LN2 = 0.6931471805599453f;

typedef struct {
  Row weight;
  /** Relative to `origin`. */
  Row center;
  /** Halvings of the odds for each step in value. */
  Row slope;
  /** The component's probability of the coded value, and its derivatives. */
  Row mass, centerPull, slopePull;
} Component;

/** Output 3k of the network is component k's shift, 3k + 1 its sharpness, 3k - 1 its logit (0 for the first).
 */
typedef struct {
  size_t count;
  Component components[MOST_COMPONENTS];
  /** The linear mean, rounded: distances from it are small enough to keep their fractions. */
  Row origin;
  /** The share of the total that the mixture deals out; the rest gives each valid value a frequency of 1. */
  Row budget;
  /** The weights' sum, which is 1 but for rounding. */
  Row certainty;
  /** Roughly the distance over which the odds double. */
  Row spread;
  /** The coded value's slice of the total. */
  IntRow sliceStart, sliceEnd;
} Mixture;

INLINE Floats readOutput(const IntRow *output, size_t v) {
  return toFloats(output->vector[v]) * (1.f / (1 << (ACTIVATION_BITS + WEIGHT_BITS)));
}

/** Turns the network's outputs into each lane's distribution, whose mean replaces the linear one. */
static void shapeMixture(Mixture *mixture, Run *run, const IntRow *outputs) {
  const size_t count = mixture->count;
  EACH_LIVE_VECTOR(v, run) {
    Floats origin = nearest(run->mean.vector[v]), fraction = run->mean.vector[v] - origin;
    Floats unit = unitOf(run, v), total = {0};
    // Later components start out wider.
    Floats plainSlope = 4.f / unit;
    for (size_t k = 0; k < count; k++, plainSlope *= 0.7f) {
      Component *component = &mixture->components[k];
      const IntRow *own = outputs + 3 * k;
      Floats odds = k == 0 ? splat(1) : power2(clampMagnitude(readOutput(own - 1, v), LOGIT_LIMIT));
      total += component->weight.vector[v] = odds;
      component->center.vector[v] = fraction + unit * readOutput(own, v);
      component->slope.vector[v] =
          plainSlope * power2(clampMagnitude(readOutput(own + 1, v), SHARPNESS_LIMIT));
    }
    Floats share = 1.f / total, certainty = {0}, mean = {0}, slope = {0};
    for (size_t k = 0; k < count; k++) {
      Component *component = &mixture->components[k];
      Floats weight = component->weight.vector[v] *= share;
      certainty += weight;
      mean += weight * component->center.vector[v];
      slope += weight * component->slope.vector[v];
    }
    Floats least = run->least.vector[v], greatest = run->greatest.vector[v];
    mixture->origin.vector[v] = origin;
    mixture->budget.vector[v] = (float)((1 << TOTAL_BITS) - TOTAL_SLACK) - (greatest - least);
    mixture->certainty.vector[v] = certainty;
    mixture->spread.vector[v] = 1.1f / slope;
    run->mean.vector[v] = clamp(origin + mean, least, greatest);
  }
}

/** The lower edge of a value's bin, from the origin. The outermost bins take in the tails. */
INLINE Floats edgeBelow(const Mixture *mixture, const Run *run, size_t v, Floats value) {
  Floats edge = value - mixture->origin.vector[v] - 0.5f;
  edge = choose(less(run->greatest.vector[v], value), splat(FAR), edge);
  return choose(less(run->least.vector[v], value), edge, splat(-FAR));
}

/** log2 of the odds that a component's sample lies above an edge. */
INLINE Floats logOddsAbove(const Component *component, size_t v, Floats edge) {
  return clampMagnitude((component->center.vector[v] - edge) * component->slope.vector[v], TAIL_LIMIT);
}

INLINE Floats chanceBelow(Floats oddsAbove) { return 1.f / (oddsAbove + 1.f); }

/** The total frequency of the values below `value`, which together have the probability `chance`. */
INLINE Ints toFrequency(const Mixture *mixture, const Run *run, size_t v, Floats value, Floats chance) {
  return toInts(chance * mixture->budget.vector[v]) + toInts(value - run->least.vector[v]);
}

/** The total frequency of the values below `value`, just as `weighValues` finds it. */
INLINE Ints frequencyBelow(const Mixture *mixture, const Run *run, size_t v, Floats value) {
  Floats edge = edgeBelow(mixture, run, v, value), chance = {0};
  for (const Component *component = mixture->components, *end = component + mixture->count; component < end;
       component++)
    chance += component->weight.vector[v] * chanceBelow(power2(logOddsAbove(component, v, edge)));
  return toFrequency(mixture, run, v, value, chance);
}

/** Finds the slice of each known value, and what each component had to do with it. */
static void weighValues(Mixture *mixture, const Run *run) {
  const size_t count = mixture->count;
  EACH_LIVE_VECTOR(v, run) {
    Floats value = run->value.vector[v], start = {0}, end = {0};
    Floats lowerEdge = edgeBelow(mixture, run, v, value), upperEdge = edgeBelow(mixture, run, v, value + 1.f);
    for (size_t k = 0; k < count; k++) {
      Component *component = &mixture->components[k];
      Floats weight = component->weight.vector[v];
      Floats lowerLog = logOddsAbove(component, v, lowerEdge),
             upperLog = logOddsAbove(component, v, upperEdge);
      Floats lowerOdds = power2(lowerLog), upperOdds = power2(upperLog);
      Floats lower = chanceBelow(lowerOdds), upper = chanceBelow(upperOdds);
      start += weight * lower;
      end += weight * upper;
      // weight * (upper - lower), in a form that does not cancel in the upper tail.
      Floats mass = component->mass.vector[v] = weight * (lowerOdds - upperOdds) * (lower * upper);
      // -d mass / d center, without its factor ln 2.
      component->centerPull.vector[v] = mass * component->slope.vector[v] * (1.f - lower - upper);
      // -d mass / d ln(slope), likewise: each edge moves by its logarithm times the density there.
      Floats lowerDensity = lowerOdds * lower * lower, upperDensity = upperOdds * upper * upper;
      component->slopePull.vector[v] = weight * (upperLog * upperDensity - lowerLog * lowerDensity);
    }
    mixture->sliceStart.vector[v] = toFrequency(mixture, run, v, value, start);
    mixture->sliceEnd.vector[v] = toFrequency(mixture, run, v, value + 1.f, end);
  }
}

INLINE Ints fixError(Floats error) {
  return roundToInteger(clampMagnitude(error, ERROR_LIMIT) * (float)(1 << ERROR_BITS));
}

/** An output past its limit has no effect, so nothing else would ever draw it back. */
INLINE Floats reinIn(Floats error, Floats output, float limit) {
  return error + (output - clampMagnitude(output, limit));
}

/**
 * Writes the derivative of each sample's code length, -log2(p), by each output. With p the sum of the masses:
 *   by the shift       centerPull * unit / p
 *   by the sharpness   slopePull * ln 2 / p
 *   by the logit       weight - mass / p
 * `weighValues` must have run.
 */
static void writeErrors(const Mixture *mixture, const Run *run, const IntRow *outputs, NarrowRow *errors) {
  const size_t count = mixture->count;
  IntRow wide[3 * MOST_COMPONENTS];
  EACH_LIVE_VECTOR(v, run) {
    Floats probability = splat(1e-14f);
    for (size_t k = 0; k < count; k++) probability += mixture->components[k].mass.vector[v];
    Floats inverse = 1.f / probability, perShift = inverse * unitOf(run, v), perSharpness = inverse * LN2;
    // A value out on the flat tails gives no gradient, so a mixture that grew too sharp would stay so.
    Mask lost = less(probability, splat(LOST_PROBABILITY));
    for (size_t k = 0, j = 0; k < count; k++, j += 3) {
      const Component *component = &mixture->components[k];
      Floats sharpness = choose(lost, splat(ERROR_LIMIT), component->slopePull.vector[v] * perSharpness);
      wide[j].vector[v] = fixError(component->centerPull.vector[v] * perShift);
      wide[j + 1].vector[v] = fixError(reinIn(sharpness, readOutput(&outputs[j + 1], v), SHARPNESS_LIMIT));
      if (k == 0) continue;
      Floats logit = component->weight.vector[v] - component->mass.vector[v] * inverse;
      wide[j - 1].vector[v] = fixError(reinIn(logit, readOutput(&outputs[j - 1], v), LOGIT_LIMIT));
    }
  }
  EACH_LIVE_GROUP(g, run) {
    const Shorts isLive = liveShorts(run, g);
    for (size_t j = 0; j < 3 * count - 1; j++)
      errors[j].group[g] = narrow(wide[j].vector[2 * g], wide[j].vector[2 * g + 1]) & isLive;
  }
}
