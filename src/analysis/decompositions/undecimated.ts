// Any dyadic transform without subsampling: it runs on both phases of each axis, and the inverse is the mean of what
// each gives back (Claypoole, Baraniuk and Nowak). For a linear bank that is Stoffel's lifting of two whole copies.
import { createRealPlane, type Decomposition, type RealPlane, type Size } from './decomposition.js';
import { addToGrid, BAND_NAMES, type BandName, bandGrid, type Grid, gridSize, takeGrid } from './dyadic.js';

/** The planes that a level splits. Those of a shifted phase start one sample later, so they need no new border rule. */
function* phases({ width, height }: Size, level: number): Generator<Grid> {
  const step = 2 ** (level - 1);
  for (let row = 0; row < Math.min(2 * step, height); row++) {
    for (let column = 0; column < Math.min(2 * step, width); column++) yield { column, row, step };
  }
}

/** Where one phase's coefficients of a band lie: each at the sample that it replaced. */
function placeOf({ column, row, step }: Grid, name: BandName): Grid {
  const offset = bandGrid(name);
  return { column: column + offset.column * step, row: row + offset.row * step, step: 2 * step };
}

/** A band stays empty if no phase has it. */
function createBand(size: Size, level: number, name: BandName): RealPlane {
  const first = gridSize(size, placeOf({ column: 0, row: 0, step: 2 ** (level - 1) }, name));
  return createRealPlane(first.width * first.height > 0 ? size : { width: 0, height: 0 });
}

/** Each phase's side information follows its length. */
function joinSides(sides: (Float64Array | undefined)[]): Float64Array | undefined {
  if (!sides.some((side) => side?.length)) return undefined;
  return Float64Array.from(sides.flatMap((side = new Float64Array(0)) => [side.length, ...side]));
}

/** `inner` has the bands HL, LH and HH. */
export function undecimated(inner: Decomposition): Decomposition {
  return {
    name: inner.name,
    integer: inner.integer,
    redundant: true,
    split(plane, level) {
      const bands = BAND_NAMES.map((name) => createBand(plane, level, name));
      const sides = Array.from(phases(plane, level), (phase) => {
        const { low, details, side } = inner.split(takeGrid(plane, phase), level);
        for (const [index, name] of BAND_NAMES.entries())
          addToGrid(bands[index], placeOf(phase, name), details[name] ?? low);
        return side;
      });
      const [low, HL, LH, HH] = bands;
      return { low, details: { HL, LH, HH }, side: joinSides(sides) };
    },
    merge({ low: lows, details, side: sides = new Float64Array(0) }, size, level) {
      const plane = createRealPlane(size);
      let next = 0;
      for (const phase of phases(size, level)) {
        const [low, HL, LH, HH] = BAND_NAMES.map((name) =>
          takeGrid(details[name] ?? lows, placeOf(phase, name)),
        );
        const side = sides.subarray(next + 1, next + 1 + (sides[next] ?? 0));
        next += 1 + side.length;
        const split = { low, details: { HL, LH, HH }, side };
        addToGrid(plane, phase, inner.merge(split, gridSize(size, phase), level));
      }
      average(plane, 2 ** (level - 1));
      return plane;
    },
  };
}

/** Along each axis two phases hold a sample, unless it comes before the shifted one starts. */
function average({ width, height, data }: RealPlane, step: number): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data[y * width + x] /= (x < step ? 1 : 2) * (y < step ? 1 : 2);
  }
}
