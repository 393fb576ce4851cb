// What a file holds, without decoding it.

import { ByteReader } from '../base/bytes.js';
import { type ByteSource, memorySource } from '../container/byte-source.js';
import { readSyntheticSection } from '../container/direct-sections.js';
import { FileReader } from '../container/file-reader.js';
import { tileCount } from '../container/header.js';
import { readReductions } from '../container/reductions.js';
import { expectSection, FORMAT_VERSION } from '../container/sections.js';
import { type Patch, PatchSections } from '../container/tile.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { describeSynthetic } from '../entropy/synthetic/coder.js';
import { CHANNEL_COUNTS, type ImageInfo, type Layout } from '../image.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import type { Effort } from './options.js';
import { describeReductions } from './reductions/rules.js';

/** One way in which parts of an image are coded. */
export interface Coding {
  method: 'wavelet' | 'synthetic' | 'stored';
  effort?: Effort;
  bank?: string;
  color?: string;
  levels?: number;
  /** In words, for people. */
  reductions: string[];
  pixels: number;
  bytes: number;
}

export interface FileInfo {
  version: number;
  width: number;
  height: number;
  layout: Layout;
  maxValue: number;
  signed: boolean;
  paletteSize: number;
  metadata: { name: string; bytes: number }[];
  tileWidth: number;
  tileHeight: number;
  tiles: number;
  bytes: number;
  /** The one that covers the most pixels comes first. */
  codings: Coding[];
}

type Method = Omit<Coding, 'pixels' | 'bytes'>;

export function describePatch({ bytes }: Patch, { layout, maxValue }: ImageInfo): Method {
  const section = new PatchSections(bytes).next();
  if (section.type === 'S') {
    const { model, stream } = readSyntheticSection(section);
    const { effort } = SYNTHETIC_MODELS.find(model);
    return {
      method: 'synthetic',
      effort,
      reductions: describeSynthetic(stream),
    };
  }
  if (section.type !== 'W') {
    expectSection(section, 'R');
    return { method: 'stored', reductions: [] };
  }
  const { model, bank, color, levels, ...base } = readBaseSection(section);
  const reductions = describeReductions(
    readReductions(new ByteReader(base.reductions), CHANNEL_COUNTS[layout], maxValue),
  );
  return {
    method: 'wavelet',
    effort: SUBBAND_MODELS.find(model).effort,
    bank: bank.name,
    color: color.name,
    levels,
    reductions,
  };
}

const pixelsOf = ({ area }: Patch): number => area.width * area.height;

/** Describes a .iwt file. It checks the file's structure, but only `decode` checks all of its data. */
export async function readInfo(file: Uint8Array | ByteSource): Promise<FileInfo> {
  const reader = new FileReader(file instanceof Uint8Array ? memorySource(file) : file);
  const header = await reader.readHeader();
  const { info, tileWidth, tileHeight } = header;
  const { metadata, tiles } = await reader.open(header);
  const codings = new Map<string, Coding>();
  for await (const { patches } of tiles(() => true)) {
    const covered = patches.slice(1).reduce((sum, patch) => sum + pixelsOf(patch), 0);
    for (const patch of patches) {
      const method = describePatch(patch, info);
      const coding = codings.get(JSON.stringify(method)) ?? { ...method, pixels: 0, bytes: 0 };
      coding.pixels += pixelsOf(patch) - (patch === patches[0] ? covered : 0);
      coding.bytes += patch.bytes.length;
      codings.set(JSON.stringify(method), coding);
    }
  }
  return {
    version: FORMAT_VERSION,
    width: info.width,
    height: info.height,
    layout: info.layout,
    maxValue: info.maxValue,
    signed: info.signed ?? false,
    paletteSize: (info.palette?.length ?? 0) / 3,
    metadata: metadata.map(({ name, data }) => ({ name, bytes: data.length })),
    tileWidth,
    tileHeight,
    tiles: tileCount(header),
    bytes: reader.position,
    codings: [...codings.values()].sort((a, b) => b.pixels - a.pixels),
  };
}
