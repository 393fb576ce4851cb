// Zhu and Wickerhauser, "Wavelet Transforms by Nearest Neighbor Lifting": steps that read only the two samples
// beside their target, s[n] and s[n+1] for a prediction, d[n-1] and d[n] for an update.
import { highestPower, isZero, mapTaps, monomial, subtract } from '../laurent.js';
import { IDENTITY, inverse, type Matrix } from '../polyphase.js';
import { multiplyOut, type Step, stepMatrix, toSteps } from '../steps.js';

/**
 * Three steps that exchange each sample with a neighbour, up to sign: s[n] with d[n] at even `turn`s, and with
 * d[n-1] at odd ones. Taken in turn they slide the channels past each other by one tap at a time, which is half
 * of the paper's shift and far better conditioned.
 */
function exchange(turn: number): Matrix[] {
  const predict = stepMatrix({ type: 'predict', filter: monomial(-1, turn & 1) });
  const update = stepMatrix({ type: 'update', filter: monomial(1, 0 - (turn & 1)) });
  return [predict, update, predict];
}

/** Slides the channels until each tap has lain beside its target. The last slide stays: it only shifts the bands. */
export function toNearestNeighbors(steps: readonly Step[]): Step[] {
  const factors: Matrix[] = [];
  let moved = IDENTITY;
  let slide = 0;
  for (const { type, filter } of steps) {
    // A tap lies beside its target at this slide and at the next.
    const firstSlide = (power: number): number => (type === 'update' ? power : -power);
    for (let left = filter; ; ) {
      const piece = mapTaps(left, (tap, power) => ([slide - 1, slide].includes(firstSlide(power)) ? tap : 0));
      factors.push(multiplyOut([inverse(moved), stepMatrix({ type, filter: piece }), moved]));
      left = subtract(left, piece);
      if (isZero(left)) break;
      const direction = towardsNearerEnd([left.offset, highestPower(left)].map(firstSlide), slide);
      const swap = exchange(Math.min(slide, slide + direction));
      factors.push(...swap);
      moved = multiplyOut([moved, ...swap]);
      slide += direction;
    }
  }
  return toSteps([...factors, inverse(moved)]);
}

/** Going to the nearer end of a step first means crossing it only once. */
function towardsNearerEnd(ends: number[], slide: number): number {
  const [first, second] = ends.map((end) => end + 0.5 - slide);
  return Math.sign(Math.abs(first) < Math.abs(second) ? first : second);
}
