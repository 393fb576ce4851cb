// Runs the lab's banks of several channels, and those on a chequerboard.

import type { LatticeBank, LatticeStep } from '../../banklab/lattices/bank.js';
import { tabulate } from '../../banklab/lists.js';
import { type Rounding, round } from '../../base/rounding.js';
import { IwtError } from '../../errors.js';
import { type Direction, inOrder } from '../../wavelet/stencil.js';
import { createRealPlane, type Decomposition, type RealPlane } from './decomposition.js';
import { addToGrid, decimated, inPlace, type Scheme, takeGrid } from './dyadic.js';
import { type Neighbour, QUINCUNX_STAGES, visit, weigh } from './neighbours.js';
import { rowsOf, separable } from './real-lines.js';

/** A band is named by its channel along the rows, and then by that down the columns. */
const CHANNEL_LETTERS = 'LABCDEFGHIJKMNOP';

export function latticeDecomposition(bank: LatticeBank, real = false): Decomposition {
  return bank.lattice === 'quincunx'
    ? decimated(quincunxScheme(bank, real))
    : inChannels(bank, bank.lattice, real);
}

type Quantizer = (rounding: Rounding, sum: number) => number;

function quantizer({ name }: LatticeBank, real: boolean): Quantizer {
  return (rounding, sum) => {
    if (real) return sum;
    if (Math.abs(sum) < 2 ** 30) return round(rounding, sum);
    throw new IwtError(
      'invalid-transform',
      `bank ${name} overflows: a step gave ${sum}; use fewer levels or smaller taps`,
    );
  };
}

/** A level is two stages, the second turned by 45 degrees. On a single line it is one, with the taps projected onto it. */
export function quincunxScheme(bank: LatticeBank, real: boolean): Scheme {
  const quantize = quantizer(bank, real);
  const scheme = inPlace(bank.name, (plane, direction) => {
    const { width, height } = plane;
    if (width * height === 1) return;
    const project = ({ across, down, weight }: Neighbour): Neighbour =>
      height === 1 ? { across: across + down, down: 0, weight } : { across: 0, down: across + down, weight };
    const stages = width > 1 && height > 1 ? QUINCUNX_STAGES : [{ ...QUINCUNX_STAGES[0], orient: project }];
    for (const { isLow, isDetail, orient } of inOrder(stages, direction)) {
      for (const { target, taps, rounding } of inOrder(bank.steps, direction)) {
        const weights = taps.map(({ weight }) => weight);
        visit(
          plane,
          taps.map(orient),
          target ? isDetail : isLow,
          (sample, around) => sample + direction * quantize(rounding, weigh(weights, around)),
        );
      }
    }
  });
  return { ...scheme, integer: !real };
}

/** Beyond the ends, a tap reads the nearest sample of its channel. */
function liftChannel(
  line: Float64Array,
  channels: number,
  { target, taps, rounding }: LatticeStep,
  direction: Direction,
  quantize: Quantizer,
): void {
  for (let x = target; x < line.length; x += channels) {
    let sum = 0;
    for (const { across, weight } of taps) {
      let place = x + across;
      while (place < 0) place += channels;
      while (place >= line.length) place -= channels;
      sum += weight * line[place];
    }
    line[x] += direction * quantize(rounding, sum);
  }
}

function inChannels(bank: LatticeBank, channels: number, real: boolean): Decomposition {
  const quantize = quantizer(bank, real);
  const scheme = separable(bank.name, (rows: RealPlane, direction) => {
    // A shorter line lacks a channel.
    if (rows.width < channels) return;
    for (const line of rowsOf(rows)) {
      for (const step of inOrder(bank.steps, direction))
        liftChannel(line, channels, step, direction, quantize);
    }
  });
  const [lowBand, ...detailBands] = tabulate(channels, channels, (row, column) => ({
    name: CHANNEL_LETTERS[column] + CHANNEL_LETTERS[row],
    grid: { column, row, step: channels },
  })).flat();
  return {
    name: bank.name,
    integer: !real,
    split(plane) {
      scheme.analyze(plane);
      const details = Object.fromEntries(detailBands.map(({ name, grid }) => [name, takeGrid(plane, grid)]));
      return { low: takeGrid(plane, lowBand.grid), details };
    },
    merge({ low, details }, size) {
      const plane = createRealPlane(size);
      addToGrid(plane, lowBand.grid, low);
      for (const { name, grid } of detailBands) addToGrid(plane, grid, details[name]);
      scheme.synthesize(plane, new Float64Array(0));
      return plane;
    },
  };
}
