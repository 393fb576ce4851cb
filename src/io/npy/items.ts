import { IwtError } from '../../errors.js';
import { allocatePageSamples, arrayTypeOf, type PageInfo, type PageSamples } from '../../page.js';
import { asBuffer } from '../bytes.js';
import { invalidNpy, type NpyArray } from './header.js';
import type { Paging } from './layout.js';

// Between the items of an array and samples. 64-bit integers, NumPy's default, are held in 32 bits.

export type ItemType = Pick<NpyArray, 'kind' | 'itemBytes' | 'bigEndian'>;
type SampleKind = Pick<PageInfo, 'maxValue' | 'signed' | 'float'>;

const ITEM_BYTES = { b: [1], u: [1, 2, 4, 8], i: [1, 2, 4, 8], f: [2, 4, 8], c: [0] };

/** Nothing, if no sample can hold such items. */
export function sampleKindOf({ kind, itemBytes }: ItemType): SampleKind | undefined {
  if (!ITEM_BYTES[kind].includes(itemBytes)) return undefined;
  if (kind === 'f') return { maxValue: Number.POSITIVE_INFINITY, float: (8 * itemBytes) as 16 | 32 | 64 };
  return {
    maxValue: kind === 'b' ? 1 : 256 ** Math.min(itemBytes, 4) - 1,
    ...(kind === 'i' && { signed: true }),
  };
}

export function naturalItemType(kind: SampleKind): ItemType {
  const itemBytes = arrayTypeOf(kind).BYTES_PER_ELEMENT;
  return { kind: kind.float ? 'f' : kind.signed ? 'i' : 'u', itemBytes, bigEndian: false };
}

export function itemsToSamples(bytes: Uint8Array, type: ItemType): PageSamples {
  const kind = sampleKindOf(type) as SampleKind;
  const isReady = !type.bigEndian && bytes.byteOffset % type.itemBytes === 0;
  const words = isReady ? bytes : swapIf(type, new Uint8Array(bytes));
  const { buffer, byteOffset } = isWide(type) ? narrow(words, type) : words;
  const samples = new (arrayTypeOf(kind))(buffer as ArrayBuffer, byteOffset, bytes.length / type.itemBytes);
  if (type.kind === 'b' && samples.some((value) => value > 1))
    throw invalidNpy('a boolean is neither 0 nor 1');
  return kind.signed ? shift(samples, kind, (kind.maxValue + 1) / 2) : samples;
}

export function samplesToItems(samples: PageSamples, info: SampleKind, type: ItemType): Uint8Array {
  const values = type.kind === 'i' ? shift(samples, info, -(info.maxValue + 1) / 2) : samples;
  const bytes = asBuffer(isWide(type) ? widen(values, type) : values);
  return type.bigEndian ? swapIf(type, new Uint8Array(bytes)) : bytes;
}

/** Reorders a page's items between Fortran order, where y varies fastest and the channel slowest, and rows. */
export function transpose(
  from: Uint8Array,
  { width, height, channels }: Paging,
  target: 'rows' | 'columns',
): Uint8Array {
  const size = from.length / (width * height * channels);
  const to = new Uint8Array(from.length);
  for (let y = 0, inRows = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++, inRows += size) {
        const inColumns = (y + height * (x + width * channel)) * size;
        const source = target === 'rows' ? inColumns : inRows;
        const place = target === 'rows' ? inRows : inColumns;
        for (let byte = 0; byte < size; byte++) to[place + byte] = from[source + byte];
      }
    }
  }
  return to;
}

export function isWide({ kind, itemBytes }: ItemType): boolean {
  return kind !== 'f' && itemBytes === 8;
}

function swapIf({ bigEndian, itemBytes }: ItemType, bytes: Uint8Array): Uint8Array {
  if (bigEndian && itemBytes > 1) asBuffer(bytes)[`swap${(8 * itemBytes) as 16 | 32 | 64}`]();
  return bytes;
}

/** Unsigned arrays wrap round, which is all that two's complement needs. */
function shift(samples: PageSamples, kind: SampleKind, offset: number): PageSamples {
  const shifted = allocatePageSamples(kind, samples.length);
  for (let index = 0; index < samples.length; index++) shifted[index] = samples[index] + offset;
  return shifted;
}

export function narrow({ buffer, byteOffset, length }: Uint8Array, { kind }: ItemType): Int32Array {
  const halves = new Int32Array(buffer, byteOffset, length / 4);
  const values = new Int32Array(halves.length / 2);
  for (let index = 0; index < values.length; index++) {
    values[index] = halves[2 * index];
    if (halves[2 * index + 1] !== (kind === 'i' ? values[index] >> 31 : 0))
      throw new IwtError('unsupported', 'the NPY has 64-bit integers that do not fit in 32 bits');
  }
  return values;
}

export function widen(values: PageSamples, { kind }: ItemType): Int32Array {
  const halves = new Int32Array(2 * values.length);
  for (let index = 0; index < values.length; index++) {
    halves[2 * index] = values[index];
    if (kind === 'i') halves[2 * index + 1] = values[index] >> 31;
  }
  return halves;
}
