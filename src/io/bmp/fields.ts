import { allocateSamples, type ImageInfo, type Samples } from '../../image.js';
import { invalidBmp } from './header.js';

/** The channels of pixels that are words of 16, 24 or 32 bits, each channel under a mask. */
export class BitFields {
  /** Bits in each channel. */
  readonly widths: number[];
  readonly kind: Pick<ImageInfo, 'layout' | 'maxValue'>;
  /** Bits in a sample. A narrower field is widened by repeating it, which loses nothing. */
  readonly depth: number;
  private readonly shifts: number[];
  private readonly tables: Uint16Array[];

  constructor(
    masks: readonly number[],
    private readonly pixelBytes: number,
  ) {
    const used = masks[3] === 0 ? masks.slice(0, 3) : masks;
    this.shifts = used.map((mask) => 31 - Math.clz32(mask & -mask));
    this.widths = used.map((mask, channel) => Math.log2((mask >>> this.shifts[channel]) + 1));
    const isValid = (width: number, channel: number): boolean =>
      Number.isInteger(width) && width >= 1 && width <= 16 && used[channel] < 256 ** pixelBytes;
    if (!this.widths.every(isValid)) throw invalidBmp('a colour mask is empty, too wide or has a gap');
    this.depth = Math.max(...this.widths) > 8 ? 16 : 8;
    this.kind = { layout: used.length === 4 ? 'rgba' : 'rgb', maxValue: 2 ** this.depth - 1 };
    this.tables = this.widths.map((width) => wideningTable(width, this.depth));
  }

  unpack(bytes: Uint8Array): Samples {
    const { pixelBytes, shifts, tables } = this;
    const channels = shifts.length;
    const samples = allocateSamples(this.kind.maxValue, (bytes.length / pixelBytes) * channels);
    for (let at = 0, to = 0; at < bytes.length; at += pixelBytes) {
      const word = wordAt(bytes, at, pixelBytes);
      for (let channel = 0; channel < channels; channel++)
        samples[to++] = tables[channel][(word >>> shifts[channel]) & (tables[channel].length - 1)];
    }
    return samples;
  }
}

export function wordAt(bytes: Uint8Array, at: number, length: number): number {
  let word = 0;
  for (let index = 0; index < length; index++) word |= bytes[at + index] << (8 * index);
  return word;
}

function wideningTable(width: number, depth: number): Uint16Array {
  return Uint16Array.from({ length: 2 ** width }, (_, value) => {
    let widened = value << (depth - width);
    for (let filled = width; filled < depth; filled *= 2) widened |= widened >> filled;
    return widened;
  });
}
