// The caps on what a file may hold in all, for the encoder and the decoder alike.
import { MAX_PAGES } from '../container/header.js';
import { IwtError } from '../errors.js';
import { checkPixelCount, DEFAULT_MAX_PIXELS, samplesPerRow } from '../image.js';
import type { PageInfo } from '../page.js';

/** All the pages together may have this many times as many samples as one may have pixels. */
const SAMPLES_PER_ALLOWED_PIXEL = 64;

export function checkPageCount(count: number): void {
  if (count > MAX_PAGES) throw new IwtError('too-large', `${count} pages are over the limit of ${MAX_PAGES}`);
}

/** Is told of the pages before any work is done on them. */
export class SampleBudget {
  private spent = 0;

  constructor(private readonly maxPixels = DEFAULT_MAX_PIXELS) {}

  spend(info: PageInfo, pages = 1): void {
    checkPixelCount(info.width, info.height, this.maxPixels);
    this.spent += pages * samplesPerRow(info) * info.height;
    const limit = SAMPLES_PER_ALLOWED_PIXEL * this.maxPixels;
    if (this.spent <= limit) return;
    throw new IwtError(
      'too-large',
      `${this.spent} samples are over the limit of ${limit}; raise --max-pixels if you trust the file`,
    );
  }
}
