// How a tile was coded, in words.

import { ByteReader } from '../base/bytes.js';
import { type CodedSheet, type Layer, openTile, sheetMaxValue } from '../container/brick.js';
import { readSyntheticSection } from '../container/direct-sections.js';
import { type Header, tileArea, usesSheets } from '../container/header.js';
import { readReductions } from '../container/reductions.js';
import { expectSection } from '../container/sections.js';
import { type Patch, PatchSections, type Tile } from '../container/tile.js';
import type { ValueMap } from '../container/value-maps.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { describeSynthetic } from '../entropy/synthetic/coder.js';
import { channelCount } from '../page.js';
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

type Method = Omit<Coding, 'pixels' | 'bytes'>;

function describePatch({ bytes }: Patch, channels: number, maxValue: number): Method {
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
  if (section.type === 'D') return { method: 'stored', reductions: ['deflated'] };
  if (section.type !== 'W') {
    expectSection(section, 'R');
    return { method: 'stored', reductions: [] };
  }
  const { model, bank, color, levels, ...base } = readBaseSection(section);
  const reductions = describeReductions(readReductions(new ByteReader(base.reductions), channels, maxValue));
  return {
    method: 'wavelet',
    effort: SUBBAND_MODELS.find(model).effort,
    bank: bank.name,
    color: color.name,
    levels,
    reductions,
  };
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

function describeSheet({ channels, distinct }: Layer, sheet: CodedSheet, frames: number): string[] {
  const notes = distinct ? ['repeated rows and columns left out'] : [];
  if (sheet.channels === 1) return notes;
  if (frames === 1 || sheet.stride < channels.length) return [...notes, 'channels predict each other'];
  const back = Math.floor(sheet.stride / channels.length);
  return [...notes, `frames predicted from ${back === 1 ? 'the one' : `${back} frames`} before`];
}

const pixelsOf = ({ area }: Patch): number => area.width * area.height;

/** One for each patch. The first has the pixels and the bytes that the others leave. */
export function listCodings(tile: Tile, header: Header): Coding[] {
  const { info, frames } = header;
  const { width, height } = tileArea(header, tile.index);
  const { maps, layers } = openTile(tile, header);
  const mapNotes = new Set(maps.flatMap(describeValueMap));
  const codingsOf = (layer: Layer, sheet: CodedSheet): Coding[] => {
    const notes = usesSheets(header) ? [...mapNotes, ...describeSheet(layer, sheet, frames)] : [];
    const [first, ...others] = sheet.patches.map(pixelsOf);
    const scale = (width * height * sheet.cells * sheet.channels) / channelCount(info) / first;
    const shown = [others.reduce((left, pixels) => left - pixels, first), ...others];
    return sheet.patches.map((patch, index) => {
      const method = describePatch(patch, sheet.channels, sheetMaxValue(maps, info));
      const reductions = [...notes, ...method.reductions];
      return { ...method, reductions, pixels: Math.floor(scale * shown[index]), bytes: patch.bytes.length };
    });
  };
  const codings = layers.flatMap((layer) => layer.sheets.flatMap((sheet) => codingsOf(layer, sheet)));
  const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);
  codings[0].pixels += width * height * frames - sum(codings.map(({ pixels }) => pixels));
  codings[0].bytes +=
    sum(tile.patches.map(({ bytes }) => bytes.length)) - sum(codings.map(({ bytes }) => bytes));
  return codings;
}
