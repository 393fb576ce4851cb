// Uytterhoeven and Bultheel's wavelets on grids that are hexagonal and triangular in turn. Both are held as rows:
//
//   hexagonal, as a brick wall      triangular, odd rows half a step to the right
//     r - B - r - B                   Y   b   b   Y   b   b
//     |       |                         b   Y   b   b   Y   b
//     B - r - B - r                   Y   b   b   Y   b   b
//         |       |
//
// Without its black samples the first is the second. Without its yellow ones the second is the first, transposed.
import { type Direction, inOrder } from '../../wavelet/stencil.js';
import { createRealPlane, type Decomposition, type RealPlane, type Size } from './decomposition.js';
import { transposed } from './real-lines.js';

interface Grid {
  band: string;
  /** One sample in this many becomes a detail. */
  period: number;
  /** Which one that is, in even rows and in odd ones. */
  detailAt: [number, number];
  /** The share of the neighbouring details' mean that keeps the mean of the image. */
  update: number;
  neighbours(x: number, y: number): [across: number, down: number][];
}

const HEXAGONAL: Grid = {
  band: 'black',
  period: 2,
  detailAt: [1, 0],
  update: 1 / 2,
  neighbours: (x, y) => [
    [-1, 0],
    [1, 0],
    [0, (x + y) & 1 ? -1 : 1],
  ],
};

// The paper prints 1/9 for the prediction and 1/6 for the update. Only the other way round do they keep the mean.
const TRIANGULAR: Grid = {
  band: 'yellow',
  period: 3,
  detailAt: [0, 1],
  update: 1 / 3,
  neighbours: (_, y) => [
    [-1, 0],
    [1, 0],
    [0, -1],
    [0, 1],
    [y & 1 ? 1 : -1, -1],
    [y & 1 ? 1 : -1, 1],
  ],
};

/** The distance between rows over that between columns, on a regular grid of each kind. */
export const ROW_SPACINGS: Record<string, number> = { hexagonal: Math.sqrt(3), triangular: Math.sqrt(3) / 2 };

/** A group that the right edge cuts short stays low, so that all rows split alike. */
function isDetail({ period, detailAt }: Grid, width: number, x: number, y: number): boolean {
  return x % period === detailAt[y & 1] && x < width - (width % period);
}

/** Each detail loses the mean of its low neighbours, and each low sample gains a share of that of its details. */
function lift(grid: Grid, { width, height, data }: RealPlane, direction: Direction, real: boolean): void {
  for (const ofDetails of inOrder([true, false], direction)) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (isDetail(grid, width, x, y) !== ofDetails) continue;
        let [sum, count] = [0, 0];
        for (const [across, down] of grid.neighbours(x, y)) {
          const [column, row] = [x + across, y + down];
          const isInside = column >= 0 && column < width && row >= 0 && row < height;
          if (!isInside || isDetail(grid, width, column, row) === ofDetails) continue;
          sum += data[row * width + column];
          count++;
        }
        const change = ((ofDetails ? 1 : grid.update) * sum) / (count || 1);
        data[y * width + x] +=
          (ofDetails ? -direction : direction) * (real ? change : Math.floor(change + 0.5));
      }
    }
  }
}

/** Calls `pair` with the place of each sample in the plane, its part (0 for low) and its place in that. */
function deal(
  grid: Grid,
  { width, height }: Size,
  pair: (index: number, part: number, place: number) => void,
): void {
  const filled = [0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const part = Number(isDetail(grid, width, x, y));
      pair(y * width + x, part, filled[part]++);
    }
  }
}

function split(grid: Grid, plane: RealPlane, real: boolean): RealPlane[] {
  lift(grid, plane, 1, real);
  const details = Math.floor(plane.width / grid.period);
  const parts = [plane.width - details, details].map((width) =>
    createRealPlane({ width, height: plane.height }),
  );
  deal(grid, plane, (index, part, place) => {
    parts[part].data[place] = plane.data[index];
  });
  return parts;
}

function merge(grid: Grid, parts: RealPlane[], real: boolean): RealPlane {
  const plane = createRealPlane({ width: parts[0].width + parts[1].width, height: parts[0].height });
  deal(grid, plane, (index, part, place) => {
    plane.data[index] = parts[part].data[place];
  });
  lift(grid, plane, -1, real);
  return plane;
}

/** A level is one split of each grid, and keeps a third of the samples. */
export function findHexagonal(name: string | undefined, real = false): Decomposition | undefined {
  if (name !== 'hexagonal' && name !== 'triangular') return undefined;
  const grids = name === 'hexagonal' ? [HEXAGONAL, TRIANGULAR] : [TRIANGULAR, HEXAGONAL];
  /** Transposes if an odd number of triangular splits have gone before. */
  const orientation = (level: number, stage: number): ((plane: RealPlane) => RealPlane) =>
    (level - 1 + Number(grids[stage - 1] === TRIANGULAR)) % 2 ? transposed : (same) => same;
  return {
    name,
    integer: !real,
    split(plane, level) {
      const details: Record<string, RealPlane> = {};
      let low = plane;
      for (const [stage, grid] of grids.entries()) {
        const turn = orientation(level, stage);
        [low, details[grid.band]] = split(grid, turn(low), real).map(turn);
      }
      return { low, details };
    },
    merge: ({ low, details }, _, level) =>
      grids.reduceRight((coarse, grid, stage) => {
        const turn = orientation(level, stage);
        return turn(merge(grid, [coarse, details[grid.band]].map(turn), real));
      }, low),
  };
}
