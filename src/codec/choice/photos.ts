// Finds what may be photographs inside a page: rectangles rich in textured blocks, trimmed to the pixel.
import { overlap, type Raster, type Rectangle } from '../../image.js';
import { BLOCK_EDGE, colorAt, type Look, lookAt } from './blocks.js';

const MAX_PHOTOS = 64;
/** One block stands for a cell. Cells grow on large pages, which bounds the search. */
const LEAST_CELL_EDGE = 16;
const MOST_CELLS = 80 * 80;
const SCORES: Readonly<Record<Look, number>> = { textured: 4, smooth: 0, plain: -2, drawn: -8, repeated: -8 };
/** A photograph must score as this many textured pixels do, to pay for a patch and its learning. */
const LEAST_PIXELS = 128 * 128;
const TAKEN = -1e6;

interface Grid {
  edge: number;
  columns: number;
  rows: number;
  scores: Float64Array;
}

/** Disjoint rectangles, the best first. */
export function findPhotos(raster: Raster): Rectangle[] {
  const grid = scoreCells(raster);
  const photos: Rectangle[] = [];
  for (let attempt = 0; attempt < MAX_PHOTOS; attempt++) {
    const { area, score } = bestArea(grid);
    if (score * grid.edge ** 2 < SCORES.textured * LEAST_PIXELS) break;
    take(grid, area);
    const photo = fitEdges(raster, area, grid.edge, photos);
    photos.push(photo);
    take(grid, photo);
  }
  return photos;
}

function scoreCells(raster: Raster): Grid {
  const { width, height } = raster;
  const edge = Math.max(LEAST_CELL_EDGE, Math.ceil(Math.sqrt((width * height) / MOST_CELLS)));
  const columns = Math.floor(width / edge);
  const rows = Math.floor(height / edge);
  const inset = (edge - BLOCK_EDGE) >> 1;
  const scores = new Float64Array(columns * rows).map((_, cell) => {
    const look = lookAt(raster, (cell % columns) * edge + inset, Math.floor(cell / columns) * edge + inset);
    return SCORES[look];
  });
  return { edge, columns, rows, scores };
}

/** The rectangle of cells with the highest total, in pixels (Kadane's algorithm over each band of rows). */
function bestArea({ edge, columns, rows, scores }: Grid): { area: Rectangle; score: number } {
  let area = { x: 0, y: 0, width: 0, height: 0 };
  let score = 0;
  const sums = new Float64Array(columns);
  for (let top = 0; top < rows; top++) {
    sums.fill(0);
    for (let bottom = top, bandBest = 1; bottom < rows && bandBest > 0; bottom++) {
      bandBest = 0;
      for (let column = 0, left = 0, run = 0; column < columns; column++) {
        sums[column] += scores[bottom * columns + column];
        if (run <= 0) left = column;
        run = Math.max(run, 0) + sums[column];
        bandBest = Math.max(bandBest, run);
        if (run <= score) continue;
        score = run;
        area = {
          x: left * edge,
          y: top * edge,
          width: (column + 1 - left) * edge,
          height: (bottom + 1 - top) * edge,
        };
      }
    }
  }
  return { area, score };
}

function take({ edge, columns, rows, scores }: Grid, { x, y, width, height }: Rectangle): void {
  const right = Math.min(Math.ceil((x + width) / edge), columns);
  for (let row = Math.floor(y / edge); row < Math.min((y + height) / edge, rows); row++) {
    scores.fill(TAKEN, row * columns + Math.floor(x / edge), row * columns + right);
  }
}

/** Each side of a rectangle, as the rectangle with that side moved outwards and the line of pixels along it. */
const SIDES: { move(area: Rectangle, by: number): Rectangle; line(area: Rectangle): Rectangle }[] = [
  {
    move: (area, by) => ({ ...area, x: area.x - by, width: area.width + by }),
    line: (area) => ({ ...area, width: 1 }),
  },
  {
    move: (area, by) => ({ ...area, width: area.width + by }),
    line: (area) => ({ ...area, x: area.x + area.width - 1, width: 1 }),
  },
  {
    move: (area, by) => ({ ...area, y: area.y - by, height: area.height + by }),
    line: (area) => ({ ...area, height: 1 }),
  },
  {
    move: (area, by) => ({ ...area, height: area.height + by }),
    line: (area) => ({ ...area, y: area.y + area.height - 1, height: 1 }),
  },
];

/** Moves each side in past the page's flat lines, then out over the photograph's, by under two cells. */
function fitEdges(raster: Raster, rough: Rectangle, edge: number, others: Rectangle[]): Rectangle {
  const isFree = (area: Rectangle): boolean =>
    Math.min(area.x, area.y, raster.width - area.x - area.width, raster.height - area.y - area.height) >= 0 &&
    !others.some((other) => overlap(area, other));
  let area = rough;
  for (const { move, line } of SIDES) {
    for (let step = 1; step < edge / 2 && !isGrainy(raster, line(area)); step++) area = move(area, -1);
    for (let step = 1; step < 2 * edge; step++) {
      const grown = move(area, 1);
      if (!isFree(grown) || !isGrainy(raster, line(grown))) break;
      area = grown;
    }
  }
  return area;
}

/** Whether the colour changes at over half of the steps along a row or column. */
function isGrainy(raster: Raster, { x, y, width, height }: Rectangle): boolean {
  const length = width * height;
  let changes = 0;
  for (let step = 1, last = colorAt(raster, x, y); step < length; step++) {
    const color = width > 1 ? colorAt(raster, x + step, y) : colorAt(raster, x, y + step);
    if (color !== last) changes++;
    last = color;
  }
  return 2 * changes > length;
}
