export interface Summary {
  /** Zero-order entropy, in bits a sample. */
  entropy: number;
  min: number;
  max: number;
}

/** `values` is not empty. */
export function summarize(values: Int32Array): Summary {
  let [min, max] = [values[0], values[0]];
  for (let index = 1; index < values.length; index++) {
    if (values[index] < min) min = values[index];
    if (values[index] > max) max = values[index];
  }
  const counts = new Uint32Array(max - min + 1);
  for (let index = 0; index < values.length; index++) counts[values[index] - min]++;
  let bits = 0;
  for (let bin = 0; bin < counts.length; bin++) {
    if (counts[bin] > 0) bits += counts[bin] * Math.log2(values.length / counts[bin]);
  }
  return { entropy: bits / values.length, min, max };
}
