import { takeOptions } from '../codec/arguments.js';
import { checkInfo, checkStrips } from '../codec/check-image.js';
import { asSequence } from '../codec/encode.js';
import { checkRunOptions } from '../codec/options.js';
import { IwtError } from '../errors.js';
import { collectImage, type Image } from '../image.js';
import { FORMATS, type Format, type ReadOptions } from '../io/format.js';
import { openInput } from '../io/input.js';
import { writeOutput } from '../io/output-file.js';
import { parsePages, readImage as readPlainImage } from '../io/read-image.js';
import { mapPages, openSequence } from '../io/sequences.js';
import { chooseType, pageBytes, requestedType } from '../io/write-image.js';
import type { Page } from '../page.js';
import { filePath, type WarningOptions, warnerFor } from './arguments.js';

export interface ReadImageOptions extends WarningOptions {
  /** Larger pages are refused. Default: 2^30. */
  maxPixels?: number;
}

export interface WriteImageOptions extends WarningOptions {
  /** Default: by the extension. */
  format?: Format;
  /** Replace a file that exists. */
  force?: boolean;
}

/** Reads a file of one plain image, in any format that `iwt encode` takes. */
export async function readImage(path: string | URL, options?: ReadImageOptions): Promise<Image> {
  return readPlainImage(filePath(path), readOptions(path, options));
}

/** Reads any file that `iwt encode` takes, a page at a time. */
export async function* readPages(path: string | URL, options?: ReadImageOptions): AsyncGenerator<Page> {
  const input = openInput(filePath(path));
  try {
    for await (const page of (await parsePages(input, readOptions(path, options))).pages)
      yield collectImage(page);
  } finally {
    input.close();
  }
}

/** Writes an image, or any number of pages, as PNG, PNM, TIFF or NPY. The file appears whole or not at all. */
export async function writeImage(
  path: string | URL,
  pages: Page | Iterable<Page> | AsyncIterable<Page>,
  options?: WriteImageOptions,
): Promise<void> {
  const { format, force, onWarning } = takeOptions(options);
  const target = filePath(path);
  const requested =
    format === undefined || FORMATS.includes(format) ? requestedType(target, format) : undefined;
  if (!requested)
    throw new IwtError('invalid-option', `the format or the extension must be one of ${FORMATS.join(', ')}`);
  const checked = mapPages(asSequence(pages), ({ info, strips }) => {
    checkInfo(info);
    return { info, strips: checkStrips(info, strips) };
  });
  const sequence = await openSequence(checked);
  const type = await chooseType(sequence.first, requested);
  await writeOutput(target, pageBytes(sequence, type, warnerFor(path, onWarning)), { force });
}

function readOptions(path: string | URL, options?: ReadImageOptions): ReadOptions {
  const { maxPixels, onWarning } = takeOptions(options);
  checkRunOptions({ maxPixels });
  return { maxPixels, warn: warnerFor(path, onWarning) };
}
