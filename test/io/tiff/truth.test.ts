// Nothing is written back that has become false.
import { describe, expect, test } from 'vitest';
import { TAG } from '../../../src/io/tiff/tags.js';
import { fitMetadata } from '../../../src/io/view-metadata.js';
import {
  cameraTiff,
  longs,
  makerNote,
  metaMorphTiff,
  opaque,
  ramp,
  simpleTiff,
  TiffBuilder,
} from '../../../tools/fixtures/tiff.js';
import { blockOf, parseAll, serialize, splitPng } from '../../support/image-files.js';
import { directoriesOf, rewrite } from './pages.js';

const tagsOf = (file) => directoriesOf(file)[0].directory;
const noteOf = (file) => tagsOf(file).children.get(TAG.ExifIFD).fields.get(TAG.MakerNote);
const exifOf = (png) => splitPng(png).find(([type]) => type === 'eXIf')[1];
const footer = (offset) => Buffer.concat([Buffer.alloc(60), Buffer.from('II*\0'), longs(offset)]);

/** A page as format 1 holds it: the tags are copied as they stand, each by its count. */
async function asReleased(file) {
  const tags = tagsOf(file);
  for (const tag of [TAG.StripOffsets, TAG.StripByteCounts, TAG.ImageWidth, TAG.ImageLength])
    tags.delete(tag);
  const [page] = await parseAll(file);
  return { ...page, metadata: [{ name: 'exif', data: tags.toBytes() }] };
}

describe('a maker note', () => {
  describe.each(
    Object.entries({
      'with offsets from the start of the file': (offset) => makerNote(offset),
      'with them after a name': (offset) => makerNote(offset, 'Panasonic\0\0\0'),
      'with its own offset at its end': (offset) => makerNote(offset, '', footer(offset)),
      'with offsets from its own start': () => makerNote(0),
      'of a kind that counts from within': () => makerNote(-10, 'Nikon\0\x02\x10\0\0II*\0\x08\0\0\0'),
    }),
  )('%s', (_, note) => {
    test.each(['just read', 'held in format 1'])('is true where it is written, when %s', async (origin) => {
      const warnings = [];
      const pages =
        origin === 'just read'
          ? await parseAll(cameraTiff(note), warnings)
          : [await asReleased(cameraTiff(note))];
      for (const file of [
        await serialize(pages, 'tiff', warnings),
        exifOf(await serialize(pages, 'png', warnings)),
      ]) {
        const { data, at } = noteOf(file);
        expect(Buffer.from(data)).toEqual(note(at));
      }
      expect(warnings).toEqual([]);
    });
  });

  test('whose offsets cannot be put right is left out, with a warning', async () => {
    const warnings = [];
    const page = await asReleased(cameraTiff((offset) => makerNote(offset, '', Buffer.alloc(20))));
    expect(noteOf(await serialize([page], 'tiff', warnings))).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('MakerNote')]);
  });

  test('of an unknown kind is kept, with a warning', async () => {
    const warnings = [];
    const note = Buffer.alloc(40, 0xee);
    expect(
      Buffer.from(
        noteOf(
          await rewrite(
            cameraTiff(() => note),
            warnings,
          ),
        ).data,
      ),
    ).toEqual(note);
    expect(warnings[0]).toContain('unknown kind');
  });
});

describe("MetaMorph's tags", () => {
  test('lead to the same values in the copy', async () => {
    const copy = await rewrite(metaMorphTiff(3));
    const [list, times] = [TAG.UIC1, TAG.UIC2].map((tag) => tagsOf(copy).fields.get(tag).at);
    const name = copy.readUInt32LE(list + 12);
    expect(copy.subarray(list, list + 12)).toEqual(longs(1, 77, 7));
    expect(copy.toString('latin1', name + 4, name + 9)).toBe('cells');
    expect(copy.subarray(times, times + 72)).toEqual(longs(...ramp(18)));
  });

  test.each([1, 3])(
    'of %i planes are left out, with a warning, if format 1 holds only their start',
    async (planes) => {
      const page = await asReleased(metaMorphTiff(planes));
      for (const type of ['tiff', 'png']) {
        const warnings = [];
        const file = await serialize(page, type, warnings);
        expect(tagsOf(type === 'png' ? exifOf(file) : file).fields.has(TAG.UIC1)).toBe(false);
        expect(warnings).toEqual([expect.stringMatching(/UIC1.*UIC2/)]);
      }
    },
  );
});

describe('a tag that holds an offset is left out, with a warning', () => {
  function vendorTiff(tag, value = (offset) => offset) {
    const file = new TiffBuilder();
    const image = file.image();
    return file.page({ ...image, [tag]: value(file.append("a vendor's block")), 65001: 3 }).bytes;
  }

  test.each([
    [37706, undefined],
    [65000, undefined],
    [65000, (offset) => [16, offset + 4]],
    [65000, (offset) => ({ type: 13, count: 1, value: offset })],
    [513, undefined],
  ])('tag %i', async (tag, value) => {
    const warnings = [];
    const { fields } = tagsOf(await rewrite(vendorTiff(tag, value), warnings));
    expect([fields.has(tag), fields.has(65001)]).toEqual([false, true]);
    expect(warnings).toEqual([expect.stringContaining('16 bytes'), expect.stringContaining(`tag ${tag}`)]);
  });

  test('from format 1 too, if it is a known one', async () => {
    const warnings = [];
    expect(
      tagsOf(await serialize([await asReleased(vendorTiff(37706))], 'tiff', warnings)).fields.has(37706),
    ).toBe(false);
    expect(warnings).toEqual([expect.stringContaining('tag 37706')]);
  });
});

test('64-bit integers are narrowed if they fit, and else left out', async () => {
  const wide = (type, ...halves) => ({ type, count: 1, value: longs(...halves) });
  const warnings = [];
  const tags = tagsOf(
    await rewrite(
      simpleTiff({ 65000: wide(16, 5, 0), 65001: wide(17, -2, -1), 65002: wide(16, 5, 1) }),
      warnings,
    ),
  );
  expect([65000, 65001, 65002].map((tag) => tags.numbers(tag))).toEqual([[5], [2 ** 32 - 2], []]);
  expect(warnings).toEqual([expect.stringContaining('tag 65002')]);
});

describe('in a view', () => {
  const region = { x: 0, y: 0, width: 1, height: 1 };
  const OME = '<OME><Pixels SizeZ="3"/></OME>';
  const statistics =
    '<GDALMetadata>\n  <Item name="STATISTICS_MEAN">3</Item>\n  <Item name="UNIT">m</Item>\n';

  async function viewOf(tags, view, planes = 1) {
    const warnings = [];
    const [page] = await parseAll(simpleTiff({ 65000: 1, ...tags }, ramp(8 * planes)));
    const file = await serialize([fitMetadata(page, view, (line) => warnings.push(line))], 'tiff', warnings);
    return { tags: tagsOf(file), warnings };
  }

  test.each([
    ['PhotoshopLayers', opaque(Buffer.from('layers')), { region }, 'PhotoshopLayers'],
    ['ModelTiepoint', ramp(6), { reduce: 1 }, 'ModelTiepoint'],
    ['MaxSampleValue', [9, 8, 7], { gray: true }, 'MaxSampleValue'],
    ['GDALMetadata', '<Item name="SCALE" sample="1">2</Item>', { gray: true }, 'each band'],
    ['ImageDescription', OME, { region }, 'OME'],
    ['ImageDescription', OME, { page: 0 }, 'OME'],
    ['ImageDescription', '{"shape": [2, 4]}', { reduce: 1 }, 'tifffile'],
  ])('%s %j is left out of %j', async (name, value, view, word) => {
    const { tags, warnings } = await viewOf({ [name]: value }, view);
    expect([tags.fields.has(TAG[name]), warnings]).toEqual([false, [expect.stringContaining(word)]]);
    expect((await viewOf({ [name]: value }, {})).tags.fields.has(TAG[name])).toBe(true);
  });

  test("a crop has none of GDAL's statistics", async () => {
    const { tags } = await viewOf({ GDALMetadata: statistics }, { region });
    expect(tags.texts(TAG.GDALMetadata)).toEqual(['<GDALMetadata>\n  <Item name="UNIT">m</Item>\n']);
  });

  test("one reduced plane has ImageJ's scale halved, and no axes", async () => {
    const stack = {
      ImageDescription: 'ImageJ=1.53\nimages=3\nslices=3\nunit=um\n',
      XResolution: { type: 5, count: 1, value: longs(9, 1) },
    };
    const { tags, warnings } = await viewOf(stack, { reduce: 1, page: 0 }, 3);
    expect([tags.texts(TAG.ImageDescription), tags.numbers(TAG.XResolution)]).toEqual([
      ['ImageJ=1.53\nunit=um\n'],
      [9, 2],
    ]);
    expect(warnings).toEqual([expect.stringContaining("ImageJ's axes")]);
  });
});

test.each([
  [{ ModelTiepoint: ramp(6) }, 'position'],
  [{ PhotoshopLayers: opaque(Buffer.from('layers')) }, 'layers'],
  [{ ImageDescription: '<OME></OME>' }, 'OME'],
])('a PNG hides %j from other programs, and the warning names --format tiff', async (tags, word) => {
  const warnings = [];
  const pages = await parseAll(simpleTiff(tags));
  const png = await serialize(pages, 'png', warnings);
  expect(warnings).toEqual([expect.stringMatching(`${word}.*--format tiff`)]);
  expect(exifOf(png)).toEqual(blockOf(pages[0], 'exif'));
});
