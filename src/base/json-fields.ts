// Field checks shared by the JSON forms of colour matrices and filter banks. Each names the field it refuses.
import { IwtError } from '../errors.js';

export const MAX_NAME_LENGTH = 32;

export function refuse(reason: string): never {
  throw new IwtError('invalid-transform', reason);
}

/** A short, one-line rendering of a value that came from outside. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return value === undefined ? 'missing' : String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
}

export function objectField(field: string, value: unknown, keys: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    refuse(`${field} is ${quote(value)}; it must be an object`);
  }
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    refuse(`${field} has an unknown field ${quote(unknown)}; its fields are ${keys.join(', ')}`);
  }
  return value as Record<string, unknown>;
}

export function listField(field: string, value: unknown, least: number, most: number): unknown[] {
  if (Array.isArray(value) && value.length >= least && value.length <= most) return Array.from(value);
  refuse(
    `${field} is ${quote(value)}; it must be a list of ${least === most ? most : `${least} to ${most}`}`,
  );
}

export function integerField(field: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  refuse(`${field} is ${quote(value)}; it must be an integer from ${least} to ${most}`);
}

/** A number, or a string with a decimal or a fraction such as "-1/3": a list of fractions is often all quoted. */
export function numberField(field: string, value: unknown, limit: number): number {
  const fraction = typeof value === 'string' ? /^(-?\d+(?:\.\d+)?)(?:\/(\d+))?$/.exec(value) : null;
  const number = fraction ? Number(fraction[1]) / Number(fraction[2] ?? 1) : value;
  if (typeof number === 'number' && Math.abs(number) <= limit) return number;
  refuse(`${field} is ${quote(value)}; it must be a number, or a fraction such as "1/3", within ±${limit}`);
}

export function choiceField<Choice extends string>(
  field: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((candidate) => candidate === value);
  return choice ?? refuse(`${field} is ${quote(value)}; it must be one of ${choices.join(', ')}`);
}

/** Names are printed by `info` and `stats`, so they are held to plain text. */
export function nameField(value: unknown = 'custom'): string {
  if (typeof value === 'string' && value.length <= MAX_NAME_LENGTH && /^[ -~]+$/.test(value)) return value;
  refuse(`name is ${quote(value)}; it must be 1 to ${MAX_NAME_LENGTH} printable ASCII characters`);
}
