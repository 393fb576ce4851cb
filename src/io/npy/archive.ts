// NumPy's .npz: a zip archive with one .npy for each array.
import {
  configure,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipReader,
  ZipWriter,
} from '@zip.js/zip.js/index-native.js';
import { concatBytes } from '../../base/bytes.js';
import { IwtError } from '../../errors.js';
import { asBuffer } from '../bytes.js';
import { invalidNpy, type NpyArray, npyHeader, parseNpyHeader } from './header.js';
import { transpose } from './items.js';

configure({ useWebWorkers: false });

/** A fixed date makes the same arrays give the same bytes. */
const STORED = {
  level: 0,
  lastModDate: new Date(1980, 0, 1),
  extendedTimestamp: false,
  dataDescriptor: false,
};

export interface ArrayToWrite {
  name: string;
  shape: number[];
  data: Uint8Array | Uint16Array | Int32Array | Float64Array;
}

export interface StoredArray extends NpyArray {
  /** In C order, if the array has two axes at most. */
  items: Uint8Array;
}

export async function writeNpz(arrays: Iterable<ArrayToWrite>): Promise<Uint8Array> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), STORED);
  for (const { name, shape, data } of arrays) {
    const kind = data instanceof Float64Array ? 'f' : data instanceof Int32Array ? 'i' : 'u';
    const header = npyHeader({
      kind,
      itemBytes: data.BYTES_PER_ELEMENT,
      bigEndian: false,
      fortranOrder: false,
      shape,
    });
    await zip.add(`${name}.npy`, new Uint8ArrayReader(concatBytes([header, asBuffer(data)])));
  }
  return zip.close();
}

function parseArray(file: Uint8Array): StoredArray {
  const { dataOffset, ...array } = parseNpyHeader(file);
  const items = file.subarray(dataOffset);
  if (items.length !== array.shape.reduce((product, length) => product * length, array.itemBytes))
    throw invalidNpy('its length does not match its shape');
  const [height, width] = array.shape;
  const isTurned = array.fortranOrder && array.shape.length === 2;
  return {
    ...array,
    items: isTurned ? transpose(items, { count: 1, width, height, channels: 1 }, 'rows') : items,
  };
}

export async function readNpz(file: Uint8Array): Promise<Map<string, StoredArray>> {
  const arrays = new Map<string, StoredArray>();
  let place = 'not a .npz archive';
  try {
    // zip.js takes `slice` to copy, which that of a Buffer does not.
    const plain = new Uint8Array(file.buffer, file.byteOffset, file.length);
    for (const entry of await new ZipReader(new Uint8ArrayReader(plain), {
      checkSignature: true,
    }).getEntries()) {
      if (entry.directory) continue;
      const name = entry.filename.replace(/\.npy$/, '');
      place = `array ${name}`;
      arrays.set(name, parseArray(await entry.getData(new Uint8ArrayWriter())));
    }
  } catch (cause) {
    throw new IwtError('invalid-image', `${place}: ${(cause as Error).message}`, { cause });
  }
  return arrays;
}
