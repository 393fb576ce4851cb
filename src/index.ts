// The public API. Everything here is a promise for good.
import { type FileInput, takeFile } from './codec/arguments.js';
import { type FileInfo, type PagesInfo, readInfo as readInfoFrom } from './codec/info.js';

export type { Coding } from './codec/codings.js';
export { decode, decodePages } from './codec/decode.js';
export { type DisplayOptions, toImageData } from './codec/display.js';
export { encode } from './codec/encode.js';
export type { FileInfo } from './codec/info.js';
export type { DecodeOptions, Effort, EncodeOptions } from './codec/options.js';
export { IwtError, type IwtErrorCode } from './errors.js';
export type { Image, Layout, MetadataBlock, Rectangle, Samples } from './image.js';
export type { Page } from './page.js';

/** Describes a .iwt file without decoding it. */
export async function readInfo(file: FileInput): Promise<FileInfo & PagesInfo> {
  return readInfoFrom(takeFile(file));
}
