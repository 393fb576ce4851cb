// The bytes of a wavelet patch's reductions.
import { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { deflate, inflate } from '../platform/index.js';

export type Rule =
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
export function packValues(values: Uint16Array): Uint8Array {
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
