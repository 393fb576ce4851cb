// What callers hand to the library. It is copied at once, so that they may go on to reuse their memory.
import { bytesOf } from '../base/bytes.js';
import { quote } from '../base/json-fields.js';
import { type ByteSource, blobSource, memorySource } from '../container/byte-source.js';
import { IwtError } from '../errors.js';
import type { Page } from '../page.js';

/** A .iwt file. Of a Blob only the parts that are needed are read. */
export type FileInput = Uint8Array | ArrayBuffer | Blob;

/** Unlike `instanceof`, this also knows the objects of another frame. */
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A Buffer's own `slice` would share the memory. What is no typed array is left for the checks to refuse. */
function copyOf<Value>(array: Value): Value {
  const isTyped = ArrayBuffer.isView(array) && kindOf(array) !== 'DataView';
  return isTyped ? (Uint8Array.prototype.slice.call(array) as Value) : array;
}

export function takeFile(file: FileInput): ByteSource {
  if (/^(Blob|File)$/.test(kindOf(file))) return blobSource(file as Blob);
  if (ArrayBuffer.isView(file)) return memorySource(bytesOf(file).slice());
  if (kindOf(file).endsWith('ArrayBuffer')) return memorySource(new Uint8Array(file as ArrayBuffer).slice());
  throw new IwtError(
    'invalid-option',
    `the file is ${quote(file)}; it must be a Uint8Array, an ArrayBuffer or a Blob`,
  );
}

export function takeOptions<Options extends object>(options: Options = {} as Options): Options {
  if (isObject(options)) return { ...options };
  throw new IwtError('invalid-option', `the options are ${quote(options)}; they must be an object`);
}

export function takePage(page: Page): Page {
  if (!isObject(page))
    throw new IwtError('invalid-image', `the image is ${quote(page)}; it must be an object`);
  const { samples, palette, metadata } = page;
  if (metadata && !(Array.isArray(metadata) && metadata.every(isObject)))
    throw new IwtError('invalid-image', 'the metadata must be a list of { name, data }');
  return {
    ...page,
    samples: copyOf(samples),
    ...(palette && { palette: copyOf(palette) }),
    ...(metadata && { metadata: metadata.map(({ name, data }) => ({ name, data: copyOf(data) })) }),
  };
}
