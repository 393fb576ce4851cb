import { describe, expect, test } from 'vitest';
import { ByteReader, ByteWriter } from '../../src/base/bytes.js';
import { resolveColor } from '../../src/color/index.js';
import { readBank, readColor, writeBank, writeColor } from '../../src/container/transform-fields.js';
import { IwtError } from '../../src/errors.js';
import { bankToJson, listBanks, resolveBank } from '../../src/wavelet/index.js';
import { analyzed, planeOf, randomIntegers } from '../support/planes.js';

const ENCODABLE = listBanks().filter(({ encodable }) => encodable);
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

function bytesOf(write, value) {
  const writer = new ByteWriter();
  write(writer, value);
  return writer.finish();
}

describe('names', () => {
  test('each name and alias leads to its own bank, in any letter case', () => {
    for (const { name, aliases } of ENCODABLE) {
      for (const alias of [name, ...aliases]) expect(resolveBank(alias.toUpperCase()).name).toBe(name);
    }
  });

  test('no two banks are the same integer transform', () => {
    const plane = planeOf(40, 40, randomIntegers(1, 0, 65535));
    const results = new Set(ENCODABLE.map(({ name }) => analyzed(name, plane).data.join()));
    expect(results.size).toBe(ENCODABLE.length);
  });

  test('an unknown or stats-only name is refused with the names that work', () => {
    expect(() => resolveBank('7/7')).toThrow(failure('invalid-option', /unknown bank "7\/7".* 5\/3, /));
    expect(() => resolveBank('Undecimated')).toThrow(failure('invalid-option', /stats only.* 5\/3, /));
  });

  test('a custom bank cannot pass for a built-in one', () => {
    expect(resolveBank({ ...bankToJson(resolveBank('S')), name: 'adaptive' }).name).toBe('adaptive (custom)');
  });
});

describe('JSON form', () => {
  const step = { type: 'predict', taps: [-1], offset: 0 };

  test('takes fractions and quoted numbers, and fills in the defaults', () => {
    const steps = [
      { type: 'predict', taps: ['-1/2', -0.5], offset: 0 },
      { type: 'update', taps: ['1', '1.0'], offset: -1, divisor: 4 },
    ];
    const plane = planeOf(9, 8, randomIntegers(2, 0, 255));
    expect(analyzed({ steps }, plane)).toEqual(analyzed('5/3', plane));
  });

  test.each([
    [[step], /the bank is a list of 1; it must be an object/],
    [{}, /steps is missing/],
    [{ low: [1, 1] }, /filter taps; `iwt bank factor`/],
    [{ steps: Array(65).fill(step) }, /list of 1 to 64/],
    [{ steps: [step], gain: 1.23 }, /does not invert/],
    [{ steps: [step], extension: 'smooth' }, /extension is "smooth"/],
    [{ steps: [step], name: 'two\nlines' }, /name is "two\\nlines"/],
    [{ steps: [{ ...step, type: 'scale' }] }, /step 1: type is "scale"/],
    [{ steps: [step, { ...step, tap: 1 }] }, /step 2 has an unknown field "tap"/],
    [{ steps: [{ ...step, taps: [] }] }, /taps is a list of 0/],
    [{ steps: [{ ...step, taps: ['1/0'] }] }, /"1\/0"; it must be a number/],
    [{ steps: [{ ...step, taps: [Number.NaN] }] }, /NaN; it must be a number/],
    [{ steps: [{ ...step, offset: 0.5 }] }, /offset is 0.5/],
    [{ steps: [{ ...step, divisor: 0 }] }, /divisor is 0/],
    [{ steps: [{ ...step, rounding: 'nearest' }] }, /one of floor, bfloor/],
    [{ steps: Array(9).fill({ ...step, taps: Array(32).fill(1) }) }, /288 taps/],
  ])('refuses a bad one with the reason: %#', (json, reason) => {
    expect(() => resolveBank(json)).toThrow(failure('invalid-transform', reason));
  });
});

describe('bytes', () => {
  const customColor = resolveColor({
    matrix: [
      ['1/3', '1/3', '1/3'],
      [1, 0, -1],
      [0, 1, -1],
    ],
    rounding: 'btrunc',
  });

  test('built-in ids never change', () => {
    const names = `adaptive S 2/6 2/10 5/3 9/7-M 5/11-C 5/11-A 6/14 13/7-T 13/7-C 9/7-F SPB SPC 6/14-A 13/7-A
      (2,2) (4,2) (2,4) (4,4) (6,2) (4,6) (6,4) (6,6) (2+2,2) S+P D4 9/7 CRF 9/7-case5 9/7-case7 9/7-case11
      9/7-case12 97v1a 53v2 97D2 97v3a red-black 2/14 space-adaptive median 5/3-J2K`.split(/\s+/);
    expect(names).toHaveLength(ENCODABLE.length);
    names.forEach((name, index) => {
      expect([...bytesOf(writeBank, resolveBank(name))]).toEqual([index + 1]);
      expect(readBank(new ByteReader(Uint8Array.of(index + 1)))).toBe(resolveBank(name));
    });
    ['rct', 'mrct', 'green', 'none'].forEach((name, index) => {
      expect([...bytesOf(writeColor, resolveColor(name))]).toEqual([index + 1]);
      expect(readColor(new ByteReader(Uint8Array.of(index + 1)))).toBe(resolveColor(name));
    });
  });

  test('a custom bank is stored as the specification shows', () => {
    const bank = resolveBank({ ...bankToJson(resolveBank('5/3')), name: 'x' });
    expect(Buffer.from(bytesOf(writeBank, bank)).toString('hex')).toBe(
      ['00', '0178', '00', '02', '00010002', '040101', '00', '01010104', '040202', '00'].join(''),
    );
  });

  test('custom definitions come back whole', () => {
    for (const name of ['SPC', 'D4', '9/7-case11', '(6,6)']) {
      const bank = resolveBank(bankToJson(resolveBank(name)));
      expect(readBank(new ByteReader(bytesOf(writeBank, bank)))).toEqual(bank);
    }
    const color = readColor(new ByteReader(bytesOf(writeColor, customColor)));
    expect(color).toEqual(customColor);
  });

  test('an id from a later release says so', () => {
    expect(() => readBank(new ByteReader(Uint8Array.of(200)))).toThrow(failure('newer-format', /bank 200/));
    expect(() => readColor(new ByteReader(Uint8Array.of(9)))).toThrow(failure('newer-format', /transform 9/));
  });

  test.each([
    ['bank', readBank, bytesOf(writeBank, resolveBank(bankToJson(resolveBank('D4'))))],
    ['colour transform', readColor, bytesOf(writeColor, customColor)],
  ])('a cut or altered %s is read or refused as damaged', (_, read, bytes) => {
    const codes = new Set();
    for (let position = 1; position < bytes.length; position++) {
      expect(() => read(new ByteReader(bytes.subarray(0, position)))).toThrow(failure('damaged', /./));
      for (const value of [0, 1, 9, 0x7f, 0x80, 0xff]) {
        try {
          read(new ByteReader(bytes.with(position, value)));
        } catch (error) {
          codes.add(error instanceof IwtError ? error.code : error);
        }
      }
    }
    expect([...codes]).toEqual(['damaged']);
  });
});
