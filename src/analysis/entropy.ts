import { measureBounds } from '../base/bounds.js';
import type { Plane } from '../image.js';

export interface Summary {
  samples: number;
  /** Zero-order entropy, in bits a sample. */
  entropy: number;
  min: number;
  max: number;
}

/** Wider ranges are counted value by value, not in an array. */
const MAX_DENSE_RANGE = 2 ** 22;

/** Counts the values of one band, over any number of pages. */
export class Histogram {
  private readonly counts = new Map<number, number>();

  /** `plane` is not empty. */
  add(plane: Plane): this {
    const { least, greatest } = measureBounds(plane.data);
    const { data } = plane;
    if (greatest - least > Math.min(MAX_DENSE_RANGE, 16 * data.length)) {
      for (const value of data) this.count(value, 1);
      return this;
    }
    const dense = new Uint32Array(greatest - least + 1);
    for (let index = 0; index < data.length; index++) dense[data[index] - least]++;
    for (let bin = 0; bin < dense.length; bin++) if (dense[bin] > 0) this.count(least + bin, dense[bin]);
    return this;
  }

  summary(): Summary {
    const bins = [...this.counts].sort(([a], [b]) => a - b);
    const samples = bins.reduce((sum, [, count]) => sum + count, 0);
    const bits = bins.reduce((sum, [, count]) => sum + count * Math.log2(samples / count), 0);
    return { samples, entropy: bits / samples, min: bins[0][0], max: bins[bins.length - 1][0] };
  }

  private count(value: number, times: number): void {
    this.counts.set(value, (this.counts.get(value) ?? 0) + times);
  }
}
