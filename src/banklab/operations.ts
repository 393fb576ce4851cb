// What the steps cost in fixed-point arithmetic, counted as in Adams, "Reversible Integer-to-Integer Wavelet
// Transforms for Image Coding": for two samples of a line, with equal weights multiplied once.
import type { LiftingStep } from '../wavelet/index.js';
import { dyadicDivisor } from './bank-form.js';
import { laurent, sum } from './laurent.js';

export interface Operations {
  adds: number;
  shifts: number;
  multiplies: number;
  /** With each multiplication done by Booth's shifts and adds. Only for dyadic steps. */
  multiplierless?: { adds: number; shifts: number };
}

export function countOperations(steps: readonly LiftingStep[]): Operations {
  const counts = steps.map(countStep);
  const total = (pick: (count: Operations) => number): number => sum(counts.map(pick));
  const booth = counts.flatMap(({ multiplierless }) => multiplierless ?? []);
  return {
    adds: total(({ adds }) => adds),
    shifts: total(({ shifts }) => shifts),
    multiplies: total(({ multiplies }) => multiplies),
    ...(booth.length === steps.length && {
      multiplierless: {
        adds: sum(booth.map(({ adds }) => adds)),
        shifts: sum(booth.map(({ shifts }) => shifts)),
      },
    }),
  };
}

function countStep({ taps, feedback, divisor, rounding }: LiftingStep): Operations {
  const weights = [...taps, ...feedback].filter((tap) => tap !== 0).map((tap) => Math.abs(tap) / divisor);
  const denominator = dyadicDivisor(laurent(weights));
  // Halves round to nearest by a plain shift, of the sum or of its negative.
  const needsBias = rounding.startsWith('b') && (denominator === undefined || denominator > 2);
  const adds = weights.length + Number(needsBias);
  const factors = [...new Set(weights)]
    .map((weight) => weight * (denominator ?? 1))
    .filter((factor) => factor !== 1);
  if (denominator === undefined) return { adds, shifts: 1, multiplies: factors.length };
  const terms = factors.map(boothTerms);
  const scaling = Number(denominator > 1);
  const multiplies = terms.filter((count) => count > 1).length;
  return {
    adds,
    shifts: scaling + factors.length - multiplies,
    multiplies,
    multiplierless: {
      adds: adds + sum(terms) - terms.length,
      // An odd factor has one term that is not shifted.
      shifts: scaling + sum(terms) - factors.filter((factor) => factor % 2).length,
    },
  };
}

/** A run of ones is the difference of two powers of two, and a lone one is a single power. */
function boothTerms(factor: number): number {
  return sum((factor.toString(2).match(/1+/g) ?? []).map((run) => Math.min(run.length, 2)));
}
