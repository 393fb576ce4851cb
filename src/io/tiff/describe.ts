import { IwtError } from '../../errors.js';
import { CHANNEL_COUNTS, type ImageInfo, type Layout, type Samples } from '../../image.js';
import type { Directory } from './directory.js';
import { invalidTiff, type TiffFile } from './file.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, SAMPLE_FORMAT, STORAGE_TAGS, TAG, tagName } from './tags.js';

export const JPEG_COMPRESSIONS: readonly number[] = [6, 7];

/** The layouts of each photometric interpretation, without and with an extra sample. */
const LAYOUTS: Readonly<Record<number, readonly Layout[]>> = {
  [PHOTOMETRIC.whiteIsZero]: ['gray', 'gray-alpha'],
  [PHOTOMETRIC.blackIsZero]: ['gray', 'gray-alpha'],
  [PHOTOMETRIC.rgb]: ['rgb', 'rgba'],
  [PHOTOMETRIC.palette]: ['palette'],
  [PHOTOMETRIC.cmyk]: ['cmyk', 'cmyk-alpha'],
};

export function unsupportedTiff(what: string): IwtError {
  return new IwtError('unsupported', `the TIFF has ${what}, which iwt cannot keep exactly`);
}

/** What the tags say of the samples. Whatever could not come back exactly is refused here. */
export function describeTiff({ directory, hasNext, unreadable }: TiffFile): ImageInfo {
  const broken = unreadable.find((tag) => STORAGE_TAGS.includes(tag) && !directory.fields.has(tag));
  if (broken) throw invalidTiff(`${tagName(broken)} is unreadable; the file may be cut short`);
  if (hasNext || directory.fields.has(TAG.SubIFDs) || directory.number(TAG.ImageDepth, 1) !== 1) {
    throw new IwtError(
      'unsupported',
      'the TIFF has several pages; iwt holds one, so split it, as with tiffsplit',
    );
  }
  const width = directory.number(TAG.ImageWidth, 0);
  const height = directory.number(TAG.ImageLength, 0);
  if (width * height === 0) throw invalidTiff(`the size is ${width}x${height}`);
  const signed = isSigned(directory);
  const depth = depthOf(directory);
  const layout = layoutOf(directory);
  if (signed && layout === 'palette') throw unsupportedTiff('signed palette indices');
  const palette = layout === 'palette' && { palette: paletteOf(directory, depth) };
  return { width, height, layout, maxValue: 2 ** depth - 1, ...(signed && { signed }), ...palette };
}

function isSigned(directory: Directory): boolean {
  const formats = new Set(directory.numbers(TAG.SampleFormat));
  const [format = SAMPLE_FORMAT.unsigned] = formats;
  if (formats.size > 1) throw unsupportedTiff('channels of different types');
  if (!Object.values<number>(SAMPLE_FORMAT).includes(format)) {
    throw unsupportedTiff('floating-point or complex samples');
  }
  return format === SAMPLE_FORMAT.signed;
}

function depthOf(directory: Directory): number {
  const depths = new Set(directory.numbers(TAG.BitsPerSample));
  const [depth = 1] = depths;
  if (depths.size > 1) throw unsupportedTiff('channels of different depths');
  if (depth < 1 || depth > 16) throw unsupportedTiff(`${depth}-bit samples`);
  return depth;
}

function layoutOf(directory: Directory): Layout {
  if (!directory.fields.has(TAG.Photometric)) throw invalidTiff(`${tagName(TAG.Photometric)} is missing`);
  const photometric = directory.number(TAG.Photometric, -1);
  const isJpeg = JPEG_COMPRESSIONS.includes(directory.number(TAG.Compression, 1));
  const layouts = LAYOUTS[isJpeg && photometric === PHOTOMETRIC.yCbCr ? PHOTOMETRIC.rgb : photometric];
  if (!layouts) throw unsupportedTiff(`a colour space such as Lab or YCbCr (photometric ${photometric})`);
  if (directory.numbers(TAG.ExtraSamples).includes(EXTRA_SAMPLE.premultiplied)) {
    throw unsupportedTiff('premultiplied alpha');
  }
  if (photometric === PHOTOMETRIC.cmyk && directory.number(TAG.InkSet, 1) !== 1) {
    throw unsupportedTiff('inks other than CMYK');
  }
  const channels = directory.number(TAG.SamplesPerPixel, 1);
  const layout = layouts.find((candidate) => CHANNEL_COUNTS[candidate] === channels);
  if (!layout) throw unsupportedTiff(`${channels} channels in a ${layouts[0]} image`);
  return layout;
}

/** TIFF lists all reds, then greens, then blues, in 16 bits. 8 bits serve where they scale back exactly. */
function paletteOf(directory: Directory, depth: number): Samples {
  const planes = directory.numbers(TAG.ColorMap);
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
