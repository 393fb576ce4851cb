import sharp, { type Metadata, type Sharp } from 'sharp';
import { IwtError } from '../../errors.js';
import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  checkPixelCount,
  type ImageInfo,
  type Layout,
  type MetadataBlock,
  type Samples,
} from '../../image.js';
import { latin1 } from '../bytes.js';
import { BLOCK } from '../metadata.js';

// Everything that iwt asks of sharp. test/io/sharp.test.ts pins the behaviour that this works round.

sharp.cache(false);

/** The size, channels, ICC profile, Exif and XMP of a still image. */
export async function inspect(
  bytes: Uint8Array,
  maxPixels?: number,
): Promise<ImageInfo & { metadata: MetadataBlock[] }> {
  const found = await attempt(() => load(bytes).metadata());
  const { width, height, pages = 1 } = found;
  if (pages > 1)
    throw new IwtError(
      'unsupported',
      `the file has ${pages} images, and only a single one is read from this format`,
    );
  checkPixelCount(width, height, maxPixels);
  const depth = found.depth === 'ushort' ? (found.bitsPerSample ?? 16) : 8;
  return { width, height, layout: layoutOf(found), maxValue: 2 ** depth - 1, metadata: blocksOf(found) };
}

/** The samples as the file stores them. */
export async function decodePixels(
  bytes: Uint8Array,
  expected: ImageInfo,
  mirror?: 'top-bottom' | 'left-right',
): Promise<Samples> {
  const { width, height, layout, maxValue } = expected;
  const wide = maxValue > 255;
  const { data, info } = await attempt(() =>
    withoutConversion(load(bytes), layout, wide)
      .flip(mirror === 'top-bottom')
      .flop(mirror === 'left-right')
      .raw({ depth: wide ? 'ushort' : 'uchar' })
      .toBuffer({ resolveWithObject: true }),
  );
  const channels = layout === 'gray-alpha' && !wide ? 4 : CHANNEL_COUNTS[layout];
  if (info.width !== width || info.height !== height || info.channels !== channels) {
    const got = `${info.width}x${info.height} pixels of ${info.channels} channels`;
    throw new IwtError(
      'unsupported',
      `the reader would alter this ${width}x${height} ${layout} image to ${got}`,
    );
  }
  const count = width * height * channels;
  const samples = new (wide ? Uint16Array : Uint8Array)(data.buffer as ArrayBuffer, data.byteOffset, count);
  return narrow(channels === CHANNEL_COUNTS[layout] ? samples : grayAndAlpha(samples), maxValue);
}

function load(bytes: Uint8Array): Sharp {
  // `unlimited` lifts libtiff's cap on a strip's size; the callers have checked the pixel count.
  return sharp(bytes, { ignoreIcc: true, limitInputPixels: false, unlimited: true, failOn: 'warning' });
}

async function attempt<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (cause) {
    const [line] = (cause as Error).message
      .replace(/source: bad seek.*\n/g, '')
      .trim()
      .split('\n');
    throw new IwtError('invalid-image', `the image does not decode: ${line.replace(/:\s*$/, '')}`, { cause });
  }
}

function withoutConversion(image: Sharp, layout: Layout, wide: boolean): Sharp {
  if (layout.startsWith('cmyk')) return image.pipelineColourspace('cmyk').toColourspace('cmyk');
  if (wide) return image.toColourspace(layout.startsWith('gray') ? 'grey16' : 'rgb16');
  // 8-bit grey output would drop the alpha channel.
  return image.toColourspace(layout === 'gray' ? 'b-w' : 'srgb');
}

function grayAndAlpha(rgba: Samples): Samples {
  const samples = allocateSamples(255, rgba.length / 2);
  for (let index = 0; index < samples.length; index += 2) {
    samples[index] = rgba[2 * index];
    samples[index + 1] = rgba[2 * index + 3];
  }
  return samples;
}

/** sharp stretches other depths to fill 8 or 16 bits, which leaves the true sample in the high bits. */
function narrow(samples: Samples, maxValue: number): Samples {
  const shift = 8 * samples.BYTES_PER_ELEMENT - bitDepth(maxValue);
  if (shift > 0) for (let index = 0; index < samples.length; index++) samples[index] >>= shift;
  return samples;
}

function layoutOf({ space, channels }: Metadata): Layout {
  if (space === 'cmyk') return 'cmyk';
  return (['gray', 'gray-alpha', 'rgb', 'rgba'] as const)[channels - 1];
}

function blocksOf({ icc, exif, xmp }: Metadata): MetadataBlock[] {
  const tags = exif?.subarray(latin1(exif, 0, 6) === 'Exif\0\0' ? 6 : 0);
  const blocks = { [BLOCK.icc]: icc, [BLOCK.exif]: tags, [BLOCK.xmp]: xmp };
  return Object.entries(blocks).flatMap(([name, data]) => (data ? [{ name, data }] : []));
}
