// Codes a tile in the ways that may suit it, and keeps the smallest.
import type { Patch, Tile } from '../container/tile.js';
import type { CoderOptions } from '../entropy/subbands/coder.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import { type Glance, glance, isDrawing, isPattern, isPlainPhotograph } from './choice/glance.js';
import { type Choice, chooseByTrial } from './choice/trial.js';
import { PatchCoder } from './patch-coder.js';
import { insistsOnWavelet, type Plan } from './plan.js';
import { checksum, crop } from './raster.js';
import { encodeStored, mayDeflateUnder, storedLength } from './stored.js';

export interface EncodeTask {
  index: number;
  raster: Raster;
  palette?: Samples;
  /** Of the checksum. */
  seed: number;
  plan: Plan;
}

/** Up to here the patches' fixed costs can decide, and coding twice takes less time than starting the program. */
const SMALL_PIXELS = 128 * 128;
/** What a model cannot shrink under this share is noise, whose histogram Deflate may fit better. */
const NOISE_SHARE = 3 / 4;
/** Under this, only a pattern gains enough for the time that loading the deflater takes. */
const LEAST_BYTES_TO_DEFLATE = 1024;

export const lengthOf = (patches: Patch[]): number =>
  patches.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** The first of equals. */
const smallest = (candidates: Patch[][]): Patch[] =>
  candidates.reduce((best, next) => (lengthOf(next) < lengthOf(best) ? next : best));

const covering = ({ width, height }: Raster, bytes: Uint8Array): Patch => ({
  area: { x: 0, y: 0, width, height },
  bytes,
});

function choose({ raster, palette, plan }: EncodeTask, seen: Glance): Choice {
  if (plan.levels === 0) return { verdict: 'synthetic', holes: [] };
  if (raster.width * raster.height <= SMALL_PIXELS) return { verdict: 'both', holes: [] };
  if (isPlainPhotograph(seen)) return { verdict: 'wavelet', holes: [] };
  return chooseByTrial(raster, seen, new PatchCoder(plan, palette));
}

/** The page with its photographs on top, from each model that does not give up. */
function pages({ raster, plan }: EncodeTask, holes: Rectangle[], coder: PatchCoder): Patch[][] {
  // The strongest model learns slowest, so on little or irregular content the next can beat it.
  const efforts = plan.effort === 'max' ? (['balanced', 'max'] as const) : [plan.effort];
  const grounds = efforts.flatMap((effort) => coder.synthetic(raster, holes, effort) ?? []);
  const photos = holes.map((area) => ({ area, bytes: coder.wavelet(crop(raster, area)) }));
  return grounds.map((bytes) => [covering(raster, bytes), ...photos]);
}

/** From the better of the two models. */
export function modelPatches(task: EncodeTask, options: CoderOptions, seen = glance(task.raster)): Patch[] {
  const { raster, palette, plan } = task;
  const coder = new PatchCoder(plan, palette, options);
  const { verdict, holes } = choose(task, seen);
  const candidates = verdict === 'wavelet' ? [] : pages(task, holes, coder);
  if (verdict === 'synthetic' && candidates.length > 0) return smallest(candidates);
  return smallest([[covering(raster, coder.wavelet(raster))], ...candidates]);
}

export async function encodePatches(task: EncodeTask, options: CoderOptions): Promise<Patch[]> {
  const { raster, palette, plan } = task;
  if (insistsOnWavelet(plan))
    return [covering(raster, new PatchCoder(plan, palette, options).wavelet(raster))];
  const seen = glance(raster);
  const candidates = [modelPatches(task, options, seen)];
  const length = lengthOf(candidates[0]);
  if (storedLength(raster) < length) candidates.unshift([covering(raster, encodeStored(raster))]);
  const isNoise = length > NOISE_SHARE * storedLength(raster);
  const isHopeless = isDrawing(seen) || (isPlainPhotograph(seen) && !isNoise);
  const isWorthTrying = length > LEAST_BYTES_TO_DEFLATE || isPattern(seen);
  if (!isHopeless && isWorthTrying && mayDeflateUnder(raster, length)) {
    const deflated = (await import('./deflater.js')).encodeDeflated(raster, length);
    if (deflated) candidates.push([covering(raster, deflated)]);
  }
  return smallest(candidates);
}

export async function encodeTile(task: EncodeTask, options: CoderOptions): Promise<Tile> {
  return {
    index: task.index,
    checksum: checksum(task.raster, task.seed),
    patches: await encodePatches(task, options),
  };
}
