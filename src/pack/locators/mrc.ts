// MRC, and DeltaVision's variant of it. Each section is a page.
import { latin1 } from '../../io/bytes.js';
import type { Locator } from '../findings.js';
import { type NumberType, planesOf } from './volume.js';

const HEADER_BYTES = 1024;
const DELTAVISION_ID = -16224;
const RGB_MODE = 16;

const MODES: Readonly<Record<number, NumberType>> = {
  0: 'i8',
  1: 'i16',
  2: 'f32',
  6: 'u16',
  12: 'f16',
  [RGB_MODE]: 'u8',
};
const DELTAVISION_MODES: Readonly<Record<number, NumberType>> = { ...MODES, 5: 'i16', 7: 'i32' };

export const locateMrc: Locator = (stretch, findings) => {
  const bytes = new Uint8Array(stretch.bytes.readAt(0, HEADER_BYTES));
  const header = new DataView(bytes.buffer);
  // The stamp for the byte order is often wrong, but in the wrong order the sizes are far too large.
  const volume = (little: boolean): number =>
    [0, 4, 8].reduce((size, at) => size * header.getUint32(at, little), 1);
  const little = volume(true) <= volume(false);
  const [width, height, count, mode, extension] = [0, 4, 8, 12, 92].map((at) => header.getUint32(at, little));
  const isDeltaVision = header.getInt16(96, little) === DELTAVISION_ID;
  // Bytes have been signed only since the revision of 2014, which states its year.
  const hasUnsignedBytes = mode === 0 && (isDeltaVision || header.getUint32(108, little) < 20140);
  const type = hasUnsignedBytes ? 'u8' : (isDeltaVision ? DELTAVISION_MODES : MODES)[mode];
  if (!type) return;
  const { info, storage } = planesOf(width, height, type, little, mode === RGB_MODE ? 'rgb' : 'gray');
  const offset = HEADER_BYTES + extension;
  const fillsFile =
    offset + (volume(little) * (mode === RGB_MODE ? 24 : storage.bits)) / 8 === stretch.bytes.size;
  if (fillsFile || isDeltaVision || latin1(bytes, 208, 211) === 'MAP') {
    findings.addPages(info, [{ ...storage, stretch, offset }], count);
  }
};
