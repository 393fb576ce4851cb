// File sizes on the corpus, beside the recorded sizes of other codecs.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Effort } from '../../src/codec/options.js';
import { decode, type EncodeOptions, encode, type Image } from '../../src/index.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';
import { IMAGE_PEERS } from './recorded.js';
import { printTable } from './table.js';

/** Of `train`, only the photographs that training leaves out. */
export const SETS = ['kodak', 'train', 'deep', 'screens'] as const;

const PEERS = ['png', 'jpeg2000', 'webp', 'jxl_e3', 'jxl_e7', 'jxl_e9'];

export async function verifiedLength(file: Uint8Array, image: Image, name: string): Promise<number> {
  const { samples } = await decode(file);
  const bytesOf = ({ buffer, byteOffset, byteLength }: typeof samples): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  if (!isDeepStrictEqual(bytesOf(samples), bytesOf(image.samples)))
    throw new Error(`${name} did not come back`);
  return file.length;
}

export async function verifiedSize(path: string, options: EncodeOptions): Promise<number> {
  const image = await readImage(path);
  return verifiedLength(await encode(image, options), image, path);
}

export async function benchSize(efforts: readonly Effort[], sets: readonly string[]): Promise<void> {
  for (const set of sets) {
    const files = IMAGE_PEERS.filter((row) => row.set === set).map((row) => ({ ...row }));
    const variants: Record<string, EncodeOptions> = Object.fromEntries(
      efforts.map((effort) => [effort, { effort }]),
    );
    if (set === 'kodak' && variants.fast)
      variants['fast, 5/3, rct'] = { effort: 'fast', bank: '5/3', color: 'rct' };
    for (const row of files) {
      for (const [name, options] of Object.entries(variants)) {
        row[name] = String(await verifiedSize(join(corpusFolder, set, row.file), options));
      }
      if (set === 'screens')
        row['best of webp, jxl_e9'] = String(Math.min(Number(row.webp), Number(row.jxl_e9)));
    }
    const columns = [...Object.keys(variants), ...PEERS, 'best of webp, jxl_e9'].filter(
      (name) => files[0][name],
    );
    const total = (name: string): number => files.reduce((sum, row) => sum + Number(row[name]), 0);
    const yardstick = set === 'screens' ? 'best of webp, jxl_e9' : 'jxl_e7';
    printTable(
      `Bytes: ${set}`,
      ['file', ...columns],
      [
        ...files.map((row) => [row.file, ...columns.map((name) => row[name])]),
        ['total', ...columns.map(total)],
        ['bpp', ...columns.map((name) => ((8 * total(name)) / total('pixels')).toFixed(3))],
        [`against ${yardstick}`, ...columns.map((name) => (total(name) / total(yardstick)).toFixed(3))],
      ],
    );
  }
}
