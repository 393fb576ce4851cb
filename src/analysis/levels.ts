// A decomposition over several levels.
import {
  type Decomposition,
  type RealPlane,
  type Size,
  type Split,
  toReal,
} from './decompositions/decomposition.js';

/** The details of a plane of this size. */
export type Level = Size & Omit<Split, 'low'>;

export interface Pyramid {
  /** Finest first. */
  levels: Level[];
  low: RealPlane;
}

export interface Band {
  /** 1 is the finest. LL has the number of the coarsest level. */
  level: number;
  name: string;
  plane: RealPlane;
}

export const LOW_BAND = 'LL';

export function analyze(
  decomposition: Decomposition,
  plane: Size & { data: ArrayLike<number> },
  levelCount: number,
): Pyramid {
  const levels: Level[] = [];
  let low = toReal(plane);
  for (let level = 1; level <= levelCount; level++) {
    const { low: next, ...rest } = decomposition.split(low, level);
    levels.push({ width: low.width, height: low.height, ...rest });
    low = next;
  }
  return { levels, low };
}

export function synthesize(decomposition: Decomposition, { levels, low: coarsest }: Pyramid): RealPlane {
  return levels.reduceRight(
    (low, level, index) => decomposition.merge({ ...level, low }, level, index + 1),
    toReal(coarsest),
  );
}

/** The detail bands that are not empty, finest first. They share the pyramid's planes. */
export function detailBands({ levels }: Pyramid): Band[] {
  return levels
    .flatMap(({ details }, index) =>
      Object.entries(details).map(([name, plane]) => ({ level: index + 1, name, plane })),
    )
    .filter(({ plane }) => plane.data.length > 0);
}

/** The details, and LL last. */
export function bandsOf(pyramid: Pyramid): Band[] {
  return [...detailBands(pyramid), { level: pyramid.levels.length, name: LOW_BAND, plane: pyramid.low }];
}

/** A pyramid of the same shape and side information. `band` is the plane's place in `bandsOf`. */
export function mapBands(
  { levels, low }: Pyramid,
  change: (plane: RealPlane, band: number) => RealPlane,
): Pyramid {
  let band = 0;
  const mapLevel = (level: Level): Level => {
    const entries = Object.entries(level.details);
    const changed = entries.map(([name, plane]) => [
      name,
      plane.data.length > 0 ? change(plane, band++) : plane,
    ]);
    return { ...level, details: Object.fromEntries(changed) };
  };
  return { levels: levels.map(mapLevel), low: change(low, band) };
}
