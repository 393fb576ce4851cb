import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decode } from '../../src/codec/decode.js';
import { encode } from '../../src/codec/encode.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFiles, hasCorpus } from '../support/corpus.js';
import { serialize } from '../support/image-files.js';
import { hasMagick, hasProgram, magickPixels, run, scratchFolder } from '../support/programs.js';

const REFUSED = {
  'animated.png': 'several pages',
  'mixed-disposal.gif': 'animation',
};

const STORAGE =
  /^(ImageWidth|ImageLength|Compression|FillOrder|Strip|Tile|RowsPerStrip|Planar|Predictor|SampleFormat|34665)/;

const scratch = scratchFolder();
// tiff/peers.test.ts has those with floats or several pages too.
const plainTiffs = corpusFiles('tiff', /^(?!.*(hyper|predictor3|multi)).*\.tiff?$/);
const files = [...plainTiffs, ...corpusFiles('other')].map((path) => [basename(path), path]);

/** libtiff's listing of the tags that describe the image, every value in full. */
const tagsOf = (path) =>
  run('tiffdump', ['-m', '100000', path])
    .toString()
    .split('\n')
    .slice(3)
    .filter((line) => !STORAGE.test(line));

describe.skipIf(!hasCorpus || !hasMagick || !hasProgram('tiffcmp'))('real files', () => {
  test.each(files.filter(([name]) => REFUSED[name]))('%s is refused by its cause', async (name, path) => {
    const refusal = { code: 'unsupported', message: expect.stringContaining(REFUSED[name]) };
    await expect(readImage(path)).rejects.toMatchObject(refusal);
  });

  test.each(files.filter(([name]) => !REFUSED[name]))('%s comes back', async (name, path) => {
    const isTiff = /\.tiff?$/.test(name);
    const warnings = [];
    const original = await readImage(path, { warn: (line) => warnings.push(line) });
    // Coding the large ones would take long, and tell nothing more about reading and writing.
    const isSmall = original.samples.length < 2 ** 19;
    const image = isSmall ? await decode(await encode(original, { effort: 'fast' })) : original;
    const copy = scratch('copy');
    writeFileSync(copy, await serialize(image, isTiff ? 'tiff' : undefined, warnings));
    expect(warnings.filter((line) => !line.includes('lossy'))).toEqual([]);
    const channels = image.signed ? 'gray' : image.layout.startsWith('cmyk') ? 'cmyka' : 'rgba';
    expect(magickPixels(copy, channels).equals(magickPixels(path, channels))).toBe(true);
    if (isTiff) expect(tagsOf(copy)).toEqual(expect.arrayContaining(tagsOf(path)));
  });
});
