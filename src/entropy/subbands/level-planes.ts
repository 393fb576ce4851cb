import type { Plane } from '../../image.js';
import { type Kernel, STRIP_ROWS } from './kernel.js';
import { MARGIN, type Phase, type Place } from './neighborhood.js';

/** Cells in a diagonal of a strip: its own rows, and a margin of its neighbours'. */
const DIAGONAL = STRIP_ROWS + 2 * MARGIN;

/** Where sample (x, y) of a strip lies; y may reach into the margins. */
const cellOf = (x: number, y: number): number => (x + 2 * y) * DIAGONAL + y;

/**
 * The bands of one level in the kernel's memory, laid out as kernel/subbands/band.ts describes:
 * for each channel, four planes of values and three of residuals.
 */
export class LevelPlanes {
  readonly strips: number;
  readonly stripBytes: number;
  /** The address of sample (0, 0) in a plane of zeros, which the channels' planes follow. */
  private readonly zeros: number;
  private readonly cells: Float32Array;

  constructor(
    kernel: Kernel,
    private readonly width: number,
    private readonly height: number,
    private readonly channels: number,
  ) {
    this.strips = Math.ceil(this.bandHeight(0) / STRIP_ROWS);
    this.stripBytes = 4 * cellOf(this.bandWidth(0) + 2 * MARGIN, DIAGONAL);
    this.zeros = kernel.allocate((1 + 7 * channels) * this.planeBytes) + 4 * cellOf(MARGIN, MARGIN);
    this.cells = new Float32Array(kernel.memory.buffer);
  }

  private get planeBytes(): number {
    return this.strips * this.stripBytes;
  }

  bandWidth(phase: Phase): number {
    return (this.width + 1 - (phase & 1)) >> 1;
  }

  bandHeight(phase: Phase): number {
    return (this.height + 1 - (phase >> 1)) >> 1;
  }

  /** A channel that the image lacks reads as zeros. */
  values(channel: number, phase: Phase): number {
    return this.zeros + (channel < this.channels ? (1 + 7 * channel + phase) * this.planeBytes : 0);
  }

  residuals(channel: number, phase: Phase): number {
    return channel < this.channels ? this.values(channel, phase) + 3 * this.planeBytes : this.zeros;
  }

  /** Where the neighbour of sample (0, 0) of `channel` lies; zeros if there is no place. */
  tap(kind: 'values' | 'residuals', channel: number, place: Place | undefined): number {
    if (!place) return this.zeros;
    return this[kind](channel + place.channel, place.phase) + 4 * cellOf(place.dx, place.dy);
  }

  /** Copies a detail band in from an interleaved plane. */
  load(channel: number, phase: Phase, { data }: Plane): void {
    const { cells } = this;
    const width = this.bandWidth(phase);
    for (let y = 0; y < this.bandHeight(phase); y++) {
      const [row, samples] = [this.rowCell(channel, phase, y), this.rowSample(phase, y)];
      for (let x = 0; x < width; x++) cells[row + x * DIAGONAL] = data[samples + 2 * x];
    }
  }

  /** Copies a detail band out to an interleaved plane. */
  save(channel: number, phase: Phase, { data }: Plane): void {
    const { cells } = this;
    const width = this.bandWidth(phase);
    for (let y = 0; y < this.bandHeight(phase); y++) {
      const [row, samples] = [this.rowCell(channel, phase, y), this.rowSample(phase, y)];
      for (let x = 0; x < width; x++) data[samples + 2 * x] = cells[row + x * DIAGONAL];
    }
  }

  /** Sets the cells around a band, and the low band's own too, to the nearest sample of the plane's low band. */
  spreadLowBand(channel: number, phase: Phase, { data }: Plane): void {
    const { cells } = this;
    const [lastX, lastY] = [this.bandWidth(0) - 1, this.bandHeight(0) - 1];
    for (let strip = 0; strip < this.strips; strip++) {
      const top = strip * STRIP_ROWS;
      for (let y = top - MARGIN; y <= Math.min(top + STRIP_ROWS - 1, lastY) + MARGIN; y++) {
        const row = this.rowCell(channel, phase, y, strip);
        const samples = this.rowSample(0, Math.min(Math.max(y, 0), lastY));
        const skipped = phase !== 0 && y >= 0 && y < this.bandHeight(phase) ? this.bandWidth(phase) : 0;
        for (let x = skipped; x <= lastX; x++) cells[row + x * DIAGONAL] = data[samples + 2 * x];
        for (let x = 1; x <= MARGIN; x++) {
          cells[row - x * DIAGONAL] = data[samples];
          cells[row + (lastX + x) * DIAGONAL] = data[samples + 2 * lastX];
        }
      }
    }
  }

  private rowCell(channel: number, phase: Phase, y: number, strip = Math.floor(y / STRIP_ROWS)): number {
    return ((this.values(channel, phase) + strip * this.stripBytes) >> 2) + cellOf(0, y - strip * STRIP_ROWS);
  }

  private rowSample(phase: Phase, y: number): number {
    return (2 * y + (phase >> 1)) * this.width + (phase & 1);
  }
}
