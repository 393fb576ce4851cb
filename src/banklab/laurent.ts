/**
 * The Laurent polynomial Σ taps[i]·z^(offset + i), where z means "one sample ahead". As a filter it gives
 * Σ taps[i]·x[n + offset + i]. The first and last taps are never 0; the zero polynomial has none.
 */
export interface Laurent {
  readonly taps: readonly number[];
  readonly offset: number;
}

export const ZERO: Laurent = { taps: [], offset: 0 };
export const ONE: Laurent = { taps: [1], offset: 0 };

export function laurent(taps: readonly number[], offset = 0): Laurent {
  const first = taps.findIndex((tap) => tap !== 0);
  if (first < 0) return ZERO;
  const last = taps.findLastIndex((tap) => tap !== 0);
  // Adding 0 turns -0 into 0.
  return { taps: taps.slice(first, last + 1).map((tap) => tap + 0), offset: offset + first };
}

export const monomial = (coefficient: number, power = 0): Laurent => laurent([coefficient], power);

export const isZero = (p: Laurent): boolean => p.taps.length === 0;

/** The highest power less the lowest; -1 for zero. */
export const degree = (p: Laurent): number => p.taps.length - 1;

export const highestPower = (p: Laurent): number => p.offset + degree(p);

export const coefficient = (p: Laurent, power: number): number => p.taps[power - p.offset] ?? 0;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const oneNorm = (p: Laurent): number => sum(p.taps.map(Math.abs));

export const largestTap = (p: Laurent): number =>
  p.taps.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0);

export function mapTaps(p: Laurent, change: (tap: number, power: number) => number): Laurent {
  return laurent(
    p.taps.map((tap, index) => change(tap, p.offset + index)),
    p.offset,
  );
}

export const scale = (p: Laurent, factor: number): Laurent => mapTaps(p, (tap) => tap * factor);

/** p(z)·z^places */
export const shift = (p: Laurent, places: number): Laurent => laurent(p.taps, p.offset + places);

/** p(1/z) */
export const reverse = (p: Laurent): Laurent => laurent(p.taps.toReversed(), 0 - highestPower(p));

/** p(-z), which exchanges low and high frequencies. */
export const modulate = (p: Laurent): Laurent => mapTaps(p, (tap, power) => (power % 2 ? -tap : tap));

/** p(z^factor) */
export function upsample(p: Laurent, factor: number): Laurent {
  const length = degree(p) * factor + 1;
  const taps = Array.from({ length }, (_, index) => (index % factor ? 0 : p.taps[index / factor]));
  return laurent(taps, p.offset * factor);
}

/** The terms at powers 2k + parity, as a polynomial with them at k. */
export function phase(p: Laurent, parity: 0 | 1): Laurent {
  const taps = p.taps.filter((_, index) => ((p.offset + index) & 1) === parity);
  return laurent(taps, (p.offset - parity + 1) >> 1);
}

export function add(a: Laurent, b: Laurent): Laurent {
  if (isZero(a) || isZero(b)) return isZero(a) ? b : a;
  const offset = Math.min(a.offset, b.offset);
  const length = Math.max(highestPower(a), highestPower(b)) - offset + 1;
  const taps = Array.from({ length }, (_, i) => coefficient(a, offset + i) + coefficient(b, offset + i));
  return laurent(taps, offset);
}

export const subtract = (a: Laurent, b: Laurent): Laurent => add(a, scale(b, -1));

export function multiply(a: Laurent, b: Laurent): Laurent {
  if (isZero(a) || isZero(b)) return ZERO;
  const taps = new Array<number>(a.taps.length + b.taps.length - 1).fill(0);
  for (const [i, tap] of a.taps.entries()) {
    if (tap === 0) continue;
    for (let j = 0; j < b.taps.length; j++) taps[i + j] += tap * b.taps[j];
  }
  return laurent(taps, a.offset + b.offset);
}

export const power = (p: Laurent, exponent: number): Laurent =>
  exponent === 0 ? ONE : multiply(p, power(p, exponent - 1));

/** a - q·b. A term that cancels to under `noise` times its ingredients is rounding error, and becomes 0. */
export function subtractMultiple(a: Laurent, q: Laurent, b: Laurent, noise: number): Laurent {
  const ingredients = multiply(mapTaps(q, Math.abs), mapTaps(b, Math.abs));
  return mapTaps(subtract(a, multiply(q, b)), (tap, power) =>
    Math.abs(tap) <= noise * coefficient(ingredients, power) ? 0 : tap,
  );
}

/** Zeroes the taps that are too small beside the largest to be anything but the rounding error of doubles. */
export function withoutDust(p: Laurent): Laurent {
  const dust = 1e-13 * largestTap(p);
  return mapTaps(p, (tap) => (Math.abs(tap) < dust ? 0 : tap));
}

/** The term of the greatest magnitude. */
export function dominantTerm(p: Laurent): Laurent {
  const largest = largestTap(p);
  const index = p.taps.findIndex((tap) => Math.abs(tap) === largest);
  return index < 0 ? ZERO : monomial(p.taps[index], p.offset + index);
}

/** 1/m for a monomial m. */
export const reciprocal = (m: Laurent): Laurent => monomial(1 / m.taps[0], 0 - m.offset);

/** p(e^(i·frequency)) as its real and imaginary parts. */
export function evaluate(p: Laurent, frequency: number): [number, number] {
  let real = 0;
  let imaginary = 0;
  for (const [index, tap] of p.taps.entries()) {
    real += tap * Math.cos(frequency * (p.offset + index));
    imaginary += tap * Math.sin(frequency * (p.offset + index));
  }
  return [real, imaginary];
}

/** |p(e^(i·frequency))|, by Horner's rule. */
export function magnitude({ taps }: Laurent, frequency: number): number {
  const [cosine, sine] = [Math.cos(frequency), Math.sin(frequency)];
  let real = 0;
  let imaginary = 0;
  for (const tap of taps) {
    const turned = real * cosine - imaginary * sine;
    imaginary = real * sine + imaginary * cosine;
    real = turned + tap;
  }
  return Math.sqrt(real * real + imaginary * imaginary);
}

export type Symmetry = 'symmetric' | 'antisymmetric' | 'none';

/** How the taps mirror about their middle, to within `tolerance` of the largest. */
export function symmetry(p: Laurent, tolerance = 1e-6): Symmetry {
  const slack = tolerance * largestTap(p);
  const mirrors = (sign: number): boolean =>
    p.taps.every((tap, index) => Math.abs(tap - sign * p.taps[degree(p) - index]) <= slack);
  if (mirrors(1)) return 'symmetric';
  return mirrors(-1) ? 'antisymmetric' : 'none';
}

/** Equal for polynomials that differ by rounding errors alone. Single precision has no ties at short decimals. */
export const fingerprint = (p: Laurent): string => `${p.taps.map(Math.fround)}@${p.offset}`;
