import type { PageInfo, PageSequence } from '../page.js';
import type { Input } from './input.js';
import type { OpenSequence } from './sequences.js';

/** The formats that iwt writes. */
export const FORMATS = ['png', 'pnm', 'tiff', 'npy'] as const;
export type Format = (typeof FORMATS)[number];

/** Hears of whatever is not kept or written, one line each. */
export type Warn = (message: string) => void;

export function warnOfLossySource(format: string, warn?: Warn): void {
  warn?.(`${format} is lossy: its decoded pixels are what is stored, and the file will usually grow`);
}

/** Says each thing once, however many pages repeat it. */
export function sayingOnce(warn: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
}

export interface ReadOptions {
  /** Images with more pixels are refused. Default: 2^30. */
  maxPixels?: number;
  warn?: Warn;
}

export type Reader = (input: Input, options: ReadOptions) => Promise<PageSequence>;

/** What each format that iwt writes has to offer. */
export interface Writer {
  /**
   * What about this page the format cannot hold, if anything: "CMYK", "a palette". In a file of several
   * pages, `first` is the first of them, which may be the page itself.
   */
  obstacle(info: PageInfo, first?: PageInfo): string | undefined;
  /** No page that comes has an obstacle. */
  write(sequence: OpenSequence, warn: Warn): AsyncGenerator<Uint8Array>;
}

/** The obstacle in any format that holds just what an `Image` does. */
export function unlessPlain({ float, maxValue, extraChannels, premultiplied }: PageInfo): string | undefined {
  if (float) return 'floating-point samples';
  if (maxValue > 65535) return 'samples of over 16 bits';
  if (extraChannels) return 'extra channels';
  return premultiplied ? 'premultiplied alpha' : undefined;
}
