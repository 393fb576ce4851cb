// Reversible reductions in front of the wavelet: channels that need no coding, and sparse histograms.

import { ByteReader, ByteWriter, bytesOf } from '../../base/bytes.js';
import { IwtError } from '../../errors.js';
import type { Plane } from '../../image.js';
import { deflate, equalBytes, inflate } from '../../platform/index.js';
import { clamp } from '../raster.js';
import { chooseValueSets } from './value-sets.js';

type Rule =
  | { kind: 'kept' }
  | { kind: 'constant'; value: number }
  /** Equal to the earlier channel `source`. */
  | { kind: 'duplicate'; source: number }
  /** Coded as positions in `values`, which ascend. Channels with the same set share one array. */
  | { kind: 'packed'; values: Uint16Array };

export interface Reductions {
  maxValue: number;
  /** One for each channel. */
  rules: Rule[];
}

/** A rule's tag in the file is its place here. */
const TAGS = ['kept', 'constant', 'duplicate', 'packed', 'packed-alike'] as const;
const MAX_GAP_BYTES = 3;

function isCoded(rule: Rule): boolean {
  return rule.kind === 'kept' || rule.kind === 'packed';
}

function isConstant({ data }: Plane): boolean {
  for (let index = 1; index < data.length; index++) if (data[index] !== data[0]) return false;
  return true;
}

function areEqual(first: Plane, second: Plane): boolean {
  return equalBytes(bytesOf(first.data), bytesOf(second.data));
}

/** `linearOnly` forbids packing, after which an average of coded values is no longer an average of samples. */
export function findReductions(
  planes: Plane[],
  maxValue: number,
  { linearOnly }: { linearOnly: boolean },
): Reductions {
  const rules = planes.map((plane, channel): Rule => {
    if (isConstant(plane)) return { kind: 'constant', value: plane.data[0] };
    const source = planes.slice(0, channel).findIndex((earlier) => areEqual(earlier, plane));
    return source < 0 ? { kind: 'kept' } : { kind: 'duplicate', source };
  });
  if (linearOnly) return { maxValue, rules };

  // Colour channels predict each other, so they are packed all together or not at all.
  const coded = [...rules.keys()].filter((channel) => isCoded(rules[channel]));
  const colors = coded.filter((channel) => planes.length >= 3 && channel < 3);
  const others = coded.filter((channel) => !colors.includes(channel)).map((channel) => [channel]);
  for (const group of colors.length > 0 ? [colors, ...others] : others) {
    const sets = chooseValueSets(
      group.map((channel) => planes[channel].data),
      maxValue,
      (values) => packValues(values).length,
    );
    for (const [index, values] of sets.entries()) rules[group[index]] = { kind: 'packed', values };
  }
  return { maxValue, rules };
}

/** Returns the planes that are left to code. Works in place. */
export function applyReductions({ maxValue, rules }: Reductions, planes: Plane[]): Plane[] {
  for (const [channel, rule] of rules.entries()) {
    if (rule.kind !== 'packed') continue;
    const positions = new Uint16Array(maxValue + 1);
    for (const [position, value] of rule.values.entries()) positions[value] = position;
    translate(planes[channel], positions);
  }
  return planes.filter((_, channel) => isCoded(rules[channel]));
}

/** Undoes `applyReductions`, in place, at any size. */
export function restorePlanes(
  { rules }: Reductions,
  planes: Plane[],
  width: number,
  height: number,
): Plane[] {
  const restored: Plane[] = [];
  let next = 0;
  for (const rule of rules) {
    if (rule.kind === 'constant') {
      restored.push({ width, height, data: new Int32Array(width * height).fill(rule.value) });
    } else if (rule.kind === 'duplicate') {
      restored.push({ width, height, data: restored[rule.source].data.slice() });
    } else {
      if (rule.kind === 'packed') translate(planes[next], rule.values);
      restored.push(planes[next++]);
    }
  }
  return restored;
}

function translate({ data }: Plane, table: Uint16Array): void {
  for (let index = 0; index < data.length; index++) data[index] = table[clamp(data[index], table.length - 1)];
}

export function codedPlaneCount({ rules }: Reductions): number {
  return rules.filter(isCoded).length;
}

/** True if none of the first `count` channels is dropped, so that a colour transform of so many applies. */
export function keepsFirst({ rules }: Reductions, count: number): boolean {
  return rules.length >= count && rules.slice(0, count).every(isCoded);
}

export function describeReductions({ rules }: Reductions): string[] {
  return rules.flatMap((rule, channel) => {
    if (rule.kind === 'constant') return `channel ${channel} constant`;
    if (rule.kind === 'duplicate') return `channel ${channel} equals channel ${rule.source}`;
    return rule.kind === 'packed' ? `channel ${channel} packed to ${rule.values.length} values` : [];
  });
}

export function writeReductions(writer: ByteWriter, { rules }: Reductions): void {
  const count = rules.findLastIndex((rule) => rule.kind !== 'kept') + 1;
  writer.varint(count);
  let lastValues: Uint16Array | undefined;
  for (const rule of rules.slice(0, count)) {
    const alike = rule.kind === 'packed' && rule.values === lastValues;
    writer.varint(TAGS.indexOf(alike ? 'packed-alike' : rule.kind));
    if (rule.kind === 'constant') writer.varint(rule.value);
    if (rule.kind === 'duplicate') writer.varint(rule.source);
    if (rule.kind === 'packed' && !alike) {
      writer.block(packValues(rule.values));
      lastValues = rule.values;
    }
  }
}

export function readReductions(reader: ByteReader, channels: number, maxValue: number): Reductions {
  const count = reader.varint('number of reductions', 0, channels);
  const rules: Rule[] = [];
  while (rules.length < count) rules.push(readRule(reader, rules, maxValue));
  while (rules.length < channels) rules.push({ kind: 'kept' });
  return { maxValue, rules };
}

function readRule(reader: ByteReader, earlier: Rule[], maxValue: number): Rule {
  switch (TAGS[reader.varint('kind of reduction', 0, TAGS.length - 1)]) {
    case 'kept':
      return { kind: 'kept' };
    case 'constant':
      return { kind: 'constant', value: reader.varint('value of a constant channel', 0, maxValue) };
    case 'duplicate':
      return { kind: 'duplicate', source: reader.varint('source of a channel', 0, earlier.length - 1) };
    case 'packed':
      return { kind: 'packed', values: unpackValues(reader.block('value set'), maxValue) };
    case 'packed-alike': {
      const rule = earlier.findLast(({ kind }) => kind === 'packed');
      if (!rule) throw new IwtError('damaged', 'a channel shares a value set that is not there');
      return rule;
    }
  }
}

/** The gaps of scaled data repeat, so Deflate shrinks most sets to a few bytes. */
function packValues(values: Uint16Array): Uint8Array {
  const gaps = new ByteWriter();
  let least = 0;
  for (const value of values) {
    gaps.varint(value - least);
    least = value + 1;
  }
  return deflate(gaps.finish());
}

function unpackValues(packed: Uint8Array, maxValue: number): Uint16Array {
  const gaps = new ByteReader(inflateGaps(packed, MAX_GAP_BYTES * (maxValue + 1)));
  const values: number[] = [];
  for (let least = 0; values.length < 2 || gaps.remaining > 0; least++) {
    least += gaps.varint('gap in a value set', 0, maxValue - least);
    values.push(least);
  }
  return Uint16Array.from(values);
}

function inflateGaps(packed: Uint8Array, maxOutputLength: number): Uint8Array {
  try {
    return inflate(packed, maxOutputLength);
  } catch (cause) {
    throw new IwtError('damaged', 'a value set does not inflate', { cause });
  }
}
