// FITS: the primary array and each IMAGE extension. Tables, compressed images among them, are kept.
import { latin1 } from '../../io/bytes.js';
import type { Seekable } from '../../io/seekable.js';
import { attempt, type Locator } from '../findings.js';
import { misfit } from '../steps.js';
import { type NumberType, planesOf } from './volume.js';

const RECORD_BYTES = 2880;
const CARD_BYTES = 80;
const MAX_HEADER_RECORDS = 4096;
const MAX_AXES = 999;
/** By BITPIX. */
const TYPES: Readonly<Record<string, NumberType>> = {
  8: 'u8',
  16: 'i16',
  32: 'i32',
  '-32': 'f32',
  '-64': 'f64',
};

export const locateFits: Locator = async (stretch, findings) => {
  const file = stretch.bytes;
  for (let start = 0; /^(SIMPLE {2}|XTENSION)=/.test(latin1(file.readAt(start, 9))); ) {
    const { cards, end: offset } = readHeader(file, start);
    const number = (key: string, fallback = 0): number =>
      Number(cards.get(key)?.replace(/D/i, 'E') ?? fallback);
    const axes = Array.from({ length: Math.min(number('NAXIS'), MAX_AXES) }, (_, axis) =>
      number(`NAXIS${axis + 1}`),
    );
    const [width, height, ...others] = axes;
    const type = TYPES[number('BITPIX')];
    if (type && axes.length >= 2 && /^'IMAGE *'$/.test(cards.get('XTENSION') ?? "'IMAGE'")) {
      const { info, storage } = planesOf(width, height, type, false);
      // Unsigned integers are stored less half their range, which is just how a page differs from the file.
      if (info.signed && number('BZERO') === (info.maxValue + 1) / 2) delete info.signed;
      await attempt(() => findings.addPages(info, [{ ...storage, stretch, offset }], product(others)));
    }
    // Random groups mark themselves with a first axis of 0.
    const items = axes.length === 0 ? 0 : product(cards.get('GROUPS') === 'T' ? axes.slice(1) : axes);
    const bytes = (Math.abs(number('BITPIX')) / 8) * number('GCOUNT', 1) * (number('PCOUNT') + items);
    if (!(bytes >= 0 && bytes < file.size)) return;
    start = offset + RECORD_BYTES * Math.ceil(bytes / RECORD_BYTES);
  }
};

function product(factors: readonly number[]): number {
  return factors.reduce((result, factor) => result * factor, 1);
}

/** The first value of each keyword, without its comment. */
function readHeader(file: Seekable, start: number): { cards: Map<string, string>; end: number } {
  const cards = new Map<string, string>();
  for (let record = 0; record < MAX_HEADER_RECORDS; record++) {
    const text = latin1(file.readAt(start + record * RECORD_BYTES, RECORD_BYTES));
    for (let at = 0; at < text.length; at += CARD_BYTES) {
      const key = text.slice(at, at + 8).trimEnd();
      if (key === 'END') return { cards, end: start + (record + 1) * RECORD_BYTES };
      if (!cards.has(key))
        cards.set(
          key,
          text
            .slice(at + 10, at + CARD_BYTES)
            .split('/')[0]
            .trim(),
        );
    }
  }
  throw misfit('a FITS header has no end');
}
