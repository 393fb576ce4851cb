import type { Warn } from './format.js';
import type { Seekable } from './seekable.js';

/** Writers reserve room in zeros. A longer run is more likely to be something, such as a black image. */
const MAX_PADDING = 2 ** 16;

export interface Range {
  start: number;
  end: number;
}

/** Tracks which bytes of a file a reader has carried over, so that none is dropped in silence. */
export class Coverage {
  private readonly ranges: Range[] = [];

  constructor(private readonly file: Seekable) {}

  /** Marks bytes as kept, as mere structure, or as named in a warning of their own. Ranges may overlap. */
  carry(start: number, length: number): void {
    const last = this.ranges.at(-1);
    if (last?.end === start) last.end += length;
    else if (length > 0) this.ranges.push({ start, end: start + length });
  }

  /** What is left, in order and without padding. */
  gaps(): Range[] {
    return this.rest().filter((gap) => !this.isPadding(gap));
  }

  /** All that is left, in order. */
  rest(): Range[] {
    const { size } = this.file;
    const gaps: Range[] = [];
    let covered = 0;
    for (const { start, end } of [
      ...this.ranges.toSorted((a, b) => a.start - b.start),
      { start: size, end: size },
    ]) {
      if (covered < Math.min(start, size)) gaps.push({ start: covered, end: Math.min(start, size) });
      covered = Math.max(covered, end);
    }
    return gaps;
  }

  /** One warning for all the gaps, if there are any. */
  warnOfGaps(warn?: Warn): void {
    const gaps = this.gaps();
    if (gaps.length === 0) return;
    const bytes = gaps.reduce((sum, { start, end }) => sum + end - start, 0);
    const [{ start, end }] = gaps;
    const places =
      gaps.length > 1 ? `in ${gaps.length} places from offset ${start} on` : `at offset ${start}`;
    warnOfDropped(bytes, end === this.file.size ? 'after the image' : places, warn);
  }

  private isPadding({ start, end }: Range): boolean {
    const alignsWord = end - start === 1 && end % 2 === 0 && end < this.file.size;
    if (alignsWord) return true;
    return end - start < MAX_PADDING && this.file.readAt(start, end - start).every((byte) => byte === 0);
  }
}

/** The warning for bytes that a reader passes over, if there are any. `place` is like "after the image". */
export function warnOfDropped(bytes: number, place: string, warn?: Warn): void {
  if (bytes > 0) warn?.(bytes === 1 ? `1 byte ${place} is not kept` : `${bytes} bytes ${place} are not kept`);
}
