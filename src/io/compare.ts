import { createHash } from 'node:crypto';
import {
  CHANNEL_COUNTS,
  type ImageInfo,
  type ImageStream,
  type MetadataBlock,
  type Samples,
  samplesPerRow,
} from '../image.js';
import { describeBlock, isOfTransparency } from './metadata.js';
import { chunkBlock, portableBlock } from './png/portable.js';

/** Passes an image on unchanged. Once its strips have been read, `digest` stands for all of it. */
export function fingerprint({ info, strips }: ImageStream): ImageStream & { digest: () => string } {
  const { width, height, layout, maxValue, signed = false, palette = [], metadata = [] } = info;
  const sizes = metadata.map(({ name, data }) => [name, data.length]);
  const hash = createHash('sha256');
  hash.update(JSON.stringify([width, height, layout, maxValue, signed, [...palette], sizes]));
  for (const { data } of metadata) hash.update(data);
  async function* tapped(): AsyncGenerator<Samples> {
    for await (const strip of strips) {
      // One update takes less than 2 GB.
      for (let start = 0; start < strip.length; start += 2 ** 28)
        hash.update(strip.subarray(start, start + 2 ** 28));
      yield strip;
    }
  }
  return { info, strips: tapped(), digest: () => hash.digest('hex') };
}

/** Reads a stream to its end, for the checks on the way. */
export async function exhaust({ strips }: ImageStream): Promise<void> {
  const iterator = strips[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
}

/** The first way in which the pixels of two images differ, in words, with the value in `ours` first. */
export async function firstDifference(ours: ImageStream, theirs: ImageStream): Promise<string | undefined> {
  return describedDifference(ours.info, theirs.info) ?? (await sampleDifference(ours, theirs));
}

/** The metadata of `theirs` that `ours` lacks. */
export function missingMetadata(ours: ImageInfo, theirs: ImageInfo): string[] {
  const held = (ours.metadata ?? []).map(comparable);
  const isHeld = ({ name, data }: MetadataBlock): boolean =>
    held.some((block) => block.name === name && Buffer.compare(block.data, data) === 0);
  return (theirs.metadata ?? []).filter((block) => !isHeld(comparable(block))).map(describeBlock);
}

/** One form for a block, whichever format it came from. */
function comparable(block: MetadataBlock): MetadataBlock {
  return portableBlock(chunkBlock(block));
}

function describedDifference(ours: ImageInfo, theirs: ImageInfo): string | undefined {
  const traits: Record<string, (info: ImageInfo) => string | number> = {
    'the size': ({ width, height }) => `${width}x${height}`,
    'the layout': ({ layout }) => layout,
    'the largest value': ({ maxValue, palette }) =>
      palette ? 256 ** palette.BYTES_PER_ELEMENT - 1 : maxValue,
    'the type of sample': ({ signed }) => (signed ? 'signed' : 'unsigned'),
  };
  for (const [name, trait] of Object.entries(traits)) {
    if (trait(ours) !== trait(theirs)) return `${name} is ${trait(ours)}, not ${trait(theirs)}`;
  }
  // A TIFF pads its palette with black.
  const [first = [], second = []] = [ours.palette, theirs.palette];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    if ((first[index] ?? 0) !== (second[index] ?? 0)) return `palette entry ${Math.floor(index / 3)} differs`;
  }
  const transparency = ({ metadata = [] }: ImageInfo): string =>
    JSON.stringify(metadata.filter(isOfTransparency).map(({ data }) => data.join()));
  return transparency(ours) === transparency(theirs) ? undefined : 'the transparency differs';
}

async function sampleDifference(ours: ImageStream, theirs: ImageStream): Promise<string | undefined> {
  const others = theirs.strips[Symbol.asyncIterator]();
  let other: Samples = new Uint8Array(0);
  let used = 0;
  let position = 0;
  for await (const strip of ours.strips) {
    for (let index = 0; index < strip.length; ) {
      if (used === other.length) [other, used] = [(await others.next()).value, 0];
      const run = Math.min(strip.length - index, other.length - used);
      const equal = equalLength(strip.subarray(index, index + run), other.subarray(used));
      if (equal < run)
        return describeSample(ours.info, position + equal, strip[index + equal], other[used + equal]);
      index += run;
      used += run;
      position += run;
    }
  }
  await others.next(); // A reader checks the end of its file last.
  return undefined;
}

function equalLength(first: Samples, second: Samples): number {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return length;
}

function describeSample(info: ImageInfo, position: number, ours: number, theirs: number): string {
  const channels = CHANNEL_COUNTS[info.layout];
  const x = Math.floor(position / channels) % info.width;
  const y = Math.floor(position / samplesPerRow(info));
  const offset = info.signed ? (info.maxValue + 1) / 2 : 0;
  return `at x=${x}, y=${y}, channel ${position % channels} the sample is ${ours - offset}, not ${theirs - offset}`;
}
