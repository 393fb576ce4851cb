// What a file holds, without decoding it.

import { ByteReader } from '../base/bytes.js';
import { type ByteSource, memorySource } from '../container/byte-source.js';
import { readSyntheticSection } from '../container/direct-sections.js';
import { FileReader } from '../container/file-reader.js';
import { type Header, pageCount, pageInfo, tileArea, tileCount } from '../container/header.js';
import { readReductions } from '../container/reductions.js';
import { expectSection } from '../container/sections.js';
import { type Patch, PatchSections, type Tile } from '../container/tile.js';
import { readValueMaps, type ValueMap } from '../container/value-sections.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { describeSynthetic } from '../entropy/synthetic/coder.js';
import type { Layout, MetadataBlock } from '../image.js';
import { areAlike, channelCount, type PageInfo } from '../page.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import type { Effort } from './options.js';
import { describeReductions } from './reductions/rules.js';
import { isDirect } from './values/restore.js';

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

/** From `width` to `tileHeight` it describes the first page, and is 0 or empty if there is none. */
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

/** Pages that follow each other, and differ only in their samples and metadata. */
export interface PageGroup extends Omit<PageInfo, 'palette' | 'metadata'> {
  first: number;
  count: number;
}

/** What later releases added to `FileInfo`. It stands apart, so that programs can still make a `FileInfo`. */
export interface PagesInfo {
  pages: number;
  groups: PageGroup[];
  /** 0 unless the file is packed. */
  recipeBytes: number;
}

type Method = Omit<Coding, 'pixels' | 'bytes'>;

export function describePatch({ bytes }: Patch, { sheet }: Tile, info: PageInfo): Method {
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
    readReductions(
      new ByteReader(base.reductions),
      sheet?.channels ?? channelCount(info),
      (sheet ?? info).maxValue,
    ),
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

/** In words, what stands between a tile's samples and its patches. */
function describeSheet({ sheet, values }: Tile, { info, frames }: Header): string[] {
  if (!sheet) return [];
  const channels = channelCount(info);
  const maps = values ? readValueMaps(values.maps, channels, info) : [];
  const notes = new Set(maps.flatMap(describeValueMap));
  if (sheet.channels === 1) return [...notes];
  if (frames === 1 || sheet.stride < channels) return [...notes, 'channels predict each other'];
  const back = Math.floor(sheet.stride / channels);
  return [...notes, `frames predicted from ${back === 1 ? 'the one' : `${back} frames`} before`];
}

function describeValueMap(map: ValueMap): string[] {
  if (map.kind === 'table') return ['a table of values'];
  const { scale, differenced } = map;
  const step = scale && Number((scale.factor / scale.divisor).toPrecision(3));
  return [
    ...(step ? [step === 1 ? 'whole numbers' : `multiples of ${step}`] : []),
    ...(differenced ? ['differences'] : []),
    ...(isDirect(map) ? [] : ['raw low bits']),
  ];
}

function addCodings(codings: Map<string, Coding>, tile: Tile, header: Header): void {
  const { patches, values } = tile;
  const { width, height } = tileArea(header, tile.index);
  const notes = describeSheet(tile, header);
  // The first patch has what the others leave.
  let pixelsLeft = width * height * header.frames;
  const scale = pixelsLeft / pixelsOf(patches[0]);
  for (const patch of patches.toReversed()) {
    const described = describePatch(patch, tile, header.info);
    const method = { ...described, reductions: [...notes, ...described.reductions] };
    const coding = codings.get(JSON.stringify(method)) ?? { ...method, pixels: 0, bytes: 0 };
    const pixels = patch === patches[0] ? pixelsLeft : Math.floor(scale * pixelsOf(patch));
    pixelsLeft -= pixels;
    coding.pixels += pixels;
    coding.bytes += patch.bytes.length;
    if (values && patch === patches[0]) coding.bytes += values.maps.length + values.remainders.length;
    codings.set(JSON.stringify(method), coding);
  }
}

function addGroups(groups: PageGroup[], header: Header): void {
  for (let index = 0; index < pageCount(header); index++) {
    const { palette: _, ...info } = pageInfo(header, index);
    const last = groups.at(-1);
    if (last && areAlike(last, info)) last.count++;
    else groups.push({ first: header.firstPage + index, count: 1, ...info });
  }
}

function describeFirstPage(header?: Header, blocks: MetadataBlock[] = []) {
  const { info, tileWidth = 0, tileHeight = 0 } = header ?? {};
  const { width = 0, height = 0, layout = 'gray', maxValue = 0, signed = false, palette } = info ?? {};
  const metadata = blocks.map(({ name, data }) => ({ name, bytes: data.length }));
  return {
    width,
    height,
    layout,
    maxValue,
    signed,
    paletteSize: (palette?.length ?? 0) / 3,
    metadata,
    tileWidth,
    tileHeight,
  };
}

/** Describes a .iwt file. It checks the file's structure, but only `decode` checks all of its data. */
export async function readInfo(file: Uint8Array | ByteSource): Promise<FileInfo & PagesInfo> {
  const reader = new FileReader(file instanceof Uint8Array ? memorySource(file) : file);
  const version = await reader.readVersion();
  let [firstPage, tiles, recipeBytes] = [describeFirstPage(), 0, 0];
  const { runs } = await reader.open((piece) => {
    recipeBytes += piece.length;
  });
  const codings = new Map<string, Coding>();
  const groups: PageGroup[] = [];
  for await (const run of runs) {
    if (groups.length === 0) firstPage = describeFirstPage(run.header, (await run.metadata())[0]);
    addGroups(groups, run.header);
    tiles += tileCount(run.header);
    for await (const tile of run.tiles(() => true)) addCodings(codings, tile, run.header);
  }
  return {
    version,
    ...firstPage,
    tiles,
    bytes: reader.position,
    codings: [...codings.values()].sort((a, b) => b.pixels - a.pixels),
    pages: groups.reduce((sum, { count }) => sum + count, 0),
    groups,
    recipeBytes,
  };
}
