// Tells photographs from screenshots and drawings, by a look at small blocks spread over the raster.
import type { Raster, Rectangle } from '../image.js';
import { BLOCK_EDGE, colorAt, isGrayAt, type Look, lookAt } from './content-blocks.js';
import { findPhotos, overlap } from './content-photos.js';

export interface Content {
  /** `unsure`: only coding it both ways can tell. */
  kind: 'natural' | 'synthetic' | 'unsure';
  /** The disjoint parts of a synthetic image that the wavelet models code better or sooner. */
  photos: Rectangle[];
}

/** How many probes were made, had each look and were not grey, and how many colours they met. */
type Census = Record<Look | 'probes' | 'colorful' | 'colors', number>;

/** Up to here, coding an image twice takes less time than starting the program. */
const SMALL_PIXELS = 128 * 128;
/** Most photographs are cleared by this many probes. */
const GLANCE_PROBES = 64;
const PIXELS_PER_PROBE = 1024;
const LEAST_PROBES = 256;
const MOST_PROBES = 1024;
/** Steps of the golden ratio spread the probes evenly, and in step with no grid on the page. */
const GOLDEN_RATIO = 0.618034;
const FEW_GRAYS = 32;
const FEW_COLORS = 256;

export function classifyContent(raster: Raster, isPalette: boolean): Content {
  const { width, height, maxValue } = raster;
  if (width * height <= SMALL_PIXELS || Math.min(width, height) < BLOCK_EDGE) return whole('unsure');
  if (maxValue < FEW_GRAYS) return whole('synthetic');
  if (!isPalette && isPlainlyNatural(takeCensus(raster, GLANCE_PROBES))) return whole('natural');

  const probes = Math.min(
    Math.max(Math.floor((width * height) / PIXELS_PER_PROBE), LEAST_PROBES),
    MOST_PROBES,
  );
  const census = takeCensus(raster, probes);
  if (isPalette || hasFewColors(census)) return whole(looksDrawn(census) ? 'synthetic' : 'unsure');
  if (!looksDrawn(census) && !mayBePage(census)) return whole('natural');

  const photos = findPhotos(raster);
  const page = photos.length > 0 ? takeCensus(raster, probes, photos) : census;
  const isPage = looksDrawn(page) && (looksDrawn(census) || (mayBePage(page) && page.drawn >= page.textured));
  return isPage ? { kind: 'synthetic', photos } : whole('natural');
}

function whole(kind: Content['kind']): Content {
  return { kind, photos: [] };
}

function isPlainlyNatural(glance: Census): boolean {
  const { plain, drawn, repeated, colorful, colors } = glance;
  const leastColors = colorful > 0 ? 2.5 * GLANCE_PROBES : FEW_GRAYS;
  return plain + drawn <= GLANCE_PROBES / 16 && repeated === 0 && colors > leastColors;
}

/** Fewer than a photograph with so much texture would have: the image is quantised, perhaps dithered. */
function hasFewColors({ colors, colorful, textured }: Census): boolean {
  return colors <= (colorful > textured / 4 ? Math.min(FEW_COLORS, 3 * textured) : FEW_GRAYS);
}

/** In photographs, drawn blocks come only from the rims of clipped areas, and textures never repeat. */
function looksDrawn({ drawn, repeated, smooth, textured }: Census): boolean {
  return 3 * drawn + 8 * repeated >= textured + smooth / 4;
}

/** A page may be mostly photographs, but it has a plain ground and some text. */
function mayBePage({ plain, drawn, probes }: Census): boolean {
  return plain >= probes / 12 && drawn >= Math.max(probes / 200, 3);
}

function takeCensus(raster: Raster, probes: number, skipped: Rectangle[] = []): Census {
  const colors = new Set<number>();
  const census = { plain: 0, smooth: 0, drawn: 0, textured: 0, repeated: 0, colorful: 0 };
  for (let probe = 0; probe < probes; probe++) {
    const x = Math.floor(((probe * GOLDEN_RATIO) % 1) * (raster.width - BLOCK_EDGE + 1));
    const y = Math.floor((probe / probes) * (raster.height - BLOCK_EDGE + 1));
    if (skipped.some((area) => overlap(area, { x, y, width: BLOCK_EDGE, height: BLOCK_EDGE }))) continue;
    census[lookAt(raster, x, y)]++;
    if (!isGrayAt(raster, x, y)) census.colorful++;
    for (let step = 0; step < BLOCK_EDGE; step += 2) colors.add(colorAt(raster, x + step, y + step));
  }
  return { ...census, probes, colors: colors.size };
}
