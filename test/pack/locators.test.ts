import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodePages } from '../../src/index.js';
import { packBytes, unpackBytes } from '../../tools/fixtures/pack/in-memory.js';
import { DATA, IMAGES } from '../../tools/fixtures/pack/sources.js';
import { blockOf, memoryOf, parseAll } from '../support/image-files.js';
import { hasPython, python, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

/** Packs, checks that the source comes back, and gives the pages that the file shows. */
async function packedPages(source) {
  const { file } = await packBytes(source);
  expect((await unpackBytes(file)).equals(source)).toBe(true);
  const pages = [];
  for await (const page of decodePages(file)) pages.push(page);
  return pages;
}

const picture = ({ metadata, samples, ...info }) => ({ ...info, samples: memoryOf(samples).toString('hex') });

const valuesOf = (pages) =>
  pages.flatMap((page) =>
    Array.from(page.samples, (value: number) => (page.signed ? value - (page.maxValue + 1) / 2 : value)),
  );

test.each(Object.keys(IMAGES))('%s shows the pages that encode reads', async (name) => {
  const source = IMAGES[name]();
  const read = await parseAll(name.endsWith('gzip') ? gunzipSync(source) : source);
  expect((await packedPages(source)).map(picture)).toEqual(read.map(picture));
});

test.each(Object.keys(DATA))('%s shows its values', async (name) => {
  const [source, values] = DATA[name]();
  expect(valuesOf(await packedPages(source)).join()).toBe(values.join());
});

test('a page keeps what changes how it looks, and a profile is stored once', async () => {
  for (const [name, blocks] of Object.entries({
    png: ['iCCP'],
    'png-palette': ['alpha'],
    'tiff-plain': ['icc', 'exif'],
  })) {
    const [[packed], [read]] = [await packedPages(IMAGES[name]()), await parseAll(IMAGES[name]())];
    expect(packed.metadata.map((block) => block.name)).toEqual(blocks);
    expect(blockOf(packed, blocks[0])).toEqual(blockOf(read, blocks[0]));
  }
  const { file } = await packBytes(IMAGES.png());
  const profile = blockOf((await parseAll(IMAGES.png()))[0], 'iCCP').subarray(100, 140);
  expect(file.indexOf(profile)).toBeGreaterThan(0);
  expect(file.indexOf(profile)).toBe(file.lastIndexOf(profile));
});

const WRITERS = `
import os, sys, numpy as np, nibabel, pydicom, tifffile
from astropy.io import fits
from osgeo import gdal
os.chdir(sys.stdin.read())
z, y, x = np.mgrid[:3, :70, :90]
a = (x * y // 9 + 5 * z + (x * 7 + y * 13) % 3).astype('int16') - 200
a.tofile('values')
fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(a[:2]), fits.ImageHDU(a[2].astype('float64'))]).writeto('a.fits.gz')
nibabel.save(nibabel.Nifti1Image(a.T, np.eye(4)), 'a.nii.gz')
nibabel.save(nibabel.Nifti2Image(a.T.astype('>f4'), np.eye(4)), 'a.nii')
tifffile.imwrite('a.ome.tif', a, byteorder='>', bigtiff=True, tile=(32, 32), compression='zlib', predictor=True, photometric='minisblack')
tifffile.imwrite('volume.tif', a, volumetric=True, tile=(2, 32, 32), compression='zlib', photometric='minisblack')
for name, kind, options in [('lzw', gdal.GDT_Float32, ['COMPRESS=LZW', 'PREDICTOR=3']), ('packbits', gdal.GDT_Int32, ['COMPRESS=PACKBITS'])]:
    image = gdal.GetDriverByName('GTiff').Create(name + '.tif', 90, 210, 1, kind, options)
    image.WriteRaster(0, 0, 90, 210, a.tobytes(), buf_type=gdal.GDT_Int16)
    image = None
for name, syntax in [('implicit', '1.2.840.10008.1.2'), ('big', '1.2.840.10008.1.2.2')]:
    d = pydicom.Dataset()
    d.file_meta = pydicom.dataset.FileMetaDataset()
    d.file_meta.TransferSyntaxUID = syntax
    d.SOPClassUID = d.SOPInstanceUID = '1.2.3'
    icon = pydicom.Dataset()
    icon.add_new(0x7fe00010, 'OW', bytes(200000))
    d.IconImageSequence = [icon]
    d.NumberOfFrames, d.Rows, d.Columns, d.SamplesPerPixel, d.BitsAllocated, d.PixelRepresentation = 3, 70, 90, 1, 16, 1
    d.is_little_endian = d.is_implicit_VR = name == 'implicit'
    d.add_new(0x7fe00010, 'OW', a.astype('<i2' if d.is_little_endian else '>i2').tobytes())
    d.save_as(name, write_like_original=False)
print(*sorted(set(os.listdir()) - {'values'}))
`;

test.skipIf(!['astropy', 'nibabel', 'pydicom', 'tifffile', 'osgeo'].every(hasPython))(
  'what astropy, nibabel, pydicom, tifffile and GDAL write shows their array',
  async () => {
    const names = python(WRITERS, scratch()).toString().trim().split(' ');
    const values = new Int16Array(new Uint8Array(readFileSync(scratch('values'))).buffer).join();
    expect(names).toHaveLength(9);
    for (const name of names) {
      expect(valuesOf(await packedPages(readFileSync(scratch(name)))).join() === values, name).toBe(true);
    }
  },
);
