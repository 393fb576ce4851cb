import type { ImageInfo, ImageStream } from '../image.js';

/** The formats that iwt writes. */
export const FORMATS = ['png', 'pnm', 'tiff'] as const;
export type Format = (typeof FORMATS)[number];

/** Hears of whatever is not kept or written, one line each. */
export type Warn = (message: string) => void;

export interface ReadOptions {
  /** Images with more pixels are refused. Default: 2^30. */
  maxPixels?: number;
  warn?: Warn;
}

/** What each format that iwt writes has to offer. */
export interface Writer {
  /** What about these samples the format cannot hold, if anything: "CMYK", "a palette". */
  obstacle(info: ImageInfo): string | undefined;
  write(image: ImageStream, warn: Warn): AsyncGenerator<Uint8Array>;
}
