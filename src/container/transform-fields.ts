// The bytes of a bank and of a colour transform: an id for a built-in one, the definition for a custom one.

import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { MAX_NAME_LENGTH, nameField } from '../base/json-fields.js';
import { ROUNDINGS } from '../base/rounding.js';
import { COLOR_TABLE } from '../color/catalog.js';
import { MAX_COLOR_DIVISOR, MAX_MATRIX_ENTRY, MAX_WEIGHT } from '../color/factor.js';
import type { ColorTransform } from '../color/index.js';
import { determinant } from '../color/matrix.js';
import { IwtError } from '../errors.js';
import { type Bank, EXTENSIONS, type LiftingStep, STEP_TYPES } from '../wavelet/bank.js';
import { MAX_STEP_TAPS, MAX_STEPS, parseBank } from '../wavelet/bank-json.js';
import { bankById } from '../wavelet/catalog.js';
import { needsLaterRelease } from './sections.js';

const CUSTOM_ID = 0;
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
  writer.byte(transform.id ?? CUSTOM_ID);
  if (transform.id !== undefined) return;
  writeName(writer, transform.name);
  writer.varint(ROUNDINGS.indexOf(transform.rounding)).varint(transform.divisor);
  for (const value of [...transform.matrix.flat(), ...transform.weights]) writer.signed(value);
}

export function readColor(reader: ByteReader): ColorTransform {
  const id = reader.byte('colour transform');
  if (id !== CUSTOM_ID)
    return COLOR_TABLE.find((known) => known.id === id) ?? refuseId('colour transform', id);
  const name = asStored('colour transform', () => nameField(readName(reader)));
  const rounding = readChoice(reader, 'rounding', ROUNDINGS);
  const divisor = reader.varint('colour divisor', 1, MAX_COLOR_DIVISOR);
  const readRow = (): number[] => [0, 1, 2].map(() => reader.signed('colour matrix', MAX_MATRIX_ENTRY));
  const matrix = [readRow(), readRow(), readRow()];
  const weights = [0, 1].map(() => reader.signed('colour weight', MAX_WEIGHT * divisor));
  if (Math.abs(determinant(matrix)) !== 1) {
    throw new IwtError('damaged', `the colour matrix has determinant ${determinant(matrix)}, not 1 or -1`);
  }
  return { name, matrix, weights, divisor, rounding };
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
    else writeDouble(writer, weight);
  }
}

function readWeights(reader: ByteReader): number[] {
  const code = reader.varint('tap count', 0, 2 * MAX_STEP_TAPS + 1);
  return Array.from({ length: code >> 1 }, () =>
    code & 1 ? readDouble(reader) : reader.signed('tap', MAX_SIGNED),
  );
}

function writeDouble(writer: ByteWriter, value: number): void {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setFloat64(0, value, true);
  writer.bytes(bytes);
}

function readDouble(reader: ByteReader): number {
  const bytes = reader.bytes('tap', 8);
  return new DataView(bytes.buffer, bytes.byteOffset).getFloat64(0, true);
}
