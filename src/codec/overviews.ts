// Finds overviews that only repeat pixels of their page, as GDAL's do by default.
import { bytesOf } from '../base/bytes.js';
import { mostOverviews } from '../container/header.js';
import { MAX_PICKS, type Picks } from '../container/picks.js';
import { areAlike, type PageInfo } from '../page.js';
import { equalBytes } from '../platform/index.js';
import { everyNth, type PageRaster, pick } from './raster.js';

/** The place that programs take for the nearest neighbour, given how much longer the source is. */
const RULES: ((place: number, ratio: number) => number)[] = [
  (place, ratio) => place * ratio + 0.5,
  (place, ratio) => (place + 0.5) * ratio,
  (place, ratio) => place * ratio,
  (place, ratio) => place * Math.round(ratio),
];

export function mayBeOverview(info: PageInfo, full: PageInfo, earlier: Picks[]): boolean {
  const { width, height } = info;
  return (
    earlier.length < mostOverviews(full) &&
    width <= Math.min(full.width, MAX_PICKS) &&
    height <= Math.min(full.height, MAX_PICKS) &&
    width * height < full.width * full.height &&
    areAlike(info, { ...full, width, height })
  );
}

/** An overview may have been taken from the full page, or from an earlier overview. */
export function findPicks(overview: PageRaster, full: PageRaster, earlier: Picks[]): Picks | undefined {
  const all = { columns: everyNth(0, full.width, 1), rows: everyNth(0, full.height, 1) };
  for (const source of [all, ...earlier]) {
    for (const rule of RULES) {
      const thin = (places: number[], length: number): number[] =>
        Array.from({ length }, (_, place) => places[Math.floor(rule(place, places.length / length))]);
      const picks = {
        columns: thin(source.columns, overview.width),
        rows: thin(source.rows, overview.height),
      };
      if (!ascends(picks.columns) || !ascends(picks.rows)) continue;
      if (equalBytes(bytesOf(pick(full, picks).samples), bytesOf(overview.samples))) return picks;
    }
  }
  return undefined;
}

function ascends(places: number[]): boolean {
  return places.every((place, index) => place > (places[index - 1] ?? -1));
}
