import { createHash } from 'node:crypto';
import { type MetadataBlock, samplesPerRow } from '../image.js';
import {
  channelCount,
  type PageInfo,
  type PageSamples,
  type PageSequence,
  type PageStream,
} from '../page.js';
import { asBuffer } from './bytes.js';
import { describeBlock, isOfStorage, isOfTransparency } from './metadata.js';
import { chunkBlock, portableBlocks } from './png/portable.js';
import { mapPages } from './sequences.js';

/** What has to agree before samples can be compared. */
const TRAITS: Readonly<Record<string, (info: PageInfo) => string | number>> = {
  'the size': ({ width, height }) => `${width}x${height}`,
  'the layout': ({ layout }) => layout,
  'the number of channels': channelCount,
  'the type of sample': ({ signed, float }) => (float ? `float${float}` : signed ? 'signed' : 'unsigned'),
  'the largest value': ({ maxValue, palette }) => (palette ? 256 ** palette.BYTES_PER_ELEMENT - 1 : maxValue),
  alpha: ({ premultiplied }) => (premultiplied ? 'premultiplied' : 'straight'),
};

/** Passes pages on unchanged. Once they have been read, `digest` stands for all of them. */
export function fingerprint(sequence: PageSequence): PageSequence & { digest: () => string } {
  const hash = createHash('sha256');
  async function* tapped(strips: PageStream['strips']): AsyncGenerator<PageSamples> {
    for await (const strip of strips) {
      // One update takes less than 2 GB.
      for (let start = 0; start < strip.length; start += 2 ** 27)
        hash.update(strip.subarray(start, start + 2 ** 27));
      yield strip;
    }
  }
  const tappedPages = mapPages(sequence, ({ info, strips }) => {
    const { maxValue, palette = [], metadata = [] } = info;
    const sizes = metadata.map(({ name, data }) => [name, data.length]);
    hash.update(
      JSON.stringify([Object.values(TRAITS).map((trait) => trait(info)), maxValue, [...palette], sizes]),
    );
    for (const { data } of metadata) hash.update(data);
    return { info, strips: tapped(strips) };
  });
  return { ...tappedPages, digest: () => hash.digest('hex') };
}

export interface Comparison {
  /** The first way in which the pixels differ, in words, with the value in `ours` first. */
  difference?: string;
  /** The metadata of `theirs` that `ours` lacks. */
  missing: Set<string>;
}

export async function comparePages(ours: PageSequence, theirs: PageSequence): Promise<Comparison> {
  const missing = new Set<string>();
  const others = theirs.pages[Symbol.asyncIterator]();
  let index = 0;
  for await (const page of ours.pages) {
    const other = await others.next();
    if (other.done) return { missing, difference: `the image has no page ${index}` };
    const found =
      describedDifference(page.info, other.value.info) ?? (await sampleDifference(page, other.value));
    if (found) return { missing, difference: ours.count === 1 ? found : `on page ${index}, ${found}` };
    for (const block of missingMetadata(page.info, other.value.info)) missing.add(describeBlock(block));
    index++;
  }
  return (await others.next()).done
    ? { missing }
    : { missing, difference: `the image's page ${index} is missing` };
}

function missingMetadata(ours: PageInfo, theirs: PageInfo): MetadataBlock[] {
  // One form for a block, whichever format it came from.
  const comparable = ({ metadata = [] }: PageInfo): MetadataBlock[] =>
    portableBlocks(metadata.map(chunkBlock));
  const held = comparable(ours);
  const isHeld = ({ name, data }: MetadataBlock): boolean =>
    held.some((block) => block.name === name && Buffer.compare(block.data, data) === 0);
  const wanted = comparable(theirs);
  return (theirs.metadata ?? []).filter((block, index) => !isOfStorage(block) && !isHeld(wanted[index]));
}

function describedDifference(ours: PageInfo, theirs: PageInfo): string | undefined {
  for (const [name, trait] of Object.entries(TRAITS)) {
    if (trait(ours) !== trait(theirs)) return `${name} is ${trait(ours)}, not ${trait(theirs)}`;
  }
  // A TIFF pads its palette with black.
  const [first = [], second = []] = [ours.palette, theirs.palette];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    if ((first[index] ?? 0) !== (second[index] ?? 0)) return `palette entry ${Math.floor(index / 3)} differs`;
  }
  const transparency = ({ metadata = [] }: PageInfo): string =>
    JSON.stringify(metadata.filter(isOfTransparency).map(({ data }) => data.join()));
  return transparency(ours) === transparency(theirs) ? undefined : 'the transparency differs';
}

async function sampleDifference(ours: PageStream, theirs: PageStream): Promise<string | undefined> {
  const others = theirs.strips[Symbol.asyncIterator]();
  let other: PageSamples = new Uint8Array(0);
  let position = 0;
  for await (let strip of ours.strips) {
    while (strip.length > 0) {
      if (other.length === 0) other = (await others.next()).value;
      const run = Math.min(strip.length, other.length);
      const equal = equalLength(strip.subarray(0, run), other.subarray(0, run));
      if (equal < run) return describeSample(ours.info, position + equal, strip[equal], other[equal]);
      [strip, other] = [strip.subarray(run), other.subarray(run)];
      position += run;
    }
  }
  await others.next(); // A reader checks the end of its page last.
  return undefined;
}

/** By their bits, since a NaN equals nothing and -0 equals 0. */
function equalLength(first: PageSamples, second: PageSamples): number {
  const size = first.BYTES_PER_ELEMENT;
  // Indices may be held at different widths.
  if (size !== second.BYTES_PER_ELEMENT)
    return equalLength(Uint32Array.from(first), Uint32Array.from(second));
  const [ours, theirs] = [asBuffer(first), asBuffer(second)];
  return ours.equals(theirs)
    ? first.length
    : Math.floor(ours.findIndex((byte, at) => byte !== theirs[at]) / size);
}

function describeSample(info: PageInfo, position: number, ours: number, theirs: number): string {
  const channels = channelCount(info);
  const x = Math.floor(position / channels) % info.width;
  const y = Math.floor(position / samplesPerRow(info));
  const place = `at x=${x}, y=${y}, channel ${position % channels}`;
  if (info.float === 16 || `${ours}` === `${theirs}`) return `${place} the bits of the sample differ`;
  const offset = info.signed && !info.float ? (info.maxValue + 1) / 2 : 0;
  return `${place} the sample is ${ours - offset}, not ${theirs - offset}`;
}
