import {
  add,
  coefficient,
  degree,
  highestPower,
  type Laurent,
  monomial,
  subtractMultiple,
  ZERO,
} from './laurent.js';

/** A term that an earlier one has cancelled this far needs no term of the quotient. */
const CANCELLED = 1e-10;

/**
 * The quotient q for which a - q·b has lost the `fromLow` lowest and the `fromHigh` highest terms of a.
 * Unlike ordinary polynomials, Laurent polynomials divide from either end, so factorizations are many.
 */
export function cancelEnds(a: Laurent, b: Laurent, fromLow: number, fromHigh: number): Laurent {
  let quotient = ZERO;
  const cancel = (power: number, pivot: number): void => {
    const left = coefficient(subtractMultiple(a, quotient, b, CANCELLED), power);
    quotient = add(quotient, monomial(left / coefficient(b, pivot), power - pivot));
  };
  for (let term = 0; term < fromLow; term++) cancel(a.offset + term, b.offset);
  for (let term = 0; term < fromHigh; term++) cancel(highestPower(a) - term, highestPower(b));
  return quotient;
}

/** Each way to cancel `count` end terms of a, from all at the low end to all at the high end. */
export function quotientsCancelling(a: Laurent, b: Laurent, count: number): Laurent[] {
  return Array.from({ length: count + 1 }, (_, fromHigh) => cancelEnds(a, b, count - fromHigh, fromHigh));
}

/**
 * The quotients that leave a remainder shorter than b. With equal degrees, two more cancel a pair of terms at one
 * end and let the remainder overhang the other (Maslen and Abbott, "Automation of the lifting factorisation
 * of wavelet transforms").
 */
export function quotients(a: Laurent, b: Laurent): Laurent[] {
  const count = degree(a) - degree(b) + 1;
  if (degree(b) === 0) return [cancelEnds(a, b, count, 0)];
  const overhanging = count === 1 ? [cancelEnds(a, b, 2, 0), cancelEnds(a, b, 0, 2)] : [];
  return [...quotientsCancelling(a, b, count), ...overhanging];
}
