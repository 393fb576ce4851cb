// Finds exact repeats at any distance along a few rows and columns: tilings, copies and regular patterns.
import type { Raster } from '../../image.js';

/** Of each direction. */
const LINES = 4;
/** A window is the last 16 steps along a line. With fewer changes than this, it may recur by chance. */
const LEAST_CHANGES = 10;
/** Keeps a few windows from standing for the raster. */
const PRIOR_WINDOWS = 50;
const TABLE_BITS = 14;

/** Of the windows with detail, the share whose steps occurred before. */
export function repeatedShare({ width, height, channels, samples }: Raster): number {
  const seen = new Int32Array(1 << TABLE_BITS);
  let [windows, repeats] = [PRIOR_WINDOWS, 0];

  function scan(start: number, stride: number, length: number): void {
    const end = start + length * stride;
    for (let at = start + stride, hash = 0, changed = 0, changes = 0; at < end; at += stride) {
      const step = samples[at] - samples[at - stride];
      hash = ((hash << 2) + Math.imul(step, 0x9e3779b1)) | 0;
      changed = (changed << 1) | (step === 0 ? 0 : 1);
      changes += (changed & 1) - ((changed >> 16) & 1);
      if (changes < LEAST_CHANGES) continue;
      const slot = Math.imul(hash, 0x85ebca6b) >>> (32 - TABLE_BITS);
      windows++;
      if (seen[slot] === hash) repeats++;
      seen[slot] = hash;
    }
  }

  const down = width * channels;
  for (let line = 0; line < LINES; line++) {
    const [share, channel] = [(line + 0.5) / LINES, line % channels];
    if (line < height) scan(Math.floor(share * Math.max(height, LINES)) * down + channel, channels, width);
    if (line < width) scan(Math.floor(share * Math.max(width, LINES)) * channels + channel, down, height);
  }
  return repeats / windows;
}
