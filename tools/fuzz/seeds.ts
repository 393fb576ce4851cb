import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { encode } from '../../src/codec/encode.js';
import { type Image, type MetadataBlock, streamImage } from '../../src/image.js';
import { fromLatin1 } from '../../src/io/bytes.js';
import { type NpyArray, npyHeader } from '../../src/io/npy/header.js';
import { Directory } from '../../src/io/tiff/directory.js';
import { TAG, TYPE } from '../../src/io/tiff/tags.js';
import { type FileType, imageBytes, pageBytes } from '../../src/io/write-image.js';
import { sequenceOf } from '../../src/page.js';
import { bmpFile } from '../fixtures/bmp.js';
import { icon, landscape, scan, terrainMap } from '../fixtures/images.js';
import { PAGE_KINDS } from '../fixtures/pages.js';
import { foreignTiffs } from './tiff-seeds.js';

// The sound files that are mutated: small, and between them using every feature of their format.

const photograph = landscape(40, 27);
const map = terrainMap(33, 20);

export async function writeImage(image: Image, type: FileType): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of imageBytes(streamImage(image), type, () => undefined)) pieces.push(piece);
  return Buffer.concat(pieces);
}

export async function iwtSeeds(): Promise<Uint8Array[]> {
  const effort = 'fast';
  return [
    await encode({ ...photograph, metadata: metadata() }, { effort }),
    await encode(photograph, { effort, bank: '5/3', color: 'rct', tile: 16 }),
    await encode(photograph, { effort: 'balanced', bank: 'adaptive' }),
    await encode(scan(24, 17), { effort, bank: '9/7-M', levels: 2 }),
    await encode(icon(16), { effort }),
    await encode(map, { effort }),
    await encode(landscape(1, 1), { effort }),
  ];
}

export function iwtPageSeeds(): Promise<Uint8Array[]> {
  return Promise.all(Object.values(PAGE_KINDS).map((draw) => encode(draw(), { effort: 'fast' })));
}

export function pngSeeds(): Promise<Uint8Array[]> {
  const alpha = { name: 'alpha', data: Uint8Array.of(0, 128) };
  return Promise.all([
    writeImage({ ...map, metadata: [alpha, ...metadata()] }, 'png'),
    writeImage(scan(9, 7), 'png'),
    fromPixels(icon(11)).png({ progressive: true }).toBuffer(),
  ]);
}

export async function pnmSeeds(): Promise<Uint8Array[]> {
  const plain = ['P1 3 2\n101 010\n', 'P2\r\n# note\r\n2 2\r\n999\r\n0 17\r\n999 4\r\n', 'P3 1 1 9 1 2 3'];
  return [
    ...plain.map(fromLatin1),
    fromLatin1('P4 9 2\nabcd'),
    fromLatin1('P5 2 1 255\nabP2 1 1 9 3\nP6 1 1 999\n\x01a\x02b\x03c'),
    await writeImage({ ...scan(3, 2), metadata: metadata() }, 'pnm'),
    await writeImage(landscape(3, 2), 'pnm'),
    await writeImage(icon(2), 'pnm'),
  ];
}

export function tiffSeeds(): Promise<Uint8Array[]> {
  const deep = scan(5, 3);
  return Promise.all([
    writeImage({ ...landscape(5, 3), metadata: metadata() }, 'tiff'),
    writeImage({ ...deep, signed: true }, 'tiff'),
    writeImage({ ...deep, maxValue: 4095, samples: deep.samples.map((value) => value >> 4) }, 'tiff'),
    writeImage(terrainMap(5, 3), 'tiff'),
    fromPixels(icon(8)).tiff({ compression: 'webp' }).toBuffer(),
    ...foreignTiffs(),
    fromPixels(icon(4))
      .tiff({ compression: 'lzw', bigtiff: true, tile: true, tileWidth: 16, tileHeight: 16 })
      .toBuffer(),
  ]);
}

export async function apngSeeds(): Promise<Uint8Array[]> {
  const frame = { name: 'frame', data: new Uint8Array(14) };
  const first = { ...terrainMap(5, 3), metadata: [{ name: 'animation', data: new Uint8Array(4) }, frame] };
  const pages = sequenceOf(streamImage(first), streamImage({ ...terrainMap(4, 2), metadata: [frame] }));
  return [await buffer(pageBytes(pages, 'png', () => undefined))];
}

export async function npySeeds(): Promise<Uint8Array[]> {
  const arrays: NpyArray[] = [
    { kind: 'i', itemBytes: 2, bigEndian: true, fortranOrder: true, shape: [2, 3, 2, 2] },
    { kind: 'f', itemBytes: 4, bigEndian: false, fortranOrder: false, shape: [2, 1, 6] },
    { kind: 'u', itemBytes: 8, bigEndian: false, fortranOrder: false, shape: [6] },
  ];
  const items = Uint8Array.from({ length: 48 }, (_, index) => (index % 8 < 4 ? index : 0));
  return arrays.map((array) => Buffer.concat([npyHeader(array), items]));
}

export async function bmpSeeds(): Promise<Uint8Array[]> {
  const table = 'cba\0fed\0ihg\0';
  return [
    bmpFile({ depth: 24, pixels: 'abcdef\0\0ghijkl\0\0' }),
    bmpFile({ depth: 16, compression: 3, table: '\0\xf8\0\0\xe0\x07\0\0\x1f\0\0\0', pixels: 'abcdefgh' }),
    bmpFile({ height: -2, depth: 4, table, pixels: '\x12\0\0\0\x20\0\0\0' }),
    bmpFile({
      width: 5,
      depth: 8,
      compression: 1,
      table,
      pixels: '\x02\x01\0\x03\0\x01\x02\0\0\0\0\x02\x03\0\x02\x01\0\x01',
    }),
  ];
}

export function otherSeeds(): Promise<Uint8Array[]> {
  const formats = ['jpeg', 'webp', 'gif', 'avif'] as const;
  const exif = { IFD0: { Artist: 'iwt' } };
  return Promise.all(formats.map((format) => fromPixels(icon(8)).withExif(exif).toFormat(format).toBuffer()));
}

function fromPixels({ width, height, samples }: Image): ReturnType<typeof sharp> {
  return sharp(samples, { raw: { width, height, channels: 4 } });
}

function metadata(): MetadataBlock[] {
  const position = new Directory();
  position.set(2, TYPE.rational, [51, 1, 30, 1]);
  const exif = new Directory();
  exif.set(TAG.Orientation, TYPE.short, [6]);
  for (const tag of [TAG.XResolution, TAG.YResolution]) exif.set(tag, TYPE.rational, [300, 1]);
  exif.children.set(TAG.GPSIFD, position);
  const texts = { icc: 'a profile', xmp: '<x/>', comment: 'a note', 'prVt++': 'private' };
  const blocks = Object.entries(texts).map(([name, text]) => ({ name, data: fromLatin1(text) }));
  return [...blocks, { name: 'exif', data: exif.toBytes() }];
}
