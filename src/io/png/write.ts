import { bitDepth, CHANNEL_COUNTS, type ImageStream, samplesPerRow } from '../../image.js';
import { packedRowBytes } from '../../packing.js';
import type { PageInfo } from '../../page.js';
import { fromLatin1 } from '../bytes.js';
import { unlessPlain, type Warn, type Writer } from '../format.js';
import { BLOCK, isOfTransparency, warnOfUnwritten } from '../metadata.js';
import { counted, type OpenSequence } from '../sequences.js';
import { boundedStrips, storedRows } from '../strips.js';
import { ancillaryChunks } from './ancillary.js';
import { animationControl, frameControl, frameData, isAnimated, isFrameOf } from './animation.js';
import { type Chunk, COLOR_TYPES, chunkBytes, chunkPieces, SIGNATURE } from './chunks.js';
import { deflateStrips, STRIPS_IN_FLIGHT } from './deflate.js';
import { filterRow } from './filters.js';
import type { Place } from './places.js';

export const pngWriter: Writer = { obstacle, write };

function obstacle(info: PageInfo, first?: PageInfo): string | undefined {
  if (first && !(isAnimated(first) && (info === first || isFrameOf(info, first))))
    return 'several pages that are not the frames of an animation';
  if (info.signed && !info.float) return 'signed samples';
  if (info.layout.startsWith('cmyk')) return 'CMYK';
  if (info.palette instanceof Uint16Array) return 'a palette of 16-bit colours';
  return unlessPlain(info) ?? (depthOf(info) ? undefined : `${info.layout} samples of 0 to ${info.maxValue}`);
}

/** Indices may be widened to the next depth; other samples would change their meaning. */
function depthOf({ layout, maxValue }: PageInfo): number | undefined {
  return COLOR_TYPES.find((type) => type.layout === layout)?.depths.find((depth) =>
    layout === 'palette' ? depth >= bitDepth(maxValue) : maxValue === 2 ** depth - 1,
  );
}

async function* write(given: OpenSequence, warn: Warn): AsyncGenerator<Uint8Array> {
  // An animation begins with the number of its frames.
  const sequence = isAnimated(given.first) ? await counted(given) : given;
  const { first } = sequence;
  const depth = depthOf(first) as number;
  const frames = countFrames(sequence);
  const chunks = ancillaryChunks(first, frames > 0, warn);
  const placed = (place: Place): Chunk[] => chunks.filter((chunk) => chunk.place === place);
  const palette = first.palette ? [{ type: 'PLTE', data: first.palette as Uint8Array }] : [];
  const control = frames > 0 ? [animationControl(first, frames)] : [];
  const head = [
    headerChunk(first, depth),
    ...placed('first'),
    ...palette,
    ...placed('after-palette'),
    ...control,
  ];
  yield Buffer.concat([fromLatin1(SIGNATURE), ...head.map(chunkBytes)]);
  let sequenceNumber = 0;
  let isFirst = true;
  for await (const page of sequence.pages) {
    const { info } = page;
    if (frames > 0 && isFrameOf(info, first)) yield chunkBytes(frameControl(info, sequenceNumber++));
    const own = isFirst ? [] : (info.metadata ?? []).filter((block) => !isOfTransparency(block));
    warnOfUnwritten(
      'a frame of a PNG',
      own.filter(({ name }) => name !== BLOCK.frame),
      warn,
    );
    for await (const pieces of deflateStrips(
      filteredStrips(page as ImageStream, depth),
      info.height * packedRowBytes(samplesPerRow(info), depth),
    ))
      yield* isFirst ? chunkPieces('IDAT', pieces) : frameData(pieces, sequenceNumber++);
    isFirst = false;
  }
  yield Buffer.concat([...placed('after-pixels'), { type: 'IEND', data: new Uint8Array(0) }].map(chunkBytes));
}

/** The first page may be a still that only viewers without animation show. */
function countFrames({ first, count = 1 }: OpenSequence): number {
  if (!isAnimated(first)) return 0;
  return isFrameOf(first, first) ? count : count - 1;
}

function headerChunk({ width, height, layout }: PageInfo, depth: number): Chunk {
  const data = Buffer.alloc(13);
  data.writeUInt32BE(width, 0);
  data.writeUInt32BE(height, 4);
  data[8] = depth;
  data[9] = COLOR_TYPES.find((type) => type.layout === layout)?.code as number;
  return { type: 'IHDR', data };
}

async function* filteredStrips({ info, strips }: ImageStream, depth: number): AsyncGenerator<Uint8Array> {
  const rowSamples = samplesPerRow(info);
  const step = packedRowBytes(CHANNEL_COUNTS[info.layout], depth);
  let above: Uint8Array = new Uint8Array(packedRowBytes(rowSamples, depth));
  // Fresh memory is dear.
  const ring: Uint8Array[] = [];
  for await (const strip of boundedStrips(strips, rowSamples)) {
    const rows = storedRows(strip, rowSamples, depth);
    const length = rows.length + rows.length / above.length;
    const free = ring.length > STRIPS_IN_FLIGHT ? ring.shift() : undefined;
    const filtered = free && free.length >= length ? free : new Uint8Array(length);
    ring.push(filtered);
    for (let from = 0, to = 0; from < rows.length; from += above.length, to += above.length + 1) {
      const row = rows.subarray(from, from + above.length);
      filterRow(row, above, step, depth >= 8 && !info.palette, filtered.subarray(to));
      above = row;
    }
    yield filtered.subarray(0, length);
  }
}
