// Chooses how to code a tile, and codes it.
import { concatBytes } from '../base/bytes.js';
import { writeSyntheticSection } from '../container/direct-sections.js';
import type { Patch, Tile } from '../container/tile.js';
import { writeBaseSection, writeLevelSection } from '../container/wavelet-sections.js';
import { countProgress } from '../entropy/progress.js';
import { type CoderOptions, SubbandCoder } from '../entropy/subbands/coder.js';
import { encodeSynthetic } from '../entropy/synthetic/coder.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import { type Content, classifyContent } from './content/classify.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import { insistsOnWavelet, type Plan } from './plan.js';
import { checksum, crop } from './raster.js';
import { encodeStored, storedLength } from './stored.js';
import { encodeWavelet } from './wavelet-encoder.js';

export interface EncodeTask {
  index: number;
  raster: Raster;
  palette?: Samples;
  /** Of the checksum. */
  seed: number;
  plan: Plan;
  /** The image has other tiles. */
  isPart: boolean;
}

/** Pages cost far fewer bits a pixel than this. */
const SUSPECT_BITS = 1;

const wholeOf = ({ width, height }: Raster): Rectangle => ({ x: 0, y: 0, width, height });

const lengthOf = (patches: Patch[]): number => patches.reduce((sum, { bytes }) => sum + bytes.length, 0);

function waveletPatch(raster: Raster, area: Rectangle, plan: Plan, options: CoderOptions): Patch {
  const { base, levels } = encodeWavelet(
    crop(raster, area),
    plan,
    new SubbandCoder(SUBBAND_MODELS.writtenAt(plan.effort), options),
  );
  return { area, bytes: concatBytes([writeBaseSection(base), ...levels.map(writeLevelSection)]) };
}

/** The page with its photographs on top; nothing if the synthetic model gives up. */
function syntheticPatches(
  { raster, palette, plan }: EncodeTask,
  photos: Rectangle[],
  options: CoderOptions,
): Patch[] | undefined {
  const stream = encodeSynthetic(raster, {
    strength: SYNTHETIC_MODELS.writtenAt(plan.effort),
    holes: photos,
    palette,
    onPixels: (count) => countProgress(options.progress, count * raster.channels),
  });
  if (!stream) return undefined;
  const bytes = writeSyntheticSection({ model: SYNTHETIC_MODELS.writtenIds[plan.effort], stream });
  return [
    { area: wholeOf(raster), bytes },
    ...photos.map((area) => waveletPatch(raster, area, plan, options)),
  ];
}

/** The smooth or clipped part of a photograph can pass for a page until it is coded. */
function isSuspect({ raster, palette, plan, isPart }: EncodeTask, [page]: Patch[]): boolean {
  return (
    isPart &&
    !palette &&
    plan.levels !== 0 &&
    8 * page.bytes.length > SUSPECT_BITS * raster.width * raster.height
  );
}

function choosePatches(task: EncodeTask, options: CoderOptions): Patch[] {
  const { raster, palette, plan } = task;
  const area = wholeOf(raster);
  if (insistsOnWavelet(plan)) return [waveletPatch(raster, area, plan, options)];
  const { kind, photos }: Content =
    plan.levels === 0 ? { kind: 'synthetic', photos: [] } : classifyContent(raster, palette !== undefined);
  let best = kind === 'natural' ? undefined : syntheticPatches(task, photos, options);
  if (!best || kind === 'unsure' || isSuspect(task, best)) {
    const wavelet = [waveletPatch(raster, area, plan, options)];
    if (!best || lengthOf(wavelet) < lengthOf(best)) best = wavelet;
  }
  if (lengthOf(best) <= storedLength(raster)) return best;
  const stored = [{ area, bytes: encodeStored(raster) }];
  return lengthOf(stored) <= lengthOf(best) ? stored : best;
}

export function encodeTile(task: EncodeTask, options: CoderOptions): Tile {
  return {
    index: task.index,
    checksum: checksum(task.raster, task.seed),
    patches: choosePatches(task, options),
  };
}
