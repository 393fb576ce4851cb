// The public API. Everything here is a promise for good.
import { type FileInfo, type PagesInfo, readInfo as readInfoFrom } from './codec/info.js';

export type { Coding } from './codec/codings.js';
export { decode, decodePages } from './codec/decode.js';
export { encode } from './codec/encode.js';
export type { FileInfo } from './codec/info.js';
export type { DecodeOptions, Effort, EncodeOptions } from './codec/options.js';
export { IwtError, type IwtErrorCode } from './errors.js';
export type { Image, Layout, MetadataBlock, Rectangle, Samples } from './image.js';
export type { Page } from './page.js';

/** Describes a .iwt file without decoding it. */
export const readInfo: (file: Uint8Array) => Promise<FileInfo & PagesInfo> = readInfoFrom;
