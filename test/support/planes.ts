import { analyzeLevel, resolveBank } from '../../src/wavelet/index.js';

export function planeOf(width, height, sample) {
  const data = Int32Array.from({ length: width * height }, (_, i) =>
    sample(i % width, Math.floor(i / width)),
  );
  return { width, height, data };
}

export const copyOf = (plane) => ({ ...plane, data: plane.data.slice() });

/** Seeded integers from `least` to `most`. */
export function randomIntegers(seed, least, most) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return least + Math.floor((state / 2 ** 32) * (most - least + 1));
  };
}

/** One level of a bank, given by name or in JSON form, on a copy of the plane. */
export function analyzed(bank, plane) {
  const result = copyOf(plane);
  analyzeLevel(resolveBank(bank), result);
  return result;
}

export function analyzeLine(bank, signal) {
  const line = [...analyzed(bank, { width: signal.length, height: 1, data: Int32Array.from(signal) }).data];
  return { low: line.filter((_, i) => i % 2 === 0), high: line.filter((_, i) => i % 2 === 1) };
}

export const largestGap = (first, second) =>
  [...first].reduce((most, value, index) => Math.max(most, Math.abs(value - second[index])), 0);
