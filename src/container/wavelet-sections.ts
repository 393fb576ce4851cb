// The sections of a wavelet patch: the base, then one for each level, coarse to fine.

import type { Bounds } from '../base/bounds.js';
import { type ByteReader, ByteWriter } from '../base/bytes.js';
import type { ColorTransform } from '../color/index.js';
import { type Bank, MAX_LEVELS } from '../wavelet/bank.js';
import { COEFFICIENT_LIMIT } from '../wavelet/growth.js';
import { expectEnd, expectSection, frameSection, type Section } from './sections.js';
import { MAX_SHEET_CHANNELS } from './sheet.js';
import { readBank, readColor, writeBank, writeColor } from './transform-fields.js';

export interface BaseSection {
  model: number;
  /** The codec's own record of the channels that it dropped or packed. */
  reductions: Uint8Array;
  color: ColorTransform;
  bank: Bank;
  levels: number;
  /** One for each coded channel; there may be none. */
  bounds: Bounds[];
  firstPixel: number[];
  stream: Uint8Array;
}

export interface LevelSection {
  /** Present if the bank lifts; an interpolating level shares the base's. */
  lifted?: { bounds: Bounds[]; choices: Uint8Array[] };
  streams: Uint8Array[];
}

function writeBounds(writer: ByteWriter, bounds: Bounds[]): void {
  for (const { least, greatest } of bounds) writer.signed(least).varint(greatest - least);
}

function readBounds(reader: ByteReader, channels: number): Bounds[] {
  return Array.from({ length: channels }, () => {
    const least = reader.signed('the least coefficient', COEFFICIENT_LIMIT - 1);
    return {
      least,
      greatest: least + reader.varint('the range of coefficients', 0, COEFFICIENT_LIMIT - 1 - least),
    };
  });
}

export function writeBaseSection(base: BaseSection): Uint8Array {
  const writer = new ByteWriter().byte(base.model).block(base.reductions);
  writeColor(writer, base.color);
  writeBank(writer, base.bank);
  writer.byte(base.levels).byte(base.bounds.length);
  writeBounds(writer, base.bounds);
  for (const value of base.firstPixel) writer.signed(value);
  return frameSection('W', writer.bytes(base.stream));
}

export function readBaseSection(section: Section): BaseSection {
  const reader = expectSection(section, 'W');
  const model = reader.byte('the model');
  const reductions = reader.block('the reductions');
  const color = readColor(reader);
  const bank = readBank(reader);
  const levels = reader.varint('the number of levels', 0, MAX_LEVELS);
  const bounds = readBounds(reader, reader.varint('the number of coded channels', 0, MAX_SHEET_CHANNELS));
  const firstPixel = bounds.map(() => reader.signed('the first pixel', COEFFICIENT_LIMIT - 1));
  return {
    model,
    reductions,
    color,
    bank,
    levels,
    bounds,
    firstPixel,
    stream: reader.bytes('the base stream'),
  };
}

export function writeLevelSection({ lifted, streams }: LevelSection): Uint8Array {
  const writer = new ByteWriter();
  if (lifted) writeBounds(writer, lifted.bounds);
  return frameSection('L', writer.blocks([...(lifted?.choices ?? []), ...streams]));
}

export function readLevelSection(section: Section, channels: number, isLifted: boolean): LevelSection {
  const reader = expectSection(section, 'L');
  const readBlocks = (length: number, field: string): Uint8Array[] =>
    Array.from({ length }, () => reader.block(field));
  const lifted = isLifted
    ? { bounds: readBounds(reader, channels), choices: readBlocks(channels, "a bank's choices") }
    : undefined;
  const streams = readBlocks(3 * channels, 'a coded stream');
  expectEnd(reader, 'L');
  return { lifted, streams };
}
