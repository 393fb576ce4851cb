import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { rateCurve } from '../../src/analysis/rates/curve.js';
import { StepSearch } from '../../src/analysis/rates/search.js';
import { prepareSubject } from '../../src/analysis/subject.js';
import { resolveColor } from '../../src/color/index.js';
import { readImage } from '../../src/io/read-image.js';
import { landscape } from '../../tools/fixtures/images.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { hasProgram, run, scratchFolder } from '../support/programs.js';
import { meanSquaredError } from '../support/signals.js';

const path = scratchFolder();

function curve(image, bank, rates, mode = {}) {
  const color = resolveColor(image.layout === 'rgb' ? 'rct' : 'none');
  const setup = { bank, transform: resolveDecomposition(bank, mode), color, levels: 5 };
  return rateCurve(prepareSubject([image]), setup, rates, 'fast');
}

const green = (image) => ({
  ...image,
  layout: 'gray',
  samples: image.samples.filter((_, index) => index % 3 === 1),
});

test('the search meets a target from below, and gives the nearest end for one out of reach', () => {
  const search = new StepSearch((step) => 100 + Math.round(1e6 / (step + 0.01 * step ** 3)), {
    finest: 1,
    usual: 16,
    coarsest: 1e4,
  });
  const [small, large] = [2000, 400_000].map((target) => search.find(target).bytes / target);
  expect([small, large].every((share) => share <= 1 && share >= 0.998)).toBe(true);
  expect([search.find(10).bytes, search.find(1e7).step]).toEqual([100, 1]);
});

test.each([
  ['5/3', {}],
  ['space-adaptive', {}],
  ['9/7', { real: true }],
  ['5/3', { undecimated: true }],
])('%s as %j gains with each rate, up to losing nothing', (bank, mode) => {
  const [low, high, all] = curve(landscape(64, 48), bank, [3, 5, 1000], mode);
  for (const share of [low.bpp / 3, high.bpp / 5])
    expect(share > (mode.undecimated ? 0.9 : 0.98) && share <= 1, `${share}`).toBe(true);
  expect(high.psnr).toBeGreaterThan(low.psnr + 0.5);
  expect(all.psnr).toBeNull();
});

test.skipIf(!hasProgram('opj_compress')).each([
  ['grey', green(landscape())],
  ['colour', landscape(256, 192)],
])("5/3 is at most 0.3 dB below OpenJPEG's and 1 dB above it in %s", (_, image) => {
  const { width, height, samples } = image;
  const channels = samples.length / (width * height);
  const [source, decoded] = ['source', 'decoded'].map((name) =>
    path(`${name}.${channels === 1 ? 'pgm' : 'ppm'}`),
  );
  writeFileSync(
    source,
    Buffer.concat([Buffer.from(`P${channels === 1 ? 5 : 6}\n${width} ${height}\n255\n`), samples]),
  );
  const theirs = [0.5, 1, 2].map((rate) => {
    run('opj_compress', ['-i', source, '-o', path('coded.j2k'), '-r', `${(8 * channels) / rate}`]);
    run('opj_decompress', ['-i', path('coded.j2k'), '-o', decoded]);
    const error = meanSquaredError(samples, readFileSync(decoded).subarray(-samples.length));
    return {
      bpp: (8 * statSync(path('coded.j2k')).size) / (width * height),
      psnr: 10 * Math.log10(255 ** 2 / error),
    };
  });
  const ours = curve(
    image,
    '5/3',
    theirs.map(({ bpp }) => bpp),
  );
  for (const [index, { psnr }] of theirs.entries()) {
    expect(ours[index].psnr).toBeGreaterThan(psnr - 0.3);
    expect(ours[index].psnr).toBeLessThan(psnr + 1);
  }
});

// Adams, Reversible Integer-to-Integer Wavelet Transforms for Image Coding, Table 5.8. Its images are not ours.
test.skipIf(!hasCorpus)("at 0.25 bits a pixel the banks come in the thesis's order", async () => {
  const image = green(await readImage(corpusPath('kodak', 'kodim13.png')));
  const classes = [['9/7-F', '6/14'], ['13/7-C', '13/7-T'], ['5/3'], ['SPC']];
  const psnrs = classes.map((banks) => banks.map((bank) => curve(image, bank, [0.25])[0].psnr));
  for (const [index, worse] of psnrs.slice(1).entries())
    expect(Math.min(...psnrs[index]), classes[index].join()).toBeGreaterThan(Math.max(...worse));
});
