// sharp would expand a palette, clamp signed samples, misread some planes and fail on a harmless fault in any
// tag. So it never sees the file: each strip or tile is wrapped in a new TIFF, as plain unsigned samples.
import type { ImageInfo } from '../../../image.js';
import { latin1 } from '../../bytes.js';
import { decodePixels } from '../../sharp/pixels.js';
import { Directory } from '../directory.js';
import { unsupportedTiff } from '../errors.js';
import { readUnsigned } from '../numbers.js';
import type { PieceShape } from '../pieces.js';
import { describeSamples } from '../sample-tags.js';
import { COMPRESSION, isJpeg, PHOTOMETRIC, TAG, TYPE } from '../tags.js';
import { packWords } from '../words.js';
import type { Expanded } from './expanded.js';

/** What libtiff needs in order to undo the compression. */
const CODING_TAGS: readonly number[] = [
  TAG.Compression,
  TAG.FillOrder,
  TAG.T4Options,
  TAG.T6Options,
  TAG.JPEGTables,
  TAG.YCbCrCoefficients,
  TAG.YCbCrSubSampling,
  TAG.YCbCrPositioning,
];

const LAYOUTS = ['gray', 'gray-alpha', 'rgb', 'rgba', 'cmyk-alpha'] as const;

export async function expandWithLibtiff(
  input: Uint8Array,
  _capacity: number,
  shape: PieceShape,
  tags: Directory,
): Promise<Expanded> {
  const { width, channels, bits } = shape;
  const compression = tags.number(TAG.Compression, COMPRESSION.none);
  const isYCbCr = tags.number(TAG.Photometric, -1) === PHOTOMETRIC.yCbCr;
  if (isYCbCr && channels === 1) throw unsupportedTiff('YCbCr in planes');
  const layout = LAYOUTS[channels - 1];
  if (!layout || !(channels === 1 ? [1, 2, 4, 8, 16] : [8, 16]).includes(bits)) {
    throw unsupportedTiff(
      `${channels} channels of ${bits} bits under ${isJpeg(compression) ? 'JPEG' : `compression ${compression}`}`,
    );
  }
  const piece: ImageInfo = { width, height: shape.height * shape.depth, layout, maxValue: 2 ** bits - 1 };
  const wrapper = new Directory(tags.littleEndian);
  wrapper.copy(tags, CODING_TAGS);
  describeSamples(wrapper, piece);
  if (isYCbCr && isJpeg(compression)) wrapper.set(TAG.Photometric, TYPE.short, [PHOTOMETRIC.yCbCr]);
  wrapper.set(TAG.RowsPerStrip, TYPE.long, [piece.height]);
  wrapper.set(TAG.StripByteCounts, TYPE.long, [input.length]);
  wrapper.set(TAG.StripOffsets, TYPE.long, [0]);
  wrapper.set(TAG.StripOffsets, TYPE.long, [wrapper.toBytes().length]);
  const samples = await decodePixels(Buffer.concat([wrapper.toBytes(), input]), piece);
  const lossy = isJpeg(compression) ? 'JPEG in TIFF' : isLossyWebp(input) ? 'this WebP in TIFF' : undefined;
  return { bytes: packWords(samples, shape, tags.littleEndian), lossy };
}

function isLossyWebp(bytes: Uint8Array): boolean {
  if (latin1(bytes, 8, 12) !== 'WEBP') return false;
  for (
    let at = 12;
    at + 8 <= bytes.length;
    at += 8 + 2 * Math.ceil(readUnsigned(bytes, at + 4, 4, true) / 2)
  ) {
    if (latin1(bytes, at, at + 4) === 'VP8 ') return true;
  }
  return false;
}
