// A sparse look at how well neighbours predict samples, on which the encoder's choices rest.

const PROBES = 4096;
const GOLDEN_RATIO = 0.6180339887498949;

/** Indices from `start` up to `end`, evenly spread but in step with no row length. */
export function spreadIndices(start: number, end: number, most = PROBES): number[] {
  const length = Math.max(0, Math.min(most, end - start));
  const gap = (end - start) / length;
  return Array.from(
    { length },
    (_, probe) => start + Math.floor(gap * (probe + ((probe * GOLDEN_RATIO) % 1))),
  );
}

/** Samples less those to their left and above, plus the one above left. A lone row has only the first of these. */
export function probeResiduals(
  length: number,
  { channels, rowLength }: { channels: number; rowLength: number },
  valuesAt: (indices: number[]) => ArrayLike<number>,
): Float64Array {
  const up = length > 2 * rowLength ? rowLength : channels;
  const indices = spreadIndices(up + channels, length);
  const [here, left, above, corner] = [0, channels, up, up + channels].map((back) =>
    valuesAt(indices.map((index) => index - back)),
  );
  return Float64Array.from(indices, (_, probe) => here[probe] - left[probe] - above[probe] + corner[probe]);
}
