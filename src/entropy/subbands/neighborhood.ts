// Which coded samples a band's model looks at. Places are given in the level's interleaved plane.
import { MARGIN } from './layout.js';
import type { ContextTap, Direction, Pool, Reach } from './models.js';

/** Bit 0 is a sample's column parity and bit 1 its row parity: LL, HL, LH, HH. */
export type Phase = 0 | 1 | 2 | 3;

/** The detail bands in coding order. */
export const DETAIL_PHASES: readonly Phase[] = [1, 2, 3];

/** A sample relative to the one being coded: `channel`, `dx` and `dy` are offsets, the last two within a band. */
export interface Place {
  channel: number;
  phase: Phase;
  dx: number;
  dy: number;
  /** Squared, in the interleaved plane. */
  distance: number;
}

export interface Neighborhood {
  /** Each is the average of its 2 or 4 places, or zero if it has none. The first is the base of the prediction. */
  centers: Place[][];
  values: { place: Place; center: number }[];
  residuals: Place[];
  /** Of values, each a list of pairs; or of residuals, each paired with nothing, which reads as 0. */
  pools: { kind: 'values' | 'residuals'; places: (Place | undefined)[] }[];
  /** A place that is not yet known reads as 0. */
  contexts: (Place | undefined)[][];
}

function isKnown({ channel, phase, dx, dy }: Place, coded: Phase): boolean {
  if (phase !== coded) return phase < coded;
  return channel < 0 || (channel === 0 && dy <= 0 && dx + 2 * dy < 0);
}

const knownLists = new Map<number, Place[]>();

/** The known samples of one channel, nearest first, then in raster order. */
function knownPlaces(channel: number, coded: Phase): Place[] {
  const key = 4 * channel + coded;
  const places = knownLists.get(key) ?? listKnownPlaces(channel, coded);
  knownLists.set(key, places);
  return places;
}

function listKnownPlaces(channel: number, coded: Phase): Place[] {
  const places: Place[] = [];
  const radius = 2 * MARGIN - 1;
  for (let down = -radius; down <= radius; down++) {
    for (let across = -radius; across <= radius; across++) {
      const [column, row] = [(coded & 1) + across, (coded >> 1) + down];
      const phase = ((column & 1) | ((row & 1) << 1)) as Phase;
      const place = { channel, phase, dx: column >> 1, dy: row >> 1, distance: across ** 2 + down ** 2 };
      if (isKnown(place, coded)) places.push(place);
    }
  }
  return places.sort((a, b) => a.distance - b.distance);
}

function nearestRing(places: Place[]): Place[] {
  return places.filter((place) => place.distance === places[0].distance);
}

const STEPS: Record<Direction, [across: number, down: number]> = {
  across: [1, 0],
  down: [0, 1],
  falling: [1, 1],
  rising: [-1, 1],
};

/** Each known place with the next known one in a direction, at most two steps on; the nearest pairs first. */
function pairsAlong(known: Place[], direction: Direction): Place[][] {
  const [across, down] = STEPS[direction];
  // Columns differ by less than 32, so this numbers the places.
  const indexOf = ({ phase, dx, dy }: Place): number => 2 * dx + (phase & 1) + 32 * (2 * dy + (phase >> 1));
  const byIndex = new Map(known.map((place) => [indexOf(place), place]));
  const step = across + 32 * down;
  return known
    .flatMap((place) => {
      const next = byIndex.get(indexOf(place) + step) ?? byIndex.get(indexOf(place) + 2 * step);
      return next ? [[place, next]] : [];
    })
    .sort(([a, b], [c, d]) => a.distance + b.distance - c.distance - d.distance);
}

function findPool([of, channel, from, to]: Pool, coded: Phase): Neighborhood['pools'][number] {
  const known = knownPlaces(channel, coded);
  if (of !== 'residuals') return { kind: 'values', places: pairsAlong(known, of).slice(from, to).flat() };
  const details = known.filter(({ phase }) => phase !== 0);
  return {
    kind: of,
    places: Array.from({ length: to - from }, (_, index) => [details[from + index], undefined]).flat(),
  };
}

function findContextTap([channel, neighbor]: ContextTap, coded: Phase): Place | undefined {
  const pixel = knownPlaces(0, coded)[neighbor - 1] ?? { phase: coded, dx: 0, dy: 0, distance: 0 };
  const place = { ...pixel, channel };
  return isKnown(place, coded) ? place : undefined;
}

/**
 * In an `interpolating` level all bands hold samples of the image, and each is taken relative to a local average.
 * In a lifted one only the low band does, and the details are taken as they are.
 */
export function findNeighborhood(reach: Reach, coded: Phase, interpolating: boolean): Neighborhood {
  const channels = [
    { channel: 0, counts: reach.own },
    ...reach.earlier.map((counts, index) => ({ channel: index - reach.earlier.length, counts })),
    ...reach.later.map((counts, index) => ({ channel: index + 1, counts })),
  ];
  const neighborhood: Neighborhood = {
    centers: interpolating ? [] : [[]],
    values: [],
    residuals: [],
    pools: (reach.pools ?? []).map((pool) => findPool(pool, coded)),
    contexts: (reach.contexts ?? []).map((taps) => taps.map((tap) => findContextTap(tap, coded))),
  };
  for (const { channel, counts } of channels) {
    const known = knownPlaces(channel, coded);
    const around = known.filter((place) => (interpolating ? place.distance > 0 : place.phase === 0));
    const center = neighborhood.centers.push(nearestRing(around)) - 1;
    for (const place of known.slice(0, counts[0])) {
      neighborhood.values.push({ place, center: interpolating || place.phase === 0 ? center : 0 });
    }
    neighborhood.residuals.push(...known.filter((place) => place.phase !== 0).slice(0, counts[1]));
  }
  neighborhood.values.sort((a, b) => a.place.distance - b.place.distance);
  return neighborhood;
}
