// The details of the `adaptive` bank as a transform alone would leave them: each band less a least-squares
// interpolation from the bands before it. The codec also predicts from a band's own past and from other channels.
import { Matrix, solve } from 'ml-matrix';
import { mirror } from '../../wavelet/extension.js';
import type { Direction } from '../../wavelet/stencil.js';
import type { RealPlane } from './decomposition.js';
import { BAND_NAMES, type BandName, bandGrid, gridSize, type Scheme } from './dyadic.js';

/** Neighbours are up to this many steps away, counted along the axes. */
const REACH = 3;
const FITTED_SAMPLES = 2048;
/** Keeps the equations solvable where the image is flat. */
const RIDGE = 1;

/** The plane with a mirrored margin, so that no neighbour needs a test. */
function padded({ width, height, data }: RealPlane): Float64Array {
  const stride = width + 2 * REACH;
  const columns = Int32Array.from({ length: stride }, (_, x) => mirror(x - REACH, width));
  const result = new Float64Array(stride * (height + 2 * REACH));
  for (let y = 0; y < height + 2 * REACH; y++) {
    const start = mirror(y - REACH, height) * width;
    for (let x = 0; x < stride; x++) result[y * stride + x] = data[start + columns[x]];
  }
  return result;
}

/** The offsets of the samples of earlier bands around one of this band, nearest first. */
function neighbours(name: BandName, stride: number): Int32Array {
  const { column, row } = bandGrid(name);
  const found: { offset: number; steps: number }[] = [];
  for (let down = -REACH; down <= REACH; down++) {
    for (let across = -REACH; across <= REACH; across++) {
      const phase = 2 * ((row + down) & 1) + ((column + across) & 1);
      const steps = Math.abs(down) + Math.abs(across);
      if (steps <= REACH && phase < BAND_NAMES.indexOf(name))
        found.push({ offset: down * stride + across, steps });
    }
  }
  return Int32Array.from(
    found.sort((a, b) => a.steps - b.steps),
    ({ offset }) => offset,
  );
}

/** Weights that sum to 1: the others are fitted to differences from the first neighbour, which takes the rest. */
function fitWeights(data: Float64Array, offsets: Int32Array, targets: number[]): Float64Array {
  const count = offsets.length - 1;
  // The normal equations, with their right-hand side as the last column.
  const sums = Array.from({ length: count }, () => new Float64Array(count + 1));
  const inputs = new Float64Array(count + 1);
  for (const target of targets) {
    const base = data[target + offsets[0]];
    for (let index = 0; index < count; index++) inputs[index] = data[target + offsets[index + 1]] - base;
    inputs[count] = data[target] - base;
    for (let row = 0; row < count; row++) {
      const sum = sums[row];
      const input = inputs[row];
      for (let column = row; column <= count; column++) sum[column] += input * inputs[column];
    }
  }
  for (let row = 1; row < count; row++) {
    for (let column = 0; column < row; column++) sums[row][column] = sums[column][row];
  }
  const equations = new Matrix(sums);
  const products = equations.subMatrix(0, count - 1, 0, count - 1).add(Matrix.eye(count, count, RIDGE));
  const weights = solve(products, equations.getColumnVector(count)).to1DArray();
  return Float64Array.of(1 - weights.reduce((sum, weight) => sum + weight), ...weights);
}

/** One detail band of a level, with a padded copy of the level to predict it from. */
class Interpolation {
  readonly offsets: Int32Array;
  private readonly source: Float64Array;
  private readonly stride: number;

  constructor(
    private readonly level: RealPlane,
    private readonly name: BandName,
  ) {
    this.source = padded(level);
    this.stride = level.width + 2 * REACH;
    this.offsets = neighbours(name, this.stride);
  }

  fit(): Float64Array {
    const grid = bandGrid(this.name);
    const { width, height } = gridSize(this.level, grid);
    const spacing = Math.floor((width * height) / FITTED_SAMPLES) | 1;
    const targets = Array.from({ length: Math.ceil((width * height) / spacing) }, (_, n) =>
      this.position(
        2 * ((n * spacing) % width) + grid.column,
        2 * Math.floor((n * spacing) / width) + grid.row,
      ),
    );
    return fitWeights(this.source, this.offsets, targets);
  }

  /** Takes the rounded prediction from each sample of the band, or gives it back. */
  lift(weights: Float64Array, direction: Direction): void {
    const { source, offsets } = this;
    const { width, height, data } = this.level;
    const { column, row } = bandGrid(this.name);
    for (let y = row; y < height; y += 2) {
      for (let x = column; x < width; x += 2) {
        const target = this.position(x, y);
        let prediction = 0;
        for (let tap = 0; tap < offsets.length; tap++)
          prediction += weights[tap] * source[target + offsets[tap]];
        data[y * width + x] += direction * Math.floor(0.5 - prediction);
      }
    }
  }

  private position(x: number, y: number): number {
    return (y + REACH) * this.stride + x + REACH;
  }
}

/** Its side information is the weights of HL, LH and HH. */
export const INTERPOLATOR: Scheme = {
  name: 'adaptive',
  integer: true,
  analyze(plane) {
    const bands = BAND_NAMES.slice(1).map((name) => new Interpolation(plane, name));
    const weights = bands.map((band) => band.fit());
    for (const [index, band] of bands.entries()) band.lift(weights[index], 1);
    return Float64Array.from(weights.flatMap((each) => [...each]));
  },
  synthesize(plane, side) {
    let next = 0;
    for (const name of BAND_NAMES.slice(1)) {
      const band = new Interpolation(plane, name);
      band.lift(side.subarray(next), -1);
      next += band.offsets.length;
    }
  },
};
