// Stoffel's example of lifting without subsampling: the low-pass [1, 2, 1] / 4 and its complement. The bands of a
// level sum to the plane.
import { mirror } from '../../wavelet/extension.js';
import { type Decomposition, type RealPlane, toReal } from './decomposition.js';

/** The low-pass, with its outer taps this far from the middle one. */
function smoothed({ width, height, data }: RealPlane, across: number, down: number): Float64Array {
  const result = new Float64Array(data.length);
  const columns = (side: number): Int32Array =>
    Int32Array.from({ length: width }, (_, x) => mirror(x + side * across, width));
  const [left, right] = [columns(-1), columns(1)];
  for (let y = 0; y < height; y++) {
    const [above, below] = [mirror(y - down, height) * width, mirror(y + down, height) * width];
    for (let x = 0; x < width; x++) {
      result[y * width + x] = (data[above + left[x]] + 2 * data[y * width + x] + data[below + right[x]]) / 4;
    }
  }
  return result;
}

/** Both channels start as the signal: the detail loses the smoothed signal, then the smooth one loses the detail. */
function split(plane: RealPlane, across: number, down: number): [smooth: RealPlane, detail: RealPlane] {
  const smooth = smoothed(plane, across, down);
  const detail = plane.data.map((value, index) => value - smooth[index]);
  return [
    { ...plane, data: smooth },
    { ...plane, data: detail },
  ];
}

/** Undoing the two steps leaves the signal in both channels, and their mean is taken. */
function merge(smooth: RealPlane, detail: RealPlane, across: number, down: number): RealPlane {
  const plane = toReal(smooth);
  const { data } = plane;
  for (let index = 0; index < data.length; index++) data[index] += detail.data[index];
  const lifted = smoothed(plane, across, down);
  for (let index = 0; index < data.length; index++)
    data[index] = (data[index] + detail.data[index] + lifted[index]) / 2;
  return plane;
}

export const STOFFEL: Decomposition = {
  name: 'undecimated',
  integer: false,
  redundant: true,
  split(plane, level) {
    const spacing = 2 ** (level - 1);
    const [smooth, detail] = split(plane, spacing, 0);
    const [low, LH] = split(smooth, 0, spacing);
    const [HL, HH] = split(detail, 0, spacing);
    return { low, details: { HL, LH, HH } };
  },
  merge({ low, details: { HL, LH, HH } }, _, level) {
    const spacing = 2 ** (level - 1);
    return merge(merge(low, LH, 0, spacing), merge(HL, HH, 0, spacing), spacing, 0);
  },
};
