import {
  choiceField,
  integerField,
  listField,
  nameField,
  numberField,
  objectField,
  refuse,
} from '../base/json-fields.js';
import { ROUNDINGS, type Rounding } from '../base/rounding.js';
import {
  EXTENSIONS,
  type Extension,
  type Lifting,
  type LiftingStep,
  type SeparableBank,
  STEP_TYPES,
} from './bank.js';

// These caps bound the work that a bank read from a file can ask for.
export const MAX_STEPS = 64;
export const MAX_STEP_TAPS = 32;
const MAX_BANK_TAPS = 256;
const MAX_OFFSET = 32;
const MAX_TAP = 2 ** 30;
const MAX_DIVISOR = 2 ** 30;

export interface StepJson {
  type: LiftingStep['type'];
  taps: number[];
  offset: number;
  /** Default: 1. */
  divisor?: number;
  /** Default: `bfloor`, which is floor(v + 1/2). */
  rounding?: Rounding;
  feedback?: number[];
}

/** The JSON form of a separable bank. */
export interface BankJson {
  /** Default: `custom`. */
  name?: string;
  /** For people; it is not stored. */
  description?: string;
  /** Default: `symmetric`. */
  extension?: Extension;
  steps: StepJson[];
}

/** Any list of steps inverts, so what is left to check is the form and the caps. */
export function parseBank(json: unknown): SeparableBank {
  if (typeof json === 'object' && json !== null && ('gain' in json || 'scale' in json)) {
    refuse('the bank scales its bands, which does not invert on integers; leave the gain out or lift it');
  }
  if (typeof json === 'object' && json !== null && 'low' in json) {
    refuse('the bank holds filter taps; `iwt bank factor` turns them into the lifting steps that are needed');
  }
  if (typeof json === 'object' && json !== null && 'lattice' in json) {
    refuse('the bank is on another lattice, which no file can use; `iwt transform` and `iwt stats` take it');
  }
  const fields = objectField('the bank', json, ['name', 'description', 'extension', 'steps']);
  const steps = listField('steps', fields.steps, 1, MAX_STEPS).map(parseStep);
  const taps = steps.reduce((sum, step) => sum + step.taps.length + step.feedback.length, 0);
  if (taps > MAX_BANK_TAPS) refuse(`the bank has ${taps} taps, over the limit of ${MAX_BANK_TAPS}`);
  return {
    kind: 'separable',
    name: nameField(fields.name),
    extension: choiceField('extension', fields.extension ?? 'symmetric', EXTENSIONS),
    steps,
  };
}

function parseStep(json: unknown, index: number): LiftingStep {
  const step = `step ${index + 1}`;
  const fields = objectField(step, json, ['type', 'taps', 'offset', 'divisor', 'rounding', 'feedback']);
  const weights = (field: string, least: number): number[] =>
    listField(`${step}: ${field}`, fields[field] ?? [], least, MAX_STEP_TAPS).map((weight) =>
      numberField(`${step}: an entry of ${field}`, weight, MAX_TAP),
    );
  return {
    type: choiceField(`${step}: type`, fields.type, STEP_TYPES),
    taps: weights('taps', 1),
    offset: integerField(`${step}: offset`, fields.offset, -MAX_OFFSET, MAX_OFFSET),
    divisor: integerField(`${step}: divisor`, fields.divisor ?? 1, 1, MAX_DIVISOR),
    rounding: choiceField(`${step}: rounding`, fields.rounding ?? 'bfloor', ROUNDINGS),
    feedback: weights('feedback', 0),
  };
}

/** The shortest JSON form that `parseBank` turns back into the same steps. */
export function bankToJson({ name, extension, steps }: Lifting & { name: string }): BankJson {
  return {
    name,
    extension,
    steps: steps.map(({ type, taps, offset, divisor, rounding, feedback }) => ({
      type,
      taps: [...taps],
      offset,
      ...(divisor !== 1 && { divisor }),
      ...(rounding !== 'bfloor' && { rounding }),
      ...(feedback.length > 0 && { feedback: [...feedback] }),
    })),
  };
}
