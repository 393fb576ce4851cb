import type { Plane } from '../../image.js';
import { type Kernel, STRIP_ROWS } from './kernel.js';
import { MARGIN, type Phase, type Place } from './neighborhood.js';

/** Cells in a diagonal of a strip: its own rows, and a margin of its neighbours'. */
const DIAGONAL = STRIP_ROWS + 2 * MARGIN;

/** Where sample (x, y) of a strip lies; y may reach into the margins. */
const cellOf = (x: number, y: number): number => (x + 2 * y) * DIAGONAL + y;

type Kind = 'values' | 'residuals';

const planeOf = (kind: Kind, channel: number, phase: Phase): number =>
  1 + 7 * channel + phase + (kind === 'values' ? 0 : 3);

/** Where a neighbour of sample (0, 0) lies, in a level of any size. `offset` is in bytes. */
export interface Tap {
  plane: number;
  offset: number;
}

/** Without a place, or in a channel that the image lacks, it reads zeros. */
export function tapAt(kind: Kind, channel: number, channels: number, place: Place | undefined): Tap {
  if (!place || channel + place.channel >= channels) return { plane: 0, offset: 0 };
  return {
    plane: planeOf(kind, channel + place.channel, place.phase),
    offset: 4 * cellOf(place.dx, place.dy),
  };
}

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
    channels: number,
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

  values(channel: number, phase: Phase): number {
    return this.zeros + planeOf('values', channel, phase) * this.planeBytes;
  }

  residuals(channel: number, phase: Phase): number {
    return this.zeros + planeOf('residuals', channel, phase) * this.planeBytes;
  }

  /** Writes each tap's address to `table`. */
  locate(taps: Tap[], table: Int32Array): void {
    const { zeros, planeBytes } = this;
    for (let index = 0; index < taps.length; index++)
      table[index] = zeros + taps[index].plane * planeBytes + taps[index].offset;
  }

  /** Copies a detail band in from an interleaved plane. */
  load(channel: number, phase: Phase, plane: Plane): void {
    this.copyBand(loadRow, channel, phase, plane);
  }

  /** Copies a detail band out to an interleaved plane. */
  save(channel: number, phase: Phase, plane: Plane): void {
    this.copyBand(saveRow, channel, phase, plane);
  }

  /** Sets the cells around a band, and the low band's own too, to the nearest sample of the plane's low band. */
  spreadLowBand(channel: number, phase: Phase, { data }: Plane): void {
    const { cells } = this;
    const origin = this.values(channel, phase);
    const [width, lastY] = [this.bandWidth(0), this.bandHeight(0) - 1];
    const [ownWidth, ownHeight] = [phase === 0 ? 0 : this.bandWidth(phase), this.bandHeight(phase)];
    for (let strip = 0; strip < this.strips; strip++) {
      const top = strip * STRIP_ROWS;
      for (let y = top - MARGIN; y <= Math.min(top + STRIP_ROWS - 1, lastY) + MARGIN; y++) {
        const row = this.rowCell(origin, y, strip);
        const samples = this.rowSample(0, Math.min(Math.max(y, 0), lastY));
        const skipped = y >= 0 && y < ownHeight ? ownWidth : 0;
        loadRow(cells, row + skipped * DIAGONAL, data, samples + 2 * skipped, width - skipped);
        fillMargin(cells, row - MARGIN * DIAGONAL, data[samples]);
        fillMargin(cells, row + width * DIAGONAL, data[samples + 2 * (width - 1)]);
      }
    }
  }

  private copyBand(copyRow: typeof loadRow, channel: number, phase: Phase, { data }: Plane): void {
    const origin = this.values(channel, phase);
    const [width, height] = [this.bandWidth(phase), this.bandHeight(phase)];
    for (let y = 0; y < height; y++)
      copyRow(this.cells, this.rowCell(origin, y), data, this.rowSample(phase, y), width);
  }

  private rowCell(origin: number, y: number, strip = Math.floor(y / STRIP_ROWS)): number {
    return ((origin + strip * this.stripBytes) >> 2) + cellOf(0, y - strip * STRIP_ROWS);
  }

  private rowSample(phase: Phase, y: number): number {
    return (2 * y + (phase >> 1)) * this.width + (phase & 1);
  }
}

// Loops this small are compiled at once; inside the methods above they would run slowly for the first tiles.

function loadRow(cells: Float32Array, cell: number, data: Int32Array, sample: number, count: number): void {
  for (let x = 0; x < count; x++) cells[cell + x * DIAGONAL] = data[sample + 2 * x];
}

function saveRow(cells: Float32Array, cell: number, data: Int32Array, sample: number, count: number): void {
  for (let x = 0; x < count; x++) data[sample + 2 * x] = cells[cell + x * DIAGONAL];
}

function fillMargin(cells: Float32Array, cell: number, value: number): void {
  for (let x = 0; x < MARGIN; x++) cells[cell + x * DIAGONAL] = value;
}
