// Which coded samples a band's model looks at. Places are given in the level's interleaved plane.
import type { Reach } from './models.js';

/** Bit 0 is a sample's column parity and bit 1 its row parity: LL, HL, LH, HH. */
export type Phase = 0 | 1 | 2 | 3;

/** The detail bands in coding order. */
export const DETAIL_PHASES: readonly Phase[] = [1, 2, 3];

/** No tap lies further than this from its sample, in samples of a band. */
export const MARGIN = 4;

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
}

function isKnown({ channel, phase, dx, dy }: Place, coded: Phase): boolean {
  if (phase !== coded) return phase < coded;
  return channel < 0 || (channel === 0 && dy <= 0 && dx + 2 * dy < 0);
}

/** The known samples of one channel, nearest first, then in raster order. */
function knownPlaces(channel: number, coded: Phase): Place[] {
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
  const neighborhood: Neighborhood = { centers: interpolating ? [] : [[]], values: [], residuals: [] };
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
