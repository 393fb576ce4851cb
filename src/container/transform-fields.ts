// The bytes of a bank and of a colour transform: an id for a built-in one, the definition for a custom one.

import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { MAX_NAME_LENGTH, nameField } from '../base/json-fields.js';
import { ROUNDINGS } from '../base/rounding.js';
import { COLOR_TABLE } from '../color/catalog.js';
import { integerInverse, type Matrix } from '../color/matrix.js';
import {
  type ColorStep,
  type ColorTransform,
  isGeneralizedS,
  MAX_COLOR_CHANNELS,
  MAX_COLOR_DIVISOR,
  MAX_MATRIX_ENTRY,
  MAX_WEIGHT,
} from '../color/transform.js';
import { IwtError } from '../errors.js';
import { type Bank, EXTENSIONS, type LiftingStep, STEP_TYPES } from '../wavelet/bank.js';
import { MAX_STEP_TAPS, MAX_STEPS, parseBank } from '../wavelet/bank-json.js';
import { bankById } from '../wavelet/catalog.js';
import { needsLaterRelease } from './sections.js';

const CUSTOM_ID = 0;
/** A custom colour transform that is not a generalized S transform of three channels. */
const BLOCK_COLOR_ID = 255;
/** The bank's own parser narrows this. */
const MAX_SIGNED = 2 ** 31;

export function writeBank(writer: ByteWriter, bank: Bank): void {
  writer.byte(bank.id ?? CUSTOM_ID);
  if (bank.id !== undefined || bank.kind !== 'separable') return;
  writeName(writer, bank.name);
  writer.varint(EXTENSIONS.indexOf(bank.extension)).varint(bank.steps.length);
  for (const step of bank.steps) {
    writer.varint(STEP_TYPES.indexOf(step.type)).varint(ROUNDINGS.indexOf(step.rounding));
    writer.signed(step.offset);
    writer.varint(step.divisor);
    writeWeights(writer, step.taps);
    writeWeights(writer, step.feedback);
  }
}

export function readBank(reader: ByteReader): Bank {
  const id = reader.byte('bank');
  if (id !== CUSTOM_ID) return bankById(id) ?? refuseId('bank', id);
  const name = readName(reader);
  const extension = readChoice(reader, 'extension', EXTENSIONS);
  const steps = Array.from({ length: reader.varint('step count', 1, MAX_STEPS) }, () => readStep(reader));
  return asStored('bank', () => parseBank({ name, extension, steps }));
}

function readStep(reader: ByteReader): LiftingStep {
  return {
    type: readChoice(reader, 'step type', STEP_TYPES),
    rounding: readChoice(reader, 'rounding', ROUNDINGS),
    offset: reader.signed('step offset', MAX_SIGNED),
    divisor: reader.varint('step divisor'),
    taps: readWeights(reader),
    feedback: readWeights(reader),
  };
}

export function writeColor(writer: ByteWriter, transform: ColorTransform): void {
  const { id, name, rounding, matrix, steps } = transform;
  const isShort = matrix.length === 3 && isGeneralizedS(transform);
  writer.byte(id ?? (isShort ? CUSTOM_ID : BLOCK_COLOR_ID));
  if (id !== undefined) return;
  writeName(writer, name);
  writer.varint(ROUNDINGS.indexOf(rounding));
  if (isShort) {
    const [{ weights, divisor } = { weights: [0, 0, 0], divisor: 1 }] = steps;
    writer.varint(divisor);
    for (const value of [...matrix.flat(), ...weights.slice(1)]) writer.signed(value);
    return;
  }
  writer.varint(matrix.length);
  for (const entry of matrix.flat()) writer.signed(entry);
  writer.varint(steps.length);
  for (const { channel, weights, divisor } of steps) {
    writer.varint(channel).varint(divisor);
    for (const weight of weights.toSpliced(channel, 1)) writer.signed(weight);
  }
}

export function readColor(reader: ByteReader): ColorTransform {
  const id = reader.byte('colour transform');
  if (id !== CUSTOM_ID && id !== BLOCK_COLOR_ID)
    return COLOR_TABLE.find((known) => known.id === id) ?? refuseId('colour transform', id);
  const name = asStored('colour transform', () => nameField(readName(reader)));
  const rounding = readChoice(reader, 'rounding', ROUNDINGS);
  const readDivisor = (): number => reader.varint('colour divisor', 1, MAX_COLOR_DIVISOR);
  if (id === CUSTOM_ID) {
    const divisor = readDivisor();
    return {
      name,
      rounding,
      matrix: readColorMatrix(reader, 3),
      steps: [readColorStep(reader, 3, 0, divisor)],
    };
  }
  const size = reader.varint('colour channels', 2, MAX_COLOR_CHANNELS);
  const matrix = readColorMatrix(reader, size);
  const steps = Array.from({ length: reader.varint('colour steps', 0, size + 1) }, () =>
    readColorStep(reader, size, reader.varint('lifted channel', 0, size - 1), readDivisor()),
  );
  return { name, rounding, matrix, steps };
}

function readColorMatrix(reader: ByteReader, length: number): Matrix {
  const matrix = Array.from({ length }, () =>
    Array.from({ length }, () => reader.signed('colour matrix', MAX_MATRIX_ENTRY)),
  );
  if (integerInverse(matrix)) return matrix;
  throw new IwtError('damaged', 'the colour matrix has no inverse in small integers');
}

function readColorStep(reader: ByteReader, length: number, channel: number, divisor: number): ColorStep {
  const weights = Array.from({ length }, (_, source) =>
    source === channel ? 0 : reader.signed('colour weight', MAX_WEIGHT * divisor),
  );
  return { channel, weights, divisor };
}

function refuseId(what: string, id: number): never {
  throw needsLaterRelease(`${what} ${id}`);
}

/** What would be a bad definition from a user is damage when it comes from a file. */
function asStored<Value>(what: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (cause) {
    if (!(cause instanceof IwtError) || cause.code !== 'invalid-transform') throw cause;
    throw new IwtError('damaged', `the stored ${what} is invalid: ${cause.message}`, { cause });
  }
}

function readChoice<Choice>(reader: ByteReader, field: string, choices: readonly Choice[]): Choice {
  return choices[reader.varint(field, 0, choices.length - 1)];
}

function writeName(writer: ByteWriter, name: string): void {
  writer.block(new TextEncoder().encode(name));
}

function readName(reader: ByteReader): string {
  return String.fromCharCode(...reader.bytes('name', reader.varint('length of name', 1, MAX_NAME_LENGTH)));
}

/** Twice the count, plus 1 if the weights are doubles and not signed varints. */
function writeWeights(writer: ByteWriter, weights: readonly number[]): void {
  const whole = weights.every(Number.isInteger);
  writer.varint(2 * weights.length + (whole ? 0 : 1));
  for (const weight of weights) {
    if (whole) writer.signed(weight);
    else writer.double(weight);
  }
}

function readWeights(reader: ByteReader): number[] {
  const code = reader.varint('tap count', 0, 2 * MAX_STEP_TAPS + 1);
  return Array.from({ length: code >> 1 }, () =>
    code & 1 ? reader.double('tap') : reader.signed('tap', MAX_SIGNED),
  );
}
