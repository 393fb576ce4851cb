import { unsupportedTiff } from '../errors.js';
import { COMPRESSION } from '../tags.js';
import { expandDeflate } from './deflate.js';
import type { Expand } from './expanded.js';
import { expandLzw } from './lzw.js';
import { expandPackBits } from './packbits.js';

type Loader = () => Promise<Expand>;

const zstd: Loader = async () => (await import('./zstd.js')).expandZstd;
const libtiff: Loader = async () => (await import('./libtiff.js')).expandWithLibtiff;

const LOADERS: Readonly<Record<number, Loader>> = {
  [COMPRESSION.none]: async () => (bytes) => ({ bytes }),
  [COMPRESSION.lzw]: async () => expandLzw,
  [COMPRESSION.packBits]: async () => expandPackBits,
  [COMPRESSION.deflate]: async () => expandDeflate,
  [COMPRESSION.oldDeflate]: async () => expandDeflate,
  [COMPRESSION.zstd]: zstd,
  [COMPRESSION.oldZstd]: zstd,
  [COMPRESSION.lzma]: async () => (await import('./lzma.js')).expandLzma,
  [COMPRESSION.lerc]: async () => (await import('./lerc.js')).expandLerc,
};

const REFUSED: readonly [name: string, codes: number[]][] = [
  ['JPEG 2000', [33003, 33004, 33005, 34712]],
  ['JPEG XL', [50002, 52546]],
  ['JPEG XR', [22610, 34934]],
  ['JBIG', [9, 10, 34661]],
  ['PNG', [34933]],
  ['LogLuv', [34676, 34677]],
  ['electron-event (EER)', [65000, 65001, 65002]],
];

/** Loads the decoder of a compression. Those for pictures, such as JPEG, WebP and fax, are libtiff's. */
export function loadExpander(compression: number): Promise<Expand> {
  const refused = REFUSED.find(([, codes]) => codes.includes(compression));
  if (refused) throw unsupportedTiff(`${refused[0]} compression`);
  return (LOADERS[compression] ?? libtiff)();
}

/** Whether the compression sees bytes, and leaves FillOrder to its caller. */
export function isBytewise(compression: number): boolean {
  return compression in LOADERS;
}
