import { memorySeekable } from '../../../src/io/seekable.js';
import { TiffFile } from '../../../src/io/tiff/file.js';
import { parseAll, serialize } from '../../support/image-files.js';

/** Reads a TIFF and writes it again. */
export const rewrite = async (file, warnings = []) =>
  serialize(await parseAll(file, warnings), 'tiff', warnings);

export const directoriesOf = (file) => [...new TiffFile(memorySeekable(file)).directories()];
