// NIfTI-1 and NIfTI-2 in one file. Each slice is a page.
import type { Layout } from '../../image.js';
import type { Locator } from '../findings.js';
import { type NumberType, planesOf } from './volume.js';

/** A header begins with its size, which tells the version and the byte order. */
const [VERSION_1, VERSION_2] = [348, 540];

const TYPES: Readonly<Record<number, readonly [NumberType, Layout?]>> = {
  2: ['u8'],
  4: ['i16'],
  8: ['i32'],
  16: ['f32'],
  64: ['f64'],
  128: ['u8', 'rgb'],
  256: ['i8'],
  512: ['u16'],
  768: ['u32'],
  2304: ['u8', 'rgba'],
};

export const locateNifti: Locator = (stretch, findings) => {
  const header = new DataView(new Uint8Array(stretch.bytes.readAt(0, VERSION_2)).buffer);
  const little = [VERSION_1, VERSION_2].includes(header.getInt32(0, true));
  const isFirstVersion = header.getInt32(0, little) === VERSION_1;
  const long = (at: number): number => Number(header.getBigInt64(at, little));
  const dimension = (index: number): number =>
    isFirstVersion ? header.getInt16(40 + 2 * index, little) : long(16 + 8 * index);
  const [width, height = 1, ...others] = Array.from({ length: Math.min(dimension(0), 7) }, (_, axis) =>
    dimension(axis + 1),
  );
  const [type, layout] = TYPES[header.getInt16(isFirstVersion ? 70 : 12, little)] ?? [];
  if (!type) return;
  // Some writers leave the offset at 0, meaning right after the header and the flag for extensions.
  const offset =
    (isFirstVersion ? header.getFloat32(108, little) : long(168)) || header.getInt32(0, little) + 4;
  const { info, storage } = planesOf(width, height, type, little, layout);
  findings.addPages(
    info,
    [{ ...storage, stretch, offset }],
    others.reduce((count, length) => count * length, 1),
  );
};
