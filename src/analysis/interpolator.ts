// The details of the `adaptive` bank as a transform alone would leave them: each band less a least-squares
// interpolation from the bands before it. The codec also predicts from a band's own past and from other channels.
import { Matrix, solve } from 'ml-matrix';
import type { Plane } from '../image.js';
import { mirror } from '../wavelet/extension.js';
import { BAND_NAMES, type BandName, bandOrigin, pickBand, type RealPlane } from './bands.js';

/** Neighbours are up to this many steps away, counted along the axes. */
const REACH = 3;
const FITTED_SAMPLES = 2048;
/** Keeps the equations solvable where the image is flat. */
const RIDGE = 1;

/** The plane with a mirrored margin, so that no neighbour needs a test. */
function padded({ width, height, data }: Plane): Int32Array {
  const stride = width + 2 * REACH;
  const columns = Int32Array.from({ length: stride }, (_, x) => mirror(x - REACH, width));
  const result = new Int32Array(stride * (height + 2 * REACH));
  for (let y = 0; y < height + 2 * REACH; y++) {
    const start = mirror(y - REACH, height) * width;
    for (let x = 0; x < stride; x++) result[y * stride + x] = data[start + columns[x]];
  }
  return result;
}

/** The offsets of the samples of earlier bands around one of this band, nearest first. */
function neighbours(name: BandName, stride: number): Int32Array {
  const { column, row } = bandOrigin(name);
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
function fitWeights(data: Int32Array, offsets: Int32Array, targets: number[]): Float64Array {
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

export function interpolationResiduals(level: Plane, name: BandName): RealPlane {
  const band = pickBand(level, name);
  if (band.data.length === 0) return band;
  const data = padded(level);
  const stride = level.width + 2 * REACH;
  const { column, row } = bandOrigin(name);
  const position = (index: number): number =>
    (2 * Math.floor(index / band.width) + row + REACH) * stride + 2 * (index % band.width) + column + REACH;

  const offsets = neighbours(name, stride);
  const spacing = Math.floor(band.data.length / FITTED_SAMPLES) | 1;
  const fitted = Array.from({ length: Math.ceil(band.data.length / spacing) }, (_, n) =>
    position(n * spacing),
  );
  const weights = fitWeights(data, offsets, fitted);
  for (let index = 0; index < band.data.length; index++) {
    const target = position(index);
    let prediction = 0;
    for (let tap = 0; tap < offsets.length; tap++) prediction += weights[tap] * data[target + offsets[tap]];
    band.data[index] -= prediction;
  }
  return band;
}
