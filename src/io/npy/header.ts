import { IwtError } from '../../errors.js';
import { asBuffer, fromLatin1, latin1 } from '../bytes.js';

const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;

/** So many bytes from the start of a file hold the header of any array of plain numbers. */
export const MAX_NPY_HEADER_BYTES = 2 ** 16 + 12;

/** What a .npy file says of its array. */
export interface NpyArray {
  /** NumPy's letter: `b`oolean, `u`nsigned, signed `i`nteger, `f`loat or `c`omplex. */
  kind: 'b' | 'u' | 'i' | 'f' | 'c';
  itemBytes: number;
  bigEndian: boolean;
  /** The first axis varies fastest, not the last. */
  fortranOrder: boolean;
  shape: number[];
}

export function invalidNpy(cause: string): IwtError {
  return new IwtError('invalid-image', `broken NPY: ${cause}`);
}

/** Parses the start of a file. The items begin at `dataOffset`. */
export function parseNpyHeader(start: Uint8Array): NpyArray & { dataOffset: number } {
  if (latin1(start, 0, MAGIC.length) !== MAGIC || start.length < 12)
    throw invalidNpy('the header is missing');
  const version = start[MAGIC.length];
  if (version < 1 || version > 3)
    throw new IwtError('unsupported', `the NPY has the unknown version ${version}`);
  const textOffset = version === 1 ? 10 : 12;
  const dataOffset = textOffset + asBuffer(start).readUIntLE(8, textOffset - 8);
  if (dataOffset > start.length) throw invalidNpy('the header is cut short or too long');
  const text = latin1(start, textOffset, dataOffset);
  const field = (key: string, value: RegExp): string => {
    const match = new RegExp(`['"]${key}['"]\\s*:\\s*${value.source}`).exec(text);
    if (!match) throw invalidNpy(`the header has no valid ${key}`);
    return match[1];
  };
  const type = parseType(field('descr', /(\[|['"][^'"]*)/));
  const fortranOrder = field('fortran_order', /(True|False)/) === 'True';
  // Python 2 wrote an L after long integers.
  const shape = (field('shape', /\(([\d\sL,]*)\)/).match(/\d+/g) ?? []).map(Number);
  return { ...type, fortranOrder, shape, dataOffset };
}

function parseType(description: string): Pick<NpyArray, 'kind' | 'itemBytes' | 'bigEndian'> {
  const [, order, kind, bytes] = /^.([<>|=]?)([buifc])([1-9]\d?)$/.exec(description) ?? [];
  if (kind) return { kind: kind as NpyArray['kind'], itemBytes: Number(bytes), bigEndian: order === '>' };
  const items = description === '[' ? 'records' : `items of type ${description.slice(1, 20)}`;
  throw new IwtError('unsupported', `the NPY holds ${items}, not plain numbers`);
}

/** The bytes before the items. */
export function npyHeader({ kind, itemBytes, bigEndian, fortranOrder, shape }: NpyArray): Uint8Array {
  const type = `${itemBytes === 1 ? '|' : bigEndian ? '>' : '<'}${kind}${itemBytes}`;
  const tuple = `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
  const text = `{'descr': '${type}', 'fortran_order': ${fortranOrder ? 'True' : 'False'}, 'shape': ${tuple}, }`;
  const start = `${MAGIC}\x01\0\0\0${text}`;
  const bytes = fromLatin1(`${start.padEnd(Math.ceil((start.length + 1) / ALIGNMENT) * ALIGNMENT - 1)}\n`);
  bytes.writeUInt16LE(bytes.length - 10, 8);
  return bytes;
}
