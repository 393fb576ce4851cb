// Zhu and Wickerhauser, "Wavelet Transforms by Nearest Neighbor Lifting": steps that read only the two samples
// beside their target, s[n] and s[n+1] for a prediction, d[n-1] and d[n] for an update.
import { STEP_TYPES } from '../../wavelet/bank.js';
import { liftingCondition } from '../condition.js';
import {
  highestPower,
  type Laurent,
  mapTaps,
  monomial,
  multiply,
  ONE,
  reciprocal,
  subtract,
} from '../laurent.js';
import { leastBy } from '../lists.js';
import { mergeSteps, type Step } from '../steps.js';

/** How an exchange is made. */
interface Manner {
  /** The type of its first and last step. */
  outer: Step['type'];
  /** It also scales the channels by this and by its reciprocal. */
  weight: number;
  /** Taps that will lie beside their target again wait until then. */
  defers: boolean;
}

const MANNERS = [1, -1, 3 / 4, -3 / 4, 4 / 3, -4 / 3].flatMap((weight) =>
  STEP_TYPES.flatMap((outer) => [false, true].map((defers): Manner => ({ outer, weight, defers }))),
);
const [PLAIN] = MANNERS;
/** Tuning takes the square of the number of exchanges in time, and this many are past saving. */
const MAX_TUNED_EXCHANGES = 8;
const TUNING_ROUNDS = 2;

/**
 * Three steps that exchange each sample with a neighbour, up to a factor: s[n] with d[n] at even `turn`s, and with
 * d[n-1] at odd ones. Taken in turn they slide the channels past each other by one tap at a time, which is half
 * of the paper's shift.
 */
function exchange(turn: number, { outer, weight }: Manner): { steps: Step[]; carry(step: Step): Step } {
  const predict: Step = { type: 'predict', filter: monomial(-weight, turn & 1) };
  const update: Step = { type: 'update', filter: monomial(1 / weight, 0 - (turn & 1)) };
  const ratio = multiply(predict.filter, reciprocal(update.filter));
  return {
    steps: outer === 'predict' ? [predict, update, predict] : [update, predict, update],
    carry: (step) => onOtherChannel(step, ratio),
  };
}

/** What does a step's work once the channels have changed places, and d has gained this monomial over s. */
function onOtherChannel({ type, filter }: Step, ratio: Laurent): Step {
  return type === 'update'
    ? { type: 'predict', filter: multiply(filter, ratio) }
    : { type: 'update', filter: multiply(filter, reciprocal(ratio)) };
}

/** Slides the channels until each tap has lain beside its target. The last slide stays: it only shifts the bands. */
function slideThrough(
  steps: readonly Step[],
  manners: readonly Manner[],
): { steps: Step[]; exchanges: number } {
  const near: Step[] = [];
  // What a prediction and an update of weight 1 have become.
  let units = STEP_TYPES.map((type): Step => ({ type, filter: ONE }));
  let slide = 0;
  let exchanges = 0;
  for (const step of steps) {
    const stops = route(step, slide);
    let left = step.filter;
    for (const [index, stop] of stops.entries()) {
      const later = stops.slice(index + 1);
      const manner = later.length > 0 ? (manners[exchanges++] ?? PLAIN) : undefined;
      const isDue = (power: number): boolean =>
        isBeside(step.type, power, stop) &&
        !(manner?.defers && later.some((other) => isBeside(step.type, power, other)));
      const piece = mapTaps(left, (tap, power) => (isDue(power) ? tap : 0));
      const unit = units[STEP_TYPES.indexOf(step.type)];
      near.push({ type: unit.type, filter: multiply(piece, unit.filter) });
      left = subtract(left, piece);
      if (!manner) break;
      slide = later[0];
      const swap = exchange(Math.min(stop, slide), manner);
      near.push(...swap.steps);
      units = units.map(swap.carry);
    }
  }
  // If the low band has ended in d, the steps start one sample later.
  const placed = exchanges % 2 ? near.map((step) => onOtherChannel(step, monomial(1, 1))) : near;
  return { steps: mergeSteps(placed), exchanges };
}

/** A tap lies beside its target at this slide and at the next. */
const firstSlide = (type: Step['type'], power: number): number => (type === 'update' ? power : -power);

const isBeside = (type: Step['type'], power: number, slide: number): boolean =>
  [slide - 1, slide].includes(firstSlide(type, power));

/** The slides to pass, from the present one on. Going to the nearer end of a step first means crossing it only once. */
function route({ type, filter }: Step, start: number): number[] {
  const ends = [filter.offset, highestPower(filter)].map((power) => firstSlide(type, power));
  const goals = [Math.min(start, Math.min(...ends) + 1), Math.max(start, ...ends)]
    .filter((goal) => goal !== start)
    .sort((a, b) => Math.abs(a - start) - Math.abs(b - start));
  const stops = [start];
  for (const goal of goals) {
    for (let at = stops[stops.length - 1]; at !== goal; stops.push(at)) at += Math.sign(goal - at);
  }
  return stops;
}

export const toNearestNeighbors = (steps: readonly Step[]): Step[] => slideThrough(steps, []).steps;

/** Also chooses the manner of each exchange in turn, so that its outer steps merge with others, or cancel them. */
export function toTunedNeighbors(steps: readonly Step[]): Step[] {
  const { exchanges } = slideThrough(steps, []);
  if (exchanges > MAX_TUNED_EXCHANGES) return toNearestNeighbors(steps);
  const cost = (manners: Manner[]): number =>
    Math.fround(liftingCondition(slideThrough(steps, manners).steps));
  const tuned = MANNERS.filter(({ weight }) => weight === 1).map((start) => {
    let manners = new Array<Manner>(exchanges).fill(start);
    for (let turn = 0; turn < TUNING_ROUNDS * exchanges; turn++)
      manners = leastBy(
        MANNERS.map((manner) => manners.with(turn % exchanges, manner)),
        cost,
      );
    return manners;
  });
  return slideThrough(steps, leastBy(tuned, cost)).steps;
}
