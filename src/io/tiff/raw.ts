import { IwtError } from '../../errors.js';
import { latin1 } from '../bytes.js';
import type { Directory } from './directory.js';
import type { TiffFile } from './file.js';
import { PHOTOMETRIC, TAG } from './tags.js';

const SENSOR_DATA: readonly number[] = [PHOTOMETRIC.colorFilterArray, PHOTOMETRIC.linearRaw];

/** Those of Sony, Samsung, Kodak, Nikon and Pentax. */
const MAKERS_COMPRESSIONS: readonly number[] = [32767, 32769, 32770, 32772, 32867, 34713, 65535];

const KINDS: readonly [make: RegExp, kind: string][] = [
  [/^nikon/i, 'Nikon NEF'],
  [/^sony/i, 'Sony ARW'],
  [/^(pentax|ricoh)/i, 'Pentax PEF'],
  [/^samsung/i, 'Samsung SRW'],
  [/^hasselblad/i, 'Hasselblad 3FR'],
];

/**
 * Refuses a camera's raw file by name, given any of its directories. Raw converters need its maker's data just
 * where it is, and a TIFF of its thumbnail or its mosaic would not replace it.
 */
export function refuseRaw(file: TiffFile, tags: Directory): void {
  const kind = rawKind(file, tags);
  if (kind)
    throw new IwtError('unsupported', `this is a camera's raw file (${kind}), which an image cannot replace`);
}

function rawKind(file: TiffFile, tags: Directory): string | undefined {
  if (tags.fields.has(TAG.DNGVersion)) return 'DNG';
  if (tags.fields.has(TAG.Make) && latin1(file.bytes.readAt(8, 4)) === 'CR\x02\0') return 'Canon CR2';
  const isRaw =
    SENSOR_DATA.includes(tags.number(TAG.Photometric, -1)) ||
    MAKERS_COMPRESSIONS.includes(tags.number(TAG.Compression, -1));
  if (!isRaw) return undefined;
  const [make = ''] = file.read().directory.texts(TAG.Make);
  return KINDS.find(([pattern]) => pattern.test(make))?.[1] ?? 'sensor data in TIFF';
}
