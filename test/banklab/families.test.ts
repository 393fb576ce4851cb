import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { analyze } from '../../src/analysis/levels.js';
import { familyFilters } from '../../src/banklab/families/index.js';
import { gainSteps, withDcGain } from '../../src/banklab/gain.js';
import { laurent, modulate, scale, sum } from '../../src/banklab/laurent.js';
import { liftedForm } from '../../src/banklab/lifted.js';
import { countMoments } from '../../src/banklab/moments.js';
import { stepFilters } from '../../src/banklab/steps.js';
import { deepestSamples } from '../../src/banklab/trials.js';
import { decode, encode, readInfo } from '../../src/index.js';
import { resolveBank } from '../../src/wavelet/index.js';
import { fixture, iwt } from '../support/cli.js';
import {
  D,
  D4,
  D6_TAPS,
  distance,
  expectMatrix,
  expectPolynomial,
  expectSteps,
  factorAll,
  NINE_SEVEN,
  P,
  readFixture,
  run,
  U,
} from '../support/lab.js';
import { planeOf, randomIntegers } from '../support/planes.js';
import { hasPython, python, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

describe('gains as steps', () => {
  test("are Daubechies and Sweldens's four", () => {
    const K = 1.7;
    expectSteps(gainSteps(K), [P([1]), U([K - 1]), P([-1 / K]), U([K - K * K])]);
    expectMatrix(run(...gainSteps(K)), run(D(K)));
    expectMatrix(run(...gainSteps(-K, U([3], -2))), run(D(-K)));
  });

  test.each([
    ['9/7', NINE_SEVEN, 1, 6],
    ['9/7', NINE_SEVEN, Math.SQRT2, 6],
    ['D4', D4, 1, 4],
  ])('scale the filters of %s and change nothing else', (_, steps, gain, count) => {
    const scaled = withDcGain(steps, gain);
    const [before, after] = [steps, scaled].map(stepFilters);
    const factor = gain / sum(before.low.taps);
    expectPolynomial(after.low, scale(before.low, factor));
    expectPolynomial(after.high, scale(before.high, 1 / factor));
    expect(scaled.length).toBeLessThanOrEqual(count);
  });

  test('are what factor adds on request', () => {
    const [{ dcGain, residual, extension }] = factorAll(readFixture('cdf-9-7'), { gain: 1 });
    expect([dcGain, residual < 1e-9, extension]).toEqual([expect.closeTo(1, 12), true, 'symmetric']);
  });

  test('need a filter that passes DC', () => {
    expect(() => withDcGain([U([-1])], 1)).toThrow(/passes no DC/);
  });
});

describe('the lattice method', () => {
  test.each([0, 1, -3])('keeps a filter that starts at %i on its samples', (offset) => {
    const [{ steps }] = factorAll({ low: { taps: D6_TAPS, offset } }, { method: 'lattice' });
    expectPolynomial(stepFilters(steps).low, laurent(D6_TAPS, offset % 2 ? -3 : -2));
  });

  test('takes taps of seven digits, and only orthogonal ones', () => {
    const low = familyFilters('db10').low.taps.map((tap) => Number(tap.toFixed(7)));
    expect(factorAll({ low }, { method: 'lattice' })[0].residual).toBeLessThan(1e-6);
    expect(() => factorAll('5/3', { method: 'lattice' })).toThrow(/needs orthogonal filters/);
  });
});

describe('names', () => {
  test('db3 is the closed form of Daubechies', () => {
    expectPolynomial(familyFilters('DB3').low, laurent(D6_TAPS, -2));
  });

  test.each([
    ['db12', 12],
    ['db20', 20],
    ['db38', 38],
    ['sym20', 20],
    ['coif5', 10],
  ])('%s has %i vanishing moments', (name, count) => {
    const { low, high } = familyFilters(name);
    expect([high, modulate(low)].map(countMoments)).toEqual(Array(2).fill({ count, exact: true }));
  });

  test('the released db2 and haar keep their banks', () => {
    expect(['db2', 'haar', 'nonesuch'].map(liftedForm)).toEqual(['db2', 'haar', 'nonesuch']);
  });

  test.each([
    ['db39', /the db family has 1 to 38/],
    ['bior2.3', /has 1\.1, 1\.3/],
    ['db32', /more than a bank may hold/],
    ['5/3:smooth', /extension of 5\/3 is "smooth"; it must be one of .*periodic/],
    ['median:zero', /its extension is fixed/],
  ])('%s is refused', (name, message) => {
    expect(() => liftedForm(name)).toThrow(message);
  });

  test.each(['db4', 'db20', 'sym8', 'coif3', 'bior3.3', 'bior4.4', 'rbio2.2', 'rbio6.8:periodic'])(
    '%s codes the harshest 16-bit image at six levels',
    async (name) => {
      const [width, height, random] = [77, 66, randomIntegers(1, 0, 1)];
      const samples = Uint16Array.from({ length: width * height }, () => 65535 * random());
      const bank = liftedForm(name);
      expect(deepestSamples(resolveBank(bank))).toBe(16);
      const file = await encode(
        { width, height, layout: 'gray', maxValue: 65535, samples },
        { effort: 'fast', bank, levels: 6 },
      );
      expect((await readInfo(file)).codings).toMatchObject([{ bank: name, levels: 6 }]);
      expect((await decode(file)).samples.join()).toBe(samples.join());
    },
  );

  test('encode takes a name or a file of taps, which give one file', () => {
    writeFileSync(scratch('taps.json'), JSON.stringify({ name: 'db3', low: familyFilters('db3').low.taps }));
    const [named, given] = ['db3', scratch('taps.json')].map(
      (bank) => iwt(['encode', fixture('scan.png'), '-', '--effort', 'fast', '--bank', bank]).stdout,
    );
    expect(named.includes('db3')).toBe(true);
    expect(given.equals(named)).toBe(true);
  });
});

describe.skipIf(!hasPython('pywt'))('against PyWavelets', () => {
  const ask = (expression, input?) =>
    JSON.parse(python(`import json, sys, pywt; print(json.dumps(${expression}))`, input));

  test('every name has its taps, at its place', () => {
    const banks = ask("{name: pywt.Wavelet(name).filter_bank for name in pywt.wavelist(kind='discrete')}");
    const names = Object.keys(banks).filter((name) => !/^(haar|dmey|coif([6-9]|1\d))$/.test(name));
    expect(names).toHaveLength(92);
    for (const name of names) {
      const [low, high] = banks[name].map((taps) => laurent(taps.toReversed(), 1 - taps.length / 2));
      const ours = familyFilters(name);
      const bound = /^coif[45]/.test(name) ? 1e-7 : 1e-10;
      expect(distance(ours.low, low), name).toBeLessThan(bound);
      expect(Math.min(distance(ours.high, high), distance(ours.high, scale(high, -1))), name).toBeLessThan(
        bound,
      );
    }
  });

  test('periodic steps give its periodization, but for the gains and a sign', () => {
    const names = ['db4', 'db15', 'sym5', 'coif2', 'bior3.5', 'bior4.4', 'rbio2.4'];
    const signal = planeOf(24, 1, randomIntegers(3, 0, 255));
    const expected = ask(
      `[[band.tolist() for band in pywt.dwt([${signal.data}], name, 'periodization')] for name in ${JSON.stringify(names)}]`,
    );
    for (const [index, name] of names.entries()) {
      const { low, levels } = analyze(resolveDecomposition(`${name}:periodic`, { real: true }), signal, 1);
      const [theirLow, theirHigh] = expected[index];
      const high = levels[0].details.HL.data;
      const sign = Math.sign(high[0] * theirHigh[0]);
      expect([...low.data], name).toEqual(theirLow.map((value) => expect.closeTo(value / Math.SQRT2, 6)));
      expect([...high], name).toEqual(theirHigh.map((value) => expect.closeTo(sign * value * Math.SQRT2, 6)));
    }
  });
});
