// The test signals of Donoho and Johnstone, Ideal Spatial Adaptation by Wavelet Shrinkage, from their formulas.
import { randomIntegers } from './planes.js';

const PLACES = [0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81];
const JUMPS = [4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2];
const PEAKS = [4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2];
const WIDTHS = [0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005];

const overPlaces = (term) => PLACES.reduce((sum, place, index) => sum + term(place, index), 0);
const doppler = (t) => Math.sqrt(t * (1 - t)) * Math.sin((2.1 * Math.PI) / (t + 0.05));
const blocks = (t) => overPlaces((place, index) => (JUMPS[index] * (1 + Math.sign(t - place))) / 2);

const FORMULAS = {
  Doppler: doppler,
  Blocks: blocks,
  Bumps: (t) => overPlaces((place, index) => PEAKS[index] / (1 + Math.abs((t - place) / WIDTHS[index])) ** 4),
  HeaviSine: (t) => 4 * Math.sin(4 * Math.PI * t) - Math.sign(t - 0.3) - Math.sign(0.72 - t),
  DoppelBlock: (t) => (t <= 0.5 ? 2 * doppler(2 * t) : blocks(2 * t - 1) / 5.2),
};

/** 1024 samples with a largest magnitude of 1. */
export function testSignal(name) {
  const samples = Float64Array.from({ length: 1024 }, (_, index) => FORMULAS[name]((index + 1) / 1024));
  const peak = Math.max(...samples.map(Math.abs));
  return samples.map((value) => value / peak);
}

/** Adds seeded white Gaussian noise. */
export function withNoise(samples, deviation, seed) {
  const random = randomIntegers(seed, 1, 2 ** 30);
  const gaussian = () =>
    Math.sqrt(-2 * Math.log(random() / 2 ** 30)) * Math.cos((Math.PI * random()) / 2 ** 29);
  return Float64Array.from(samples, (value) => value + deviation * gaussian());
}

export const meanSquaredError = (first, second) =>
  [...first].reduce((sum, value, index) => sum + (value - second[index]) ** 2, 0) / first.length;
