// The public API. Everything here is a promise for good.
import { type FileInfo, readInfo as readInfoFrom } from './codec/info.js';

export { decode } from './codec/decode.js';
export { encode } from './codec/encode.js';
export type { Coding, FileInfo } from './codec/info.js';
export type { DecodeOptions, Effort, EncodeOptions } from './codec/options.js';
export { IwtError, type IwtErrorCode } from './errors.js';
export type { Image, Layout, MetadataBlock, Rectangle, Samples } from './image.js';

/** Describes a .iwt file without decoding it. */
export const readInfo: (file: Uint8Array) => Promise<FileInfo> = readInfoFrom;
