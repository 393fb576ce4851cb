// What to decode for a view. A page is decoded in cells of whole tiles, each at the size that the zoom calls for.
import { MAX_LEVELS } from '../codec/options.js';
import type { Rectangle } from '../image.js';
import type { Batch } from './file.js';

export interface Cell {
  key: string;
  area: Rectangle;
  /** The cell is held at 1/2^level of its size. */
  level: number;
  /** Filtered down from a finer level, not merely subsampled. A cell at level 0 is exact, and counts as such. */
  isSharp: boolean;
}

/** A cell takes in tiles until it has this edge at its level, or the next at full size. */
const CELL_EDGE = 512;
const LONGEST_CELL_EDGE = 4096;
/** The first picture has a long edge of up to so many pixels. */
const PREVIEW_EDGE = 400;
/** A smaller page is there at once without one. */
const LEAST_PREVIEWED_PIXELS = 300_000;
/** Level 1 is filtered from level 0, so a page up to this size may as well stay exact. */
const MOST_EXACT_PIXELS = 2 ** 24;

/** The cells that `view` touches, from its middle outwards. */
function cellsOf(
  { info, tileWidth, tileHeight }: Batch,
  view: Rectangle,
  level: number,
  isSharp: boolean,
): Cell[] {
  const edge = Math.min(CELL_EDGE * 2 ** level, LONGEST_CELL_EDGE);
  const [across, down] = [tileWidth, tileHeight].map((tile) => tile * Math.ceil(edge / tile));
  const [left, top] = [across * Math.floor(view.x / across), down * Math.floor(view.y / down)];
  const cells: Cell[] = [];
  for (let y = Math.max(0, top); y < Math.min(info.height, view.y + view.height); y += down) {
    for (let x = Math.max(0, left); x < Math.min(info.width, view.x + view.width); x += across) {
      const area = { x, y, width: Math.min(across, info.width - x), height: Math.min(down, info.height - y) };
      cells.push({ key: `${x} ${y} ${level} ${isSharp}`, area, level, isSharp });
    }
  }
  const remoteness = ({ area }: Cell): number =>
    Math.hypot(
      area.x - view.x + (area.width - view.width) / 2,
      area.y - view.y + (area.height - view.height) / 2,
    );
  return cells.sort((first, second) => remoteness(first) - remoteness(second));
}

/** From coarse to sharp. Each pass before the last takes at most a sixteenth of its time. */
export function passesFor(batch: Batch, view: Rectangle, scale: number): Cell[][] {
  const { width, height } = batch.info;
  const enough = Math.min(MAX_LEVELS, Math.max(0, Math.floor(-Math.log2(scale))));
  const level = enough === 1 && width * height <= MOST_EXACT_PIXELS ? 0 : enough;
  const rough = Math.min(MAX_LEVELS, Math.max(2, level + 1));
  const preview = Math.min(MAX_LEVELS, Math.ceil(Math.log2(Math.max(width, height) / PREVIEW_EDGE)));
  const coarse = new Set([Math.max(preview, rough), rough]);
  const hasPreview = batch.hasLevels && width * height >= LEAST_PREVIEWED_PIXELS;
  return [
    ...[...(hasPreview ? coarse : [])].map((coarseLevel) => cellsOf(batch, view, coarseLevel, false)),
    cellsOf(batch, view, level, true),
  ];
}
