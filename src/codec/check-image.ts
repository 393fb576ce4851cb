// Images come from callers, so nothing about them is taken on trust.
import { MAX_IMAGE_EDGE, MAX_PALETTE_ENTRIES } from '../container/header.js';
import { METADATA_NAME } from '../container/metadata.js';
import { IwtError } from '../errors.js';
import {
  CHANNEL_COUNTS,
  findAbove,
  MAX_METADATA_BLOCKS,
  MAX_METADATA_BYTES,
  type MetadataBlock,
  type Samples,
  samplesPerRow,
} from '../image.js';
import {
  arrayTypeOf,
  channelCount,
  findContradiction,
  isFloatSize,
  MAX_CHANNELS,
  MAX_INTEGER,
  type PageInfo,
  type PageSamples,
} from '../page.js';

const invalid = (message: string): IwtError => new IwtError('invalid-image', message);

const isSamples = (value: unknown): value is Samples =>
  value instanceof Uint8Array || value instanceof Uint16Array;

function checkRange(name: string, value: number, most: number): void {
  if (!Number.isInteger(value) || value < 1 || value > most) {
    throw invalid(`the ${name} must be a whole number from 1 to ${most}, not ${value}`);
  }
}

export function checkInfo(info: PageInfo): void {
  const { width, height, layout, maxValue, float, extraChannels, palette, metadata } = info;
  checkRange('width', width, MAX_IMAGE_EDGE);
  checkRange('height', height, MAX_IMAGE_EDGE);
  if (float === undefined) checkRange('maxValue', maxValue, MAX_INTEGER);
  else if (!isFloatSize(float)) throw invalid(`a float has 16, 32 or 64 bits, not ${float}`);
  else if (maxValue !== Number.POSITIVE_INFINITY)
    throw invalid(`the maxValue of floats is Infinity, not ${maxValue}`);
  if (!Object.hasOwn(CHANNEL_COUNTS, layout)) {
    throw invalid(
      `the layout ${JSON.stringify(layout)} is none of ${Object.keys(CHANNEL_COUNTS).join(', ')}`,
    );
  }
  if (extraChannels !== undefined && extraChannels !== 0) {
    checkRange('number of extra channels', extraChannels, Number.MAX_SAFE_INTEGER);
    if (channelCount(info) > MAX_CHANNELS) {
      throw new IwtError('too-large', `${channelCount(info)} channels are over the limit of ${MAX_CHANNELS}`);
    }
  }
  const contradiction = findContradiction(info);
  if (contradiction) throw invalid(contradiction);
  if (layout === 'palette' ? !isSamples(palette) : palette !== undefined) {
    throw invalid('an image has a palette, as a Uint8Array or Uint16Array, exactly if its layout is palette');
  }
  if (palette) checkRange('number of palette entries', palette.length / 3, MAX_PALETTE_ENTRIES);
  if (metadata) checkMetadata(metadata);
}

function checkMetadata(blocks: MetadataBlock[]): void {
  let bytes = 0;
  for (const { name, data } of blocks) {
    if (typeof name !== 'string' || !METADATA_NAME.test(name)) {
      throw invalid(`the metadata name ${JSON.stringify(name)} is not 1 to 32 printable ASCII characters`);
    }
    if (!(data instanceof Uint8Array)) throw invalid(`the metadata ${name} is no Uint8Array`);
    bytes += data.length;
  }
  if (blocks.length > MAX_METADATA_BLOCKS || bytes > MAX_METADATA_BYTES) {
    throw new IwtError(
      'too-large',
      `${bytes} bytes of metadata in ${blocks.length} blocks pass the limit of ${MAX_METADATA_BYTES} in ${MAX_METADATA_BLOCKS}; use --strip`,
    );
  }
}

/** Passes the strips on, and throws unless they make up exactly the image that `info` describes. */
export async function* checkStrips(
  info: PageInfo,
  strips: AsyncIterable<PageSamples>,
): AsyncGenerator<PageSamples> {
  const { maxValue, float } = info;
  const type = arrayTypeOf(info);
  const what = float ? `floats of ${float} bits` : `samples with a maxValue of ${maxValue}`;
  const expected = samplesPerRow(info) * info.height;
  let count = 0;
  for await (const strip of strips) {
    if (!(strip instanceof type)) throw invalid(`${what} must come in a ${type.name}`);
    count += strip.length;
    if (count > expected || strip.length % samplesPerRow(info) !== 0) break;
    const excess = findAbove(strip, maxValue);
    if (excess !== undefined) throw invalid(`the sample ${excess} is above the maxValue of ${maxValue}`);
    yield strip;
  }
  if (count !== expected)
    throw invalid(
      `a ${info.width}x${info.height} ${info.layout} image has ${expected} samples, not ${count}`,
    );
}
