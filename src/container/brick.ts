// What stands in a tile's one patch if the tile is a brick: a B section, the patches of its sheets, and any X section.
import { ByteReader, ByteWriter, concatBytes } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { channelCount, isWide, type SampleType } from '../page.js';
import { type Header, tileArea, usesSheets } from './header.js';
import { type Picks, readPicks, writePicks } from './picks.js';
import { expectEnd, expectSection, frameSection, unframeSection } from './sections.js';
import {
  type BrickSize,
  endOfSheet,
  planeCount,
  readSheet,
  type Sheet,
  sheetSize,
  writeSheet,
} from './sheet.js';
import { squeeze, unsqueeze } from './squeezed.js';
import { dealPatches, type Patch, readPatchList, type Tile, writePatchList } from './tile.js';
import { greatestCode, readValueMaps, type ValueMap, writeValueMaps } from './value-maps.js';

/** Some channels of a brick, which are a smaller brick with sheets of its own. */
export interface Layer {
  channels: number[];
  /** The only columns and rows that are coded; each of the others repeats the one before. */
  distinct?: Picks;
  sheets: CodedSheet[];
}

export interface CodedSheet extends Sheet {
  patches: Patch[];
}

export interface CodedBrick {
  /** None unless the samples are wide. */
  maps: ValueMap[];
  layers: Layer[];
  /** The X section, if there is one. */
  remainders: Uint8Array;
}

export const MAX_LAYERS = 8;
const MAX_SHEETS = 4;
const MAX_DESCRIPTION_BYTES = 2 ** 25;

export function layerSize(
  { channels, distinct }: Pick<Layer, 'channels' | 'distinct'>,
  brick: BrickSize,
): BrickSize {
  const [width, height] = distinct
    ? [distinct.columns.length, distinct.rows.length]
    : [brick.width, brick.height];
  return { width, height, channels: channels.length, frames: brick.frames };
}

/** The largest value that the sheets may hold. */
export function sheetMaxValue(maps: ValueMap[], type: SampleType): number {
  return isWide(type) ? Math.max(1, ...maps.map(greatestCode)) : type.maxValue;
}

export function writeBrick({ maps, layers, remainders }: CodedBrick): Uint8Array {
  const writer = new ByteWriter();
  if (maps.length > 0) writeValueMaps(writer, maps);
  writer.varint(layers.length);
  const owners: number[] = [];
  for (const [index, { channels }] of layers.entries())
    for (const channel of channels) owners[channel] = index;
  if (layers.length > 1) writer.bytes(Uint8Array.from(owners));
  for (const { distinct, sheets } of layers) {
    writer.byte(distinct ? 1 : 0);
    if (distinct) writePicks(writer, distinct);
    for (const sheet of sheets) {
      writeSheet(writer, sheet);
      writer.block(writePatchList(new ByteWriter(), sheet.patches).finish());
    }
  }
  const coded = layers.flatMap(({ sheets }) =>
    sheets.flatMap(({ patches }) => patches.map(({ bytes }) => bytes)),
  );
  return concatBytes([frameSection('B', squeeze(writer.finish())), ...coded, remainders]);
}

export function readBrick({ patches }: Tile, size: BrickSize, type: SampleType): CodedBrick {
  if (patches.length > 1) throw new IwtError('damaged', 'a brick has patches on top of it');
  const section = unframeSection(patches[0].bytes);
  const reader = new ByteReader(
    unsqueeze(expectSection(section, 'B'), 'the brick section', MAX_DESCRIPTION_BYTES),
  );
  const maps = isWide(type) ? readValueMaps(reader, size.channels, type) : [];
  const length = reader.varint('the number of layers', 1, MAX_LAYERS);
  const owners = Array.from({ length: size.channels }, () =>
    length > 1 ? reader.varint('the layer of a channel', 0, length - 1) : 0,
  );
  let rest = patches[0].bytes.subarray(section.length);
  const layers = Array.from({ length }, (_, index): Layer => {
    const channels = [...owners.keys()].filter((channel) => owners[channel] === index);
    const distinct = reader.varint('the kind of a layer', 0, 1) ? readPicks(reader, size) : undefined;
    const own = layerSize({ channels, distinct }, size);
    if (channels.length === 0) throw new IwtError('damaged', 'a layer has no channel');
    const sheets: CodedSheet[] = [];
    for (let plane = 0; plane < planeCount(own); plane = endOfSheet(sheets[sheets.length - 1])) {
      if (sheets.length === MAX_SHEETS)
        throw new IwtError('damaged', `a layer has more than ${MAX_SHEETS} sheets`);
      const sheet = readSheet(reader, own, plane);
      const list = readPatchList(new ByteReader(reader.block('a list of patches')), sheetSize(sheet, own));
      sheets.push({ ...sheet, patches: dealPatches(list.entries, rest) });
      rest = rest.subarray(list.length);
    }
    return { channels, distinct, sheets };
  });
  expectEnd(reader, 'B');
  if (maps.length === 0 && rest.length > 0)
    throw new IwtError('damaged', `a brick has ${rest.length} bytes too many`);
  return { maps, layers, remainders: rest };
}

function brickSize(header: Header, index: number): BrickSize {
  return { ...tileArea(header, index), channels: channelCount(header.info), frames: header.frames };
}

/** Any tile as a brick, for those who only look at its patches: a plain one is its own sheet. */
export function openTile(tile: Tile, header: Header): CodedBrick {
  const size = brickSize(header, tile.index);
  if (usesSheets(header)) return readBrick(tile, size, header.info);
  const sheet = {
    firstPlane: 0,
    channels: size.channels,
    stride: 1,
    cells: 1,
    columns: 1,
    patches: tile.patches,
  };
  const layer = { channels: [...Array(size.channels).keys()], sheets: [sheet] };
  return { maps: [], layers: [layer], remainders: new Uint8Array(0) };
}
