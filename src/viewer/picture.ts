// A batch of pages: the pieces that have been decoded, and those that are on their way.
import { overlap, type Rectangle } from '../image.js';
import type { Page } from '../page.js';
import { type Cell, passesFor } from './cells.js';
import type { Batch, IwtFile } from './file.js';

export interface Piece extends Cell {
  pixels: Page;
}

/** Whether the view still has gaps, is covered, or is as sharp as it will get. */
export type Progress = 'loading' | 'coarse' | 'sharp';

export interface PictureListener {
  onPiece(): void;
  onError(error: unknown): void;
}

/** Pieces that are out of view stay until all take this much. */
const CACHE_BYTES = 2 ** 29;

const contains = (outer: Rectangle, inner: Rectangle): boolean =>
  outer.x <= inner.x &&
  outer.y <= inner.y &&
  outer.x + outer.width >= inner.x + inner.width &&
  outer.y + outer.height >= inner.y + inner.height;

/** With the canvases that they are painted on. */
const bytesOf = (frames: Piece[]): number =>
  frames.reduce((sum, { pixels }) => sum + pixels.samples.byteLength + 4 * pixels.width * pixels.height, 0);

export class Picture {
  /** For each cell, a piece of each page. The oldest cell comes first. */
  private readonly pieces = new Map<string, Piece[]>();
  private readonly running = new Map<string, AbortController>();
  private readonly failed = new Set<string>();
  private passes: Cell[][] = [[]];
  private view: Rectangle = { x: 0, y: 0, width: 0, height: 0 };

  constructor(
    private readonly file: IwtFile,
    readonly batch: Batch,
    private readonly listener: PictureListener,
  ) {}

  get progress(): Progress {
    if (this.missing(this.passes.slice(-1)).length === 0) return 'sharp';
    return this.missing(this.passes.slice(0, 1)).length === 0 ? 'coarse' : 'loading';
  }

  holds(page: number): boolean {
    return page >= this.batch.first && page < this.batch.first + this.batch.metadata.length;
  }

  /** Sets what is wanted; `load` then sees to it. */
  lookAt(view: Rectangle, scale: number): void {
    this.view = view;
    this.passes = passesFor(this.batch, view, scale);
  }

  /** In the order of drawing, the best last. */
  piecesInView(page: number): Piece[] {
    const frame = page - this.batch.first;
    const wanted = this.passes[this.passes.length - 1];
    const best = wanted.flatMap(({ key }) => this.pieces.get(key)?.[frame] ?? []);
    if (best.length === wanted.length) return best;
    const others = [...this.pieces.values()]
      .map((frames) => frames[frame])
      .filter((piece) => overlap(piece.area, this.view) && !best.includes(piece));
    return [...others.sort((first, second) => second.level - first.level), ...best];
  }

  /** Starts on what is wanted, and gives up what is not. */
  load(): void {
    const missing = this.missing(this.passes);
    for (const [key, running] of this.running) {
      if (missing.some((cell) => cell.key === key)) continue;
      running.abort();
      this.running.delete(key);
    }
    for (const cell of missing) {
      if (this.running.size < navigator.hardwareConcurrency && !this.running.has(cell.key)) this.decode(cell);
    }
  }

  close(): void {
    this.passes = [[]];
    this.load();
  }

  private missing(passes: Cell[][]): Cell[] {
    return passes.flat().filter((cell) => !this.failed.has(cell.key) && !this.has(cell));
  }

  /** A coarse cell is needless where anything as fine has been decoded. */
  private has({ key, area, level, isSharp }: Cell): boolean {
    if (this.pieces.has(key)) return true;
    return (
      !isSharp &&
      [...this.pieces.values()].some(([piece]) => piece.level <= level && contains(piece.area, area))
    );
  }

  private async decode(cell: Cell): Promise<void> {
    const { key, area, level, isSharp } = cell;
    const running = new AbortController();
    const { signal } = running;
    this.running.set(key, running);
    const fit = Math.ceil(Math.max(area.width, area.height) / 2 ** level);
    const size = isSharp && level > 0 ? { reduce: level - 1, fit } : { reduce: level };
    try {
      const pages = await this.file.decode(this.batch, { region: area, ...size, signal });
      this.pieces.set(
        key,
        pages.map((pixels) => ({ ...cell, pixels })),
      );
    } catch (error) {
      if (signal.aborted) return;
      this.failed.add(key);
      this.listener.onError(error);
    }
    if (signal.aborted) return;
    this.running.delete(key);
    this.trim();
    this.load();
    this.listener.onPiece();
  }

  private trim(): void {
    const wanted = new Set(this.passes.flat().map(({ key }) => key));
    let bytes = [...this.pieces.values()].reduce((sum, frames) => sum + bytesOf(frames), 0);
    for (const [key, frames] of this.pieces) {
      if (bytes <= CACHE_BYTES || wanted.has(key)) continue;
      this.pieces.delete(key);
      bytes -= bytesOf(frames);
    }
  }
}
