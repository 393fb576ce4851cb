// What a file holds, without decoding it.

import { type ByteSource, memorySource } from '../container/byte-source.js';
import { FileReader } from '../container/file-reader.js';
import { type Header, pageCount, pageInfo, tileCount } from '../container/header.js';
import { readRecipeHead, type SourceFile } from '../container/recipe-head.js';
import type { Layout, MetadataBlock } from '../image.js';
import { areAlike, type PageInfo } from '../page.js';
import { type Coding, listCodings } from './codings.js';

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
  /** The file that a packed one gives back. */
  source?: SourceFile;
}

function addCoding(totals: Map<string, Coding>, { pixels, bytes, ...method }: Coding): void {
  const total = totals.get(JSON.stringify(method)) ?? { ...method, pixels: 0, bytes: 0 };
  totals.set(JSON.stringify(method), { ...total, pixels: total.pixels + pixels, bytes: total.bytes + bytes });
}

function addGroups(groups: PageGroup[], header: Header): void {
  for (let index = 0; index < pageCount(header); index = Math.max(index + 1, header.frames)) {
    const count = index === 0 ? header.frames : 1;
    const { palette: _, ...info } = pageInfo(header, index);
    const last = groups.at(-1);
    if (last && areAlike(last, info)) last.count += count;
    else groups.push({ first: header.firstPage + index, count, ...info });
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
  let source: SourceFile | undefined;
  const { runs } = await reader.open((piece) => {
    source ??= readRecipeHead(piece);
    recipeBytes += piece.length;
  });
  const codings = new Map<string, Coding>();
  const groups: PageGroup[] = [];
  for await (const run of runs) {
    if (groups.length === 0) firstPage = describeFirstPage(run.header, (await run.metadata())[0]);
    addGroups(groups, run.header);
    tiles += tileCount(run.header);
    for await (const tile of run.tiles(() => true)) {
      for (const coding of listCodings(tile, run.header)) addCoding(codings, coding);
    }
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
    ...(source && { source }),
  };
}
