import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { bytesOf } from '../../src/base/bytes.js';
import { decode, decodePages } from '../../src/codec/decode.js';
import { readInfo } from '../../src/codec/info.js';
import type { DecodeOptions } from '../../src/codec/options.js';
import { IwtError } from '../../src/errors.js';
import { collectImage, findAbove, type Image, samplesPerRow } from '../../src/image.js';
import type { Format } from '../../src/io/format.js';
import { streamInput } from '../../src/io/input.js';
import { parseImage } from '../../src/io/read-image.js';
import { chooseType } from '../../src/io/write-image.js';
import type { Page } from '../../src/page.js';
import { unpackBytes } from '../fixtures/pack/in-memory.js';
import { Random } from '../random.js';
import { type Framing, IWT_FRAMING, mutate, mutateFramed, PNG_FRAMING } from './mutate.js';
import { packAndUnpack, packedSeeds, sourceSeeds } from './packing.js';
import { checkWritableAs, type ReadPage, readPages } from './pages.js';
import {
  apngSeeds,
  bmpSeeds,
  iwtPageSeeds,
  iwtSeeds,
  npySeeds,
  otherSeeds,
  pngSeeds,
  pnmSeeds,
  tiffSeeds,
  writeImage,
} from './seeds.js';

/** Keeps a mutated size from making a case slow for an honest reason. */
const maxPixels = 2 ** 18;

interface Target<Result = unknown> {
  seeds(): Promise<Uint8Array[]>;
  /** With this, lengths and checksums are repaired after the mutation. */
  framing?: Framing;
  read(bytes: Uint8Array): Promise<Result>;
  /** What must hold of a mutant that was accepted, beyond what `read` checks. */
  check?(result: Result, original: Result): Promise<void> | void;
  /** Other ways to read the mutant, which may give anything but an untyped error. */
  probes?(bytes: Uint8Array): (() => Promise<unknown>)[];
}

const iwt = { seeds: iwtSeeds, read: (bytes: Uint8Array) => decode(bytes, { maxPixels }), probes: iwtProbes };
const iwtPages = { seeds: iwtPageSeeds, read: decodeAll, probes: iwtProbes };

const writableAs = (format: Format) => (pages: ReadPage[]) => checkWritableAs(format, pages);

export const TARGETS: Readonly<Record<string, Target>> = {
  iwt: { ...iwt, check: assert.deepEqual },
  'iwt-repaired': { ...iwt, framing: IWT_FRAMING, check: checkSamePixels },
  'iwt-pages': { ...iwtPages, check: checkSamePages },
  'iwt-pages-repaired': { ...iwtPages, framing: IWT_FRAMING, check: checkSamePages },
  png: { seeds: pngSeeds, read, check: checkSamePixels },
  'png-repaired': { seeds: pngSeeds, framing: PNG_FRAMING, read, check: checkWritable },
  pnm: { seeds: pnmSeeds, read: readPages, check: writableAs('pnm') },
  tiff: { seeds: tiffSeeds, read: readPages, check: writableAs('tiff') },
  apng: { seeds: apngSeeds, framing: PNG_FRAMING, read: readPages, check: writableAs('png') },
  npy: { seeds: npySeeds, read: readPages, check: writableAs('npy') },
  bmp: { seeds: bmpSeeds, read, check: checkWritable },
  pack: { seeds: sourceSeeds, read: packAndUnpack },
  'pack-png-repaired': {
    seeds: () => sourceSeeds(/^png(?!-in-gzip)/),
    framing: PNG_FRAMING,
    read: packAndUnpack,
  },
  unpack: { seeds: packedSeeds, framing: IWT_FRAMING, read: unpackBytes, check: assert.deepEqual },
  'other-formats': { seeds: otherSeeds, read, check: checkWritable },
};

interface Case {
  bytes: Uint8Array;
  /** Resolves to whether the mutant was accepted, and rejects if iwt misbehaved. */
  run(): Promise<boolean>;
}

/** A function that makes the case of any number. The same number always gives the same case. */
export async function prepareCases(name: string): Promise<(number: number) => Case> {
  const target = TARGETS[name];
  const seeds = await target.seeds();
  const originals: unknown[] = [];
  for (const seed of seeds) originals.push(await target.read(seed));
  return (number) => {
    const random = new Random(Math.imul(number + 1, 0x9e3779b1));
    const index = random.below(seeds.length);
    const bytes = target.framing
      ? mutateFramed(seeds[index], target.framing, random)
      : mutate(seeds[index], random);
    async function run(): Promise<boolean> {
      const image = await allowRefusal(target.read(bytes));
      if (image) await target.check?.(image, originals[index]);
      for (const probe of target.probes?.(bytes) ?? []) await allowRefusal(probe());
      return image !== undefined;
    }
    return { bytes, run };
  };
}

async function allowRefusal<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof IwtError) return undefined;
    throw error;
  }
}

async function read(bytes: Uint8Array): Promise<Image> {
  // The readers may alter the bytes that they are given.
  return collectImage(await parseImage(streamInput([Buffer.from(bytes)]), { maxPixels }));
}

function decodeAll(bytes: Uint8Array, options?: DecodeOptions): Promise<Page[]> {
  return Readable.from(decodePages(bytes, { maxPixels, ...options })).toArray();
}

function iwtProbes(bytes: Uint8Array): (() => Promise<unknown>)[] {
  const region = { x: 0, y: 0, width: 1, height: 1 };
  const views = [{ onDamage: () => undefined }, { reduce: 1, gray: true }, { region }, { page: 1, fit: 3 }];
  return [() => readInfo(bytes), ...views.map((view) => () => decodeAll(bytes, view))];
}

/** Under true CRCs a mutant may have other metadata, and nothing else. */
function checkSamePages(pages: Page[], originals: Page[]): void {
  const bare = (page: Page) => ({ ...page, metadata: [], samples: bytesOf(page.samples) });
  assert.deepEqual(pages.map(bare), originals.map(bare));
}

/** Metadata may be altered under a true CRC, or dropped from a PNG for a false one; the pixels may not. */
function checkSamePixels(image: Image, original: Image): void {
  assert.deepEqual({ ...image, metadata: [] }, { ...original, metadata: [] });
}

/** Without a checksum a mutant may be another sound image, which then has to come back like any other. */
async function checkWritable(image: Image): Promise<void> {
  assert.equal(image.samples.length, samplesPerRow(image) * image.height);
  assert.equal(findAbove(image.samples, image.maxValue), undefined);
  for (const requested of [undefined, 'tiff'] as const) {
    const type = await (requested ? allowRefusal(chooseType(image, requested)) : chooseType(image));
    if (type) assert.deepEqual((await read(await writeImage(image, type))).samples, image.samples);
  }
}
