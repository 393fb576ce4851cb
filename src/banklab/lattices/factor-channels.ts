// Zhang's thesis, 4.2, divides the phases of one filter at a time, which lengthens the other filters without bound.
// Here Euclid's algorithm runs on whole filters: a sum of shorter ones cancels a block at one end of a longer. When
// each is one block long, a constant matrix is left, and elimination as in the thesis takes that apart.
import { LuDecomposition } from 'ml-matrix';
import { refuse } from '../../base/json-fields.js';
import { dot } from '../../color/matrix.js';
import { fitFilter } from '../factor/residual.js';
import { laurent } from '../laurent.js';
import { leastBy, range, tabulate } from '../lists.js';
import { analysisKernels, type LatticeStep, nearestStep } from './bank.js';
import { kernelOf, lineFilter, type Tap, tapsOf } from './kernel.js';
import { bestWeights, NOISES } from './least-squares.js';

const MAX_RESIDUAL = 1e-3;

/** A filter in blocks of one tap for each channel, from block number `first` on. */
interface Row {
  first: number;
  blocks: number[][];
}

/** The target's filter is what is left of it, plus these multiples of others, each moved by some blocks. */
interface Shortening {
  target: number;
  terms: { source: number; weight: number; moved: number }[];
  rest: Row;
}

/** Steps that make the filters, which all start at x[Mn + start], up to a shift of each, one gain for all, and the last one's sign. */
export function factorChannels(filters: readonly number[][], start: number): LatticeStep[] {
  const { length: channels } = filters;
  const rows = filters.map((taps) => ({
    first: 0,
    blocks: tabulate(
      Math.ceil(taps.length / channels),
      channels,
      (block, place) => taps[block * channels + place] ?? 0,
    ),
  }));
  for (const noise of NOISES) {
    const steps = factorRows(rows, start, noise);
    const made = steps && analysisKernels({ lattice: channels, steps }).map(lineFilter);
    if (steps && made?.every((filter, row) => fitFilter(filter, laurent(filters[row])).error <= MAX_RESIDUAL))
      return steps;
  }
  refuse('no steps make these filters: they allow no perfect reconstruction, or have too few digits');
}

function factorRows(whole: Row[], start: number, noise: number): LatticeStep[] | undefined {
  const { length: channels } = whole;
  const rows = whole.map((row) => trimmed(row, noise * largestOf(row)));
  const shortenings: Shortening[] = [];
  while (rows.some(({ blocks }) => blocks.length !== 1)) {
    if (rows.some(({ blocks }) => blocks.length === 0)) return undefined;
    const choices = range(channels).flatMap((target) =>
      [false, true].flatMap((atEnd) => shorten(rows, target, atEnd, noise) ?? []),
    );
    if (choices.length === 0) return undefined;
    const best = leastBy(choices, ({ terms }) => Math.hypot(...terms.map(({ weight }) => weight)));
    rows[best.target] = best.rest;
    shortenings.unshift(best);
  }
  // Where each channel's sample lies in the first block, and where its coefficient is then kept.
  const places = range(channels).map((channel) => (channel - (start % channels)) % channels);
  const homes = rows.map(({ first }, channel) => places[channel] + channels * first);
  const matrix = rows.map(({ blocks: [block] }) => places.map((place) => block[place]));
  const { determinant } = new LuDecomposition(matrix);
  const gain = Math.abs(determinant) ** (1 / channels);
  if (!(gain > noise * Math.min(...matrix.map((row) => Math.hypot(...row))))) return undefined;
  // Steps have a determinant of 1, so the last band may have to change its sign.
  const sign = (channel: number): number => (channel === channels - 1 ? Math.sign(determinant) : 1);
  const earlier = factorMatrix(
    matrix.map((row, channel) => row.map((entry) => (sign(channel) * entry) / gain)),
    places,
    noise,
  );
  const later = shortenings.map(({ target, terms }) =>
    nearestStep(
      target,
      terms.map(({ source, weight, moved }) =>
        tap(homes[source] + channels * moved - homes[target], sign(source) * sign(target) * weight),
      ),
    ),
  );
  return joined([...earlier, ...later], noise);
}

const tap = (across: number, weight: number): Tap => ({ across, down: 0, weight });

const largestOf = ({ blocks }: Row): number => Math.max(...blocks.flat().map(Math.abs));

function trimmed({ first, blocks }: Row, dust: number): Row {
  const counts = (block: number[]): boolean => block.some((weight) => Math.abs(weight) > dust);
  const skipped = blocks.findIndex(counts);
  return { first: first + skipped, blocks: blocks.slice(skipped, blocks.findLastIndex(counts) + 1) };
}

function shorten(rows: Row[], target: number, atEnd: boolean, noise: number): Shortening | undefined {
  const { first, blocks } = rows[target];
  const outer = (row: Row): number => (atEnd ? row.blocks.length - 1 : 0);
  const sources = range(rows.length).filter(
    (source) => source !== target && rows[source].blocks.length <= blocks.length,
  );
  const leads = sources.map((source) => rows[source].blocks[outer(rows[source])]);
  const weights = bestWeights(leads, blocks[outer(rows[target])], noise);
  const lags = sources.map((source) => outer(rows[target]) - outer(rows[source]));
  const left = blocks.map((block, index) =>
    block.map(
      (weight, place) =>
        weight -
        dot(
          weights,
          sources.map((source, term) => rows[source].blocks[index - lags[term]]?.[place] ?? 0),
        ),
    ),
  );
  const rest = trimmed({ first, blocks: left }, noise * largestOf(rows[target]));
  if (rest.blocks.length === blocks.length) return undefined;
  const terms = sources.map((source, term) => ({
    source,
    weight: weights[term],
    moved: first + lags[term] - rows[source].first,
  }));
  return { target, terms, rest };
}

/** Taking q times column j from column i is the step "channel j += q·channel i". The matrix has determinant 1, and is used up. */
function factorMatrix(rest: number[][], places: number[], noise: number): LatticeStep[] {
  const { length } = rest;
  const steps: LatticeStep[] = [];
  for (const [row, entries] of rest.entries()) {
    const setEntry = (column: number, value: number, by: number): void => {
      const weight = (entries[column] - value) / entries[by];
      for (const other of rest) other[column] -= weight * other[by];
      steps.push(nearestStep(by, [tap(places[column] - places[by], weight)]));
    };
    if (row < length - 1 && Math.abs(entries[row] - 1) > noise) {
      const pivot = leastBy(range(length).slice(row + 1), (column) => -Math.abs(entries[column]));
      if (Math.abs(entries[pivot]) < Math.abs(entries[row]) / 2) setEntry(pivot, 1, row);
      setEntry(row, 1, pivot);
    }
    for (const column of range(length)) if (column !== row) setEntry(column, 0, row);
  }
  return steps;
}

/** Steps on one channel in a row become one, which rounds once. */
function joined(steps: LatticeStep[], dust: number): LatticeStep[] {
  const kept: LatticeStep[] = [];
  for (const step of steps) {
    const earlier = kept.at(-1)?.target === step.target ? kept.pop()?.taps : undefined;
    const taps = tapsOf(kernelOf([...(earlier ?? []), ...step.taps]))
      .filter(({ weight }) => Math.abs(weight) > dust)
      .map(({ across, weight }) => tap(across, Number(weight.toPrecision(13))));
    if (taps.length > 0) kept.push({ ...step, taps });
  }
  return kept;
}
