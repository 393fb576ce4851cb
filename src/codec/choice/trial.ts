// Chooses between the wavelet and the synthetic model by coding samples both ways, as few as leave no doubt.
import type { Raster, Rectangle } from '../../image.js';
import type { PatchCoder } from '../patch-coder.js';
import { createRaster, crop, paste } from '../raster.js';
import { type Glance, glance, isPattern, isPlainPhotograph } from './glance.js';
import { findPhotos } from './photos.js';
import { busyBlocks, sampleOf } from './sample.js';

/** `both`: only coding all of the raster both ways can tell. */
export type Verdict = 'wavelet' | 'synthetic' | 'both';

export interface Choice {
  verdict: Verdict;
  /** Disjoint parts that the synthetic model should leave to the wavelet. */
  holes: Rectangle[];
}

/**
 * Each round codes `share` of the busy blocks. It decides if the synthetic model's bytes, as a multiple of the
 * wavelet's, lie outside the doubtful range. Seams make a sample flatter that model; its slow learning, the wavelet.
 */
const ROUNDS = [
  { share: 1 / 64, leastBlocks: 4, doubtful: [0.65, 1.35] },
  { share: 1 / 8, leastBlocks: 12, doubtful: [0.8, 1] },
];
/** A patch of its own makes a photograph about this much larger. */
const HOLE_COST = 0.02;
/** A photograph over this share of a raster leaves too little to call a page. */
const MOST_HOLE_SHARE = 7 / 8;
/** Too small for the second round. */
const SMALL_PHOTO_PIXELS = 320 * 320;

const pixelsOf = ({ width, height }: Pick<Rectangle, 'width' | 'height'>): number => width * height;

/** `handicap` is in bytes, and counts against the synthetic model. */
function ratioOf(raster: Raster, coder: PatchCoder, handicap = 0): number {
  const synthetic = coder.synthetic(raster)?.length ?? Number.POSITIVE_INFINITY;
  return (synthetic + handicap) / coder.wavelet(raster).length;
}

function judge(raster: Raster, { repeated }: Glance, coder: PatchCoder, handicap = 0): Verdict {
  const blocks = busyBlocks(raster);
  if (blocks.length === 0) return handicap > 0 ? 'wavelet' : 'synthetic';
  let earlier = 0;
  for (const { share, leastBlocks, doubtful } of ROUNDS) {
    const count = Math.max(Math.floor(share * blocks.length), leastBlocks);
    if (2 * count > blocks.length) break;
    const ratio = ratioOf(sampleOf(raster, blocks, count), coder, (handicap * count) / blocks.length);
    if (ratio < doubtful[0]) return 'synthetic';
    // A ratio that has fallen may fall as far again, and repeats between the blocks are in no sample.
    const trend = earlier > ratio ? ratio / earlier : 1;
    if (ratio * trend * (1 - repeated) > doubtful[1]) return 'wavelet';
    earlier = ratio;
  }
  return 'both';
}

/** `seen` is the glance at the raster, which is no plain photograph. */
export function chooseByTrial(raster: Raster, seen: Glance, coder: PatchCoder): Choice {
  const holes: Rectangle[] = [];
  let handicap = 0;
  for (const area of findPhotos(raster)) {
    if (pixelsOf(area) > MOST_HOLE_SHARE * pixelsOf(raster)) break;
    const photo = crop(raster, area);
    const look = glance(photo);
    if (!isPlainPhotograph(look) && !suitsWavelet(photo, look, coder)) continue;
    holes.push(area);
    handicap += (HOLE_COST * look.bits * photo.samples.length) / 8;
  }
  return { verdict: judge(blanked(raster, holes), seen, coder, handicap), holes };
}

/** In doubt a large photograph goes to the wavelet, which is the quicker, unless it is a pattern. */
function suitsWavelet(photo: Raster, seen: Glance, coder: PatchCoder): boolean {
  const verdict = judge(photo, seen, coder);
  if (verdict !== 'both') return verdict === 'wavelet';
  if (isPattern(seen)) return false;
  return pixelsOf(photo) > SMALL_PHOTO_PIXELS || ratioOf(photo, coder) > 1;
}

function blanked(raster: Raster, holes: Rectangle[]): Raster {
  if (holes.length === 0) return raster;
  const copy = { ...raster, samples: raster.samples.slice() };
  for (const hole of holes) paste(copy, createRaster({ ...raster, ...hole }), hole.x, hole.y);
  return copy;
}
