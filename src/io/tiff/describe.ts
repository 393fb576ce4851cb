import { CHANNEL_COUNTS, type Layout, type Samples } from '../../image.js';
import { MAX_CHANNELS, type PageInfo } from '../../page.js';
import { BLOCK } from '../metadata.js';
import type { Directory } from './directory.js';
import { invalidTiff, unsupportedTiff } from './errors.js';
import type { Grid } from './pieces.js';
import { EXTRA_SAMPLE, isJpeg, PHOTOMETRIC, SAMPLE_FORMAT, TAG, tagName } from './tags.js';

const CMYK_INKS = 1;

/** The layouts of each photometric interpretation, without and with alpha. */
const LAYOUTS: Readonly<Record<number, readonly [Layout, Layout]>> = {
  [PHOTOMETRIC.whiteIsZero]: ['gray', 'gray-alpha'],
  [PHOTOMETRIC.blackIsZero]: ['gray', 'gray-alpha'],
  [PHOTOMETRIC.rgb]: ['rgb', 'rgba'],
  [PHOTOMETRIC.cmyk]: ['cmyk', 'cmyk-alpha'],
};

type Channels = Pick<PageInfo, 'layout' | 'extraChannels' | 'premultiplied' | 'palette'>;

/**
 * What the tags say of the samples, with the blocks that mean something by being there. Whatever could not come
 * back exactly is refused here.
 */
export function describePage(tags: Directory, grid: Grid): PageInfo {
  const type = sampleTypeOf(tags, grid.piece.bits);
  const count = grid.planes * grid.piece.channels;
  if (count > MAX_CHANNELS) throw unsupportedTiff(`${count} channels, over the limit of ${MAX_CHANNELS}`);
  const photometric = photometricOf(tags);
  const isShallow = type.maxValue <= 65535;
  const isPalette = photometric === PHOTOMETRIC.palette && count === 1 && isShallow && !type.signed;
  const channels: Channels = isPalette
    ? { layout: 'palette', palette: paletteOf(tags, grid.piece.bits) }
    : channelsOf(tags, count, isShallow);
  const marks: string[] = [];
  if (photometric === PHOTOMETRIC.whiteIsZero && isShallow && !channels.extraChannels)
    marks.push(BLOCK.whiteIsZero);
  if (/alpha|rgba/.test(channels.layout) && tags.number(TAG.ExtraSamples, -1) === EXTRA_SAMPLE.unspecified) {
    marks.push(BLOCK.notAlpha);
  }
  const metadata = marks.map((name) => ({ name, data: new Uint8Array(0) }));
  return { width: grid.width, height: grid.height, ...channels, ...type, metadata };
}

/** That of the samples once they are decompressed. */
export function photometricOf(tags: Directory): number {
  const photometric = tags.number(TAG.Photometric, -1);
  if (photometric < 0) throw invalidTiff(`${tagName(TAG.Photometric)} is missing`);
  if (photometric !== PHOTOMETRIC.yCbCr) return photometric;
  if (isJpeg(tags.number(TAG.Compression, 0))) return PHOTOMETRIC.rgb;
  if (tags.numbers(TAG.YCbCrSubSampling).join() !== '1,1') throw unsupportedTiff('subsampled YCbCr');
  return photometric;
}

function sampleTypeOf(tags: Directory, bits: number): Pick<PageInfo, 'maxValue' | 'signed' | 'float'> {
  const [format = SAMPLE_FORMAT.unsigned, ...others] = new Set(tags.numbers(TAG.SampleFormat));
  if (others.length > 0) throw unsupportedTiff('channels of different types');
  if (!Object.values<number>(SAMPLE_FORMAT).includes(format)) throw unsupportedTiff('complex samples');
  if (format === SAMPLE_FORMAT.float) {
    if (bits === 16 || bits === 32 || bits === 64) return { maxValue: Infinity, float: bits };
    throw unsupportedTiff(`${bits}-bit floats`);
  }
  if (bits > 32) throw unsupportedTiff(`${bits}-bit integers`);
  return { maxValue: 2 ** bits - 1, ...(format === SAMPLE_FORMAT.signed && { signed: true }) };
}

/** Channels that no layout describes, such as Lab's, pass for bands of grey; the page's form says what they are. */
function channelsOf(tags: Directory, count: number, isShallow: boolean): Channels {
  const withRest = (layout: Layout): Channels => {
    const extraChannels = count - CHANNEL_COUNTS[layout];
    return { layout, ...(extraChannels > 0 && { extraChannels }) };
  };
  const [plain, withAlpha] = LAYOUTS[photometricOf(tags)] ?? [];
  const hasOtherInks = plain === 'cmyk' && tags.number(TAG.InkSet, CMYK_INKS) !== CMYK_INKS;
  if (!plain || hasOtherInks || count < CHANNEL_COUNTS[plain]) return withRest('gray');
  if (count === CHANNEL_COUNTS[plain]) return { layout: plain };
  const extra = tags.number(TAG.ExtraSamples, EXTRA_SAMPLE.unspecified);
  if (extra === EXTRA_SAMPLE.premultiplied) return { ...withRest(withAlpha), premultiplied: true };
  // A single extra channel takes the place of alpha whatever it is, since then PNG and PAM can hold the page.
  const isSingle = isShallow && count === CHANNEL_COUNTS[withAlpha];
  return withRest(extra === EXTRA_SAMPLE.alpha || isSingle ? withAlpha : plain);
}

/** TIFF lists all reds, then greens, then blues, in 16 bits. 8 bits serve where they scale back exactly. */
function paletteOf(tags: Directory, depth: number): Samples {
  const planes = tags.numbers(TAG.ColorMap);
  const entries = 2 ** depth;
  if (planes.length !== 3 * entries) throw invalidTiff(`the colour map does not have ${entries} entries`);
  const palette = Uint16Array.from(
    planes,
    (_, index) => planes[(index % 3) * entries + Math.floor(index / 3)],
  );
  return palette.every((value) => value % 257 === 0)
    ? Uint8Array.from(palette, (value) => value / 257)
    : palette;
}
