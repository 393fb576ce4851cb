// Tells photographs from screenshots and drawings, by a look at small blocks spread over the raster.
import { overlap, type Raster, type Rectangle } from '../../image.js';
import { BLOCK_EDGE, colorAt, FEW_GRAYS, isGrayAt, type Look, lookAt, probeAt } from './blocks.js';
import { findPhotos } from './photos.js';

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
  if (isPalette || hasFewColors(census)) {
    // A dim grey photograph has few levels too, and a palette may be a ramp.
    return whole(looksDrawn(census) || isColorful(census) ? 'synthetic' : 'unsure');
  }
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
function hasFewColors(census: Census): boolean {
  return census.colors <= (isColorful(census) ? Math.min(FEW_COLORS, census.textured) : FEW_GRAYS);
}

function isColorful({ colorful, textured }: Census): boolean {
  return colorful > textured / 4;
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
  const corners = {
    x: 0,
    y: 0,
    width: raster.width - BLOCK_EDGE + 1,
    height: raster.height - BLOCK_EDGE + 1,
  };
  const colors = new Set<number>();
  const census = { plain: 0, smooth: 0, drawn: 0, textured: 0, repeated: 0, colorful: 0 };
  for (let probe = 0; probe < probes; probe++) {
    const { x, y } = probeAt(corners, probe, probes);
    if (skipped.some((area) => overlap(area, { x, y, width: BLOCK_EDGE, height: BLOCK_EDGE }))) continue;
    census[lookAt(raster, x, y)]++;
    if (!isGrayAt(raster, x, y)) census.colorful++;
    for (let step = 0; step < BLOCK_EDGE; step += 2) colors.add(colorAt(raster, x + step, y + step));
  }
  return { ...census, probes, colors: colors.size };
}
