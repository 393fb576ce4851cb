// The real file behind a row of `stats`.

import type { Coding } from '../codec/codings.js';
import { encode } from '../codec/encode.js';
import { readInfo } from '../codec/info.js';
import { type BandBits, measureBands } from '../codec/measure.js';
import type { EncodeOptions } from '../codec/options.js';
import { isPlain, type Page } from '../page.js';

/** Starting threads and compiling for speed take a few runs, and hardly show in a job of more seconds than these. */
const WARM_UP = { runs: 3, seconds: 2 };

export interface CodedFile {
  bytes: number;
  seconds: number;
  codings: Coding[];
  bands: BandBits[];
}

async function timedEncode(
  pages: Page[],
  options: EncodeOptions,
): Promise<{ file: Uint8Array; seconds: number }> {
  const start = performance.now();
  const file = await encode(pages, options);
  return { file, seconds: (performance.now() - start) / 1000 };
}

/** `isCold` says that these options have not been run yet. Then a brief job is repeated, and its best time counts. */
export async function encodeFile(pages: Page[], options: EncodeOptions, isCold: boolean): Promise<CodedFile> {
  const { file, seconds: first } = await timedEncode(pages, options);
  const times = [first];
  while (isCold && times.length < WARM_UP.runs && times.length * first < WARM_UP.seconds)
    times.push((await timedEncode(pages, { ...options, onProgress: undefined })).seconds);
  const seconds = Math.min(...times);
  const { codings } = await readInfo(file);
  // Where parts are coded differently, or channels in groups, the streams are not those of one set of bands.
  const hasBands = codings.length === 1 && pages.every(isPlain);
  return { bytes: file.length, seconds, codings, bands: hasBands ? await measureBands(file) : [] };
}
