// Parsers for the values that `iwt bank` takes.
import { InvalidArgumentError, Option } from 'commander';

export const toleranceOption = (): Option =>
  new Option(
    '--tolerance <share>',
    "how far the taps' determinant may be from a monomial (default: by their digits)",
  ).argParser((text) => {
    const value = fraction(text);
    if (value >= 0 && value <= 0.1) return value;
    throw new InvalidArgumentError('Give a number from 0 to 0.1.');
  });

export function pair(text: string): number[] {
  const match = /^\(?(\d+), ?(\d+)\)?$/.exec(text);
  if (!match) throw new InvalidArgumentError('Give two whole numbers, such as 4,2.');
  return match.slice(1).map(Number);
}

export function lattice(text: string): number | string {
  if (/^[2-8]$/.test(text)) return Number(text);
  if (text.toLowerCase() === 'quincunx') return 'quincunx';
  throw new InvalidArgumentError('Give a number of channels from 2 to 8, or quincunx.');
}

export function shapes(text: string, earlier: number[][] = []): number[][] {
  if (/^[1-9](,[1-9]){0,7}$/.test(text)) return [...earlier, text.split(',').map(Number)];
  throw new InvalidArgumentError('Give up to eight counts from 1 to 9, such as 2,2,4.');
}

export function gain(text: string): number {
  const value = fraction(text);
  if (value >= 1 / 8 && value <= 8) return value;
  throw new InvalidArgumentError('Give a number from 1/8 to 8.');
}

export function fraction(text: string): number {
  const [numerator, denominator = 1, excess] = text
    .split('/')
    .map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (Number.isFinite(numerator / denominator) && excess === undefined) return numerator / denominator;
  throw new InvalidArgumentError('Give a number or a fraction.');
}
