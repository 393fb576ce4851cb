import { IwtError } from '../../errors.js';
import { asBuffer, latin1 } from '../bytes.js';

const FILE_HEADER_BYTES = 14;
/** The sizes of the second header, which tell its version. */
const [CORE, INFO, WITH_MASKS, OS2, V4, V5] = [12, 40, 52, 64, 108, 124];

/** So many bytes from the start of a file hold its headers. */
export const MAX_BMP_HEADER_BYTES = FILE_HEADER_BYTES + V5;

const COMPRESSION = { none: 0, rle8: 1, rle4: 2, masks: 3, jpeg: 4, png: 5, masksWithAlpha: 6 };
const USUAL_MASKS: Readonly<Record<number, number[]>> = {
  16: [0x7c00, 0x3e0, 0x1f, 0],
  24: [0xff0000, 0xff00, 0xff, 0],
  32: [0xff0000, 0xff00, 0xff, 0],
};

export interface BmpHeader {
  width: number;
  height: number;
  /** The first row in the file is the top one, not the bottom one. */
  topDown: boolean;
  /** Bits in a pixel. */
  depth: number;
  runLength: boolean;
  /** The bits of red, green, blue and alpha in a pixel; none for indices. */
  masks?: number[];
  /** The masks are in the file, not implied by the depth. */
  statesMasks: boolean;
  /** The palette follows the headers. Its entries are blue, green, red and, if they have 4 bytes, a zero. */
  palette: { offset: number; entries: number; entryBytes: number };
  dataOffset: number;
  /** Bytes in a row, with its padding. */
  rowBytes: number;
  /** Pixels per metre, or zeros. */
  density: [x: number, y: number];
  /** Where an embedded or linked colour profile lies. */
  profile?: { offset: number; length: number; embedded: boolean };
  /** The header has primaries and gammas of its own. */
  calibrated: boolean;
}

export function invalidBmp(cause: string): IwtError {
  return new IwtError('invalid-image', `broken BMP: ${cause}`);
}

export function parseBmpHeader(start: Uint8Array): BmpHeader {
  // Fields that an earlier version lacks read as zero.
  const bytes = Buffer.concat([start], MAX_BMP_HEADER_BYTES);
  const size = bytes.readUInt32LE(FILE_HEADER_BYTES);
  if (start.length < FILE_HEADER_BYTES + size) throw invalidBmp('the file is cut short');
  const field = (offset: number): number =>
    offset < size ? bytes.readUInt32LE(FILE_HEADER_BYTES + offset) : 0;
  const [width, signedHeight, depth] =
    size === CORE
      ? [field(4) & 0xffff, field(4) >>> 16, field(8) >>> 16]
      : [field(4) | 0, field(8) | 0, field(12) >>> 16];
  if (width < 1 || signedHeight === 0) throw invalidBmp(`the size is ${width}x${signedHeight}`);
  const compression = field(16);
  checkCoding(depth, compression, size);

  const statesMasks = compression === COMPRESSION.masks || compression === COMPRESSION.masksWithAlpha;
  const maskCount = !statesMasks
    ? 0
    : compression === COMPRESSION.masksWithAlpha || size > WITH_MASKS
      ? 4
      : 3;
  const mask = (index: number): number =>
    index < maskCount ? bytes.readUInt32LE(FILE_HEADER_BYTES + INFO + 4 * index) : 0;
  const offset = FILE_HEADER_BYTES + (statesMasks ? Math.max(size, INFO + 4 * maskCount) : size);
  const dataOffset = bytes.readUInt32LE(10);
  if (dataOffset < offset) throw invalidBmp('the pixels begin inside the header');
  const entryBytes = size === CORE ? 3 : 4;
  const entries =
    depth > 8 ? 0 : Math.min(field(32) || 256, 2 ** depth, Math.floor((dataOffset - offset) / entryBytes));
  return {
    width,
    height: Math.abs(signedHeight),
    topDown: signedHeight < 0,
    depth,
    runLength: compression === COMPRESSION.rle8 || compression === COMPRESSION.rle4,
    masks: statesMasks ? [0, 1, 2, 3].map(mask) : USUAL_MASKS[depth],
    statesMasks,
    palette: { offset, entries, entryBytes },
    dataOffset,
    rowBytes: 4 * Math.ceil((width * depth) / 32),
    density: [field(24) | 0, field(28) | 0],
    ...parseColorSpace(bytes.subarray(FILE_HEADER_BYTES, FILE_HEADER_BYTES + size)),
  };
}

function checkCoding(depth: number, compression: number, size: number): void {
  const isOs2 = size === OS2 && compression > COMPRESSION.rle4;
  if (isOs2 || compression === COMPRESSION.jpeg || compression === COMPRESSION.png) {
    const coding = isOs2 ? "OS/2's Huffman or 24-bit run-length coding" : 'a JPEG or PNG inside';
    throw new IwtError('unsupported', `the BMP has ${coding}`);
  }
  const depths = [[1, 2, 4, 8, 16, 24, 32], [8], [4], [16, 24, 32], [], [], [16, 32]][compression] ?? [];
  if (!depths.includes(depth))
    throw new IwtError('unsupported', `the BMP has ${depth} bits a pixel under compression ${compression}`);
}

function parseColorSpace(header: Uint8Array): Pick<BmpHeader, 'profile' | 'calibrated'> {
  if (header.length < V4) return { calibrated: false };
  // The tags MBED and LINK are stored backwards.
  const space = latin1(header, 56, 60);
  const calibrated = space === '\0\0\0\0' && header.subarray(60, V4).some((byte) => byte !== 0);
  if (header.length < V5 || !['DEBM', 'KNIL'].includes(space)) return { calibrated };
  const [offset, length] = [112, 116].map((at) => asBuffer(header).readUInt32LE(at));
  return { calibrated, profile: { offset: FILE_HEADER_BYTES + offset, length, embedded: space === 'DEBM' } };
}
