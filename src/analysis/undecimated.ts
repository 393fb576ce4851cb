// Lifting without subsampling, after Stoffel, with the low-pass [1, 2, 1] / 4 and its complement. Every band is as
// large as the image, so the result does not depend on where the grid starts, and is no way to compress.
import { mirror } from '../wavelet/extension.js';
import type { BandName, RealPlane } from './bands.js';

/** Both channels start as the signal: the detail loses the smoothed signal, then the smooth one loses the detail. */
function split(plane: RealPlane, across: number, down: number): [smooth: RealPlane, detail: RealPlane] {
  const { width, height, data } = plane;
  const [smooth, detail] = [data.slice(), data.slice()];
  const columns = (side: number): Int32Array =>
    Int32Array.from({ length: width }, (_, x) => mirror(x + side * across, width));
  const [left, right] = [columns(-1), columns(1)];
  for (let y = 0; y < height; y++) {
    const [above, below] = [mirror(y - down, height) * width, mirror(y + down, height) * width];
    for (let x = 0; x < width; x++) {
      const index = y * width + x;
      detail[index] -= (data[above + left[x]] + 2 * data[index] + data[below + right[x]]) / 4;
      smooth[index] -= detail[index];
    }
  }
  return [
    { width, height, data: smooth },
    { width, height, data: detail },
  ];
}

/** The four bands of a level, whose taps are 2^(level - 1) apart. Their sum is the plane. */
export function undecimatedLevel(plane: RealPlane, level: number): Record<BandName, RealPlane> {
  const spacing = 2 ** (level - 1);
  const [smooth, detail] = split(plane, spacing, 0);
  const [LL, LH] = split(smooth, 0, spacing);
  const [HL, HH] = split(detail, 0, spacing);
  return { LL, HL, LH, HH };
}
