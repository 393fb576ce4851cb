import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { basisFunctions } from '../../src/analysis/basis-plot.js';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { analyze, bandsOf, synthesize } from '../../src/analysis/levels.js';
import { checkBank } from '../../src/banklab/check.js';
import { analysisKernels, cross, nearestStep, RED_BLACK } from '../../src/banklab/lattices/bank.js';
import { crossSteps, designLattice, diamondError } from '../../src/banklab/lattices/design.js';
import { filtersToJson, latticeToJson, parseLatticeBank } from '../../src/banklab/lattices/json.js';
import { lineFilter } from '../../src/banklab/lattices/kernel.js';
import { minimize } from '../../src/banklab/lattices/minimize.js';
import { range, tabulate } from '../../src/banklab/lists.js';
import { resolveSubject } from '../../src/banklab/subject.js';
import { dot } from '../../src/color/matrix.js';
import { resolveBank } from '../../src/wavelet/index.js';
import { fixture, iwt } from '../support/cli.js';
import { readFixture } from '../support/lab.js';
import { largestGap, planeOf, randomIntegers } from '../support/planes.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const SIZES = [
  [1, 1],
  [1, 9],
  [8, 1],
  [2, 2],
  [3, 5],
  [23, 18],
];

const dct = (M) => ({
  lattice: M,
  filters: tabulate(M, M, (k, n) => Math.sqrt((k ? 2 : 1) / M) * Math.cos((Math.PI * (n + 0.5) * k) / M)),
});
const lapped = (M) => ({
  lattice: M,
  filters: tabulate(
    M,
    2 * M,
    (k, n) =>
      Math.sqrt(2 / M) *
      Math.sin((Math.PI * (n + 0.5)) / (2 * M)) *
      Math.cos((Math.PI / M) * (n + (M + 1) / 2) * (k + 0.5)),
  ),
});
const check = (json) => checkBank(resolveSubject(json));
const bands = (bank, plane, levels, mode?) =>
  bandsOf(analyze(resolveDecomposition(bank, mode), plane, levels));
const mean = ({ data }) => data.reduce((total, value) => total + value) / data.length;

test.each([
  ['four channels', readFixture('lapped-4')],
  ['three channels', latticeToJson(designLattice(3, 1))],
  [
    'a lopsided quincunx bank',
    {
      lattice: 'quincunx',
      steps: [
        { target: 1, taps: [[-1], [0], [0]] },
        {
          target: 0,
          taps: [
            [1, 0, 0, 0, 0],
            [0, 0, 0, 2, 0],
            [0, 0, 1, 0, 0],
          ],
          divisor: 7,
        },
      ],
    },
  ],
  ['hexagonal', 'hexagonal'],
  ['triangular', 'triangular'],
])('%s gives as many integers as it takes, and inverts exactly', (_, bank) => {
  const decomposition = resolveDecomposition(bank);
  for (const [width, height] of SIZES) {
    const plane = planeOf(width, height, randomIntegers(1, 0, 65535));
    const pyramid = analyze(decomposition, plane, 3);
    const coefficients = bandsOf(pyramid).flatMap(({ plane }) => [...plane.data]);
    expect(coefficients.filter(Number.isInteger)).toHaveLength(width * height);
    expect(largestGap(synthesize(decomposition, pyramid).data, plane.data)).toBe(0);
  }
});

describe('several channels', () => {
  test.each([[dct(3)], [dct(8)], [lapped(3)], [lapped(4)], [lapped(16)]])(
    'steps filter a signal as the taps do: %#',
    (bank) => {
      const { lattice: M, filters } = bank;
      const signal = planeOf(12 * M, 1, randomIntegers(2, 0, 255));
      const [low, ...details] = bands(bank, signal, 1, { real: true }).reverse();
      const start = -((filters[0].length - M) >> 1);
      for (const [channel, { plane }] of [low, ...details.reverse()].entries()) {
        const direct = [4, 5, 6, 7, 8].map((block) =>
          dot(filters[channel], signal.data.subarray(block * M + start)),
        );
        // The last band may change its sign, and any may move by a block.
        const size = channel === M - 1 ? Math.abs : (same) => same;
        expect(direct.map(size)).toContainEqual(expect.closeTo(size(plane.data[6]), 6));
      }
    },
  );

  test.each([
    [4, 7.57],
    [8, 8.83],
    [16, 9.46],
  ])('the DCT of %i has its known coding gain', (M, gain) => {
    expect(Math.abs(check(dct(M)).codingGain.oneLevel - gain)).toBeLessThan(0.006);
  });

  test("any cascade of Zhang's blocks factors again from its filters", () => {
    const weight = fc.integer({ min: -4, max: 4 }).map((quarters) => quarters / 4);
    const step = fc.tuple(fc.nat(3), fc.array(weight, { minLength: 6, maxLength: 6 }));
    const property = fc.property(fc.array(step, { minLength: 1, maxLength: 5 }), (drawn) => {
      const steps = drawn.map(([target, weights]) =>
        nearestStep(
          target,
          [-3, -2, -1, 1, 2, 3].map((across, index) => ({ across, down: 0, weight: weights[index] })),
        ),
      );
      const bank = { name: 'drawn', lattice: 4, steps };
      const [given, made] = [bank, parseLatticeBank(filtersToJson(bank))].map((each) =>
        analysisKernels(each).map(lineFilter),
      );
      for (const [channel, { taps }] of given.entries())
        expect(dot(made[channel].taps, made[channel].taps)).toBeCloseTo(dot(taps, taps), 6);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('two channels are the separable bank of the same steps', () => {
    const steps = [
      { target: 1, taps: [-1, 0, -1], divisor: 2 },
      { target: 0, taps: [1, 0, 1], divisor: 4 },
    ];
    const plane = planeOf(13, 10, randomIntegers(3, 0, 255));
    const planes = (bank) => bands(bank, plane, 2).map((band) => band.plane);
    expect(planes({ lattice: 2, steps })).toEqual(planes('5/3'));
  });

  test('a design is linear in phase, leaks no DC, and beats the lapped transform', () => {
    const { channels, codingGain } = check(latticeToJson(designLattice(4, 2)));
    expect(channels.map(({ symmetry, dcGain }) => [symmetry, dcGain])).toEqual([
      ['symmetric', expect.closeTo(1, 9)],
      ['symmetric', expect.closeTo(0, 9)],
      ['antisymmetric', expect.closeTo(0, 9)],
      ['antisymmetric', expect.closeTo(0, 9)],
    ]);
    expect(codingGain.oneLevel).toBeGreaterThan(check(lapped(4)).codingGain.oneLevel + 0.2);
  });
});

describe('quincunx', () => {
  test("red-black's steps are the codec's bank", () => {
    for (const [width, height] of SIZES) {
      const plane = planeOf(width, height, randomIntegers(4, 0, 255));
      expect(bands(latticeToJson(RED_BLACK), plane, 2)).toEqual(bands('red-black', plane, 2));
    }
  });

  test("Zhang's example 7.12 has his two steps, which its low-pass alone gives too", () => {
    const [a, b, c] = [-0.0375, -0.075, 0.125];
    const low = [
      [0, 0, a, 0, 0],
      [0, b, c, b, 0],
      [a, c, 0.85, c, a],
      [0, b, c, b, 0],
      [0, 0, a, 0, 0],
    ];
    const high = [
      [0, -3, 0],
      [-3, 10, -3],
      [0, -3, 0],
    ];
    const { steps } = parseLatticeBank({ lattice: 'quincunx', filters: [low, high] });
    expect(parseLatticeBank({ lattice: 'quincunx', filters: [low] }).steps).toEqual(steps);
    expect(steps.map(({ target, taps }) => [target, taps.map(({ weight }) => weight)])).toEqual([
      [1, Array(4).fill(-0.3)],
      [0, Array(4).fill(0.125)],
    ]);
  });

  test('the steps of a design come back from its filters', () => {
    const bank = designLattice('quincunx', 3);
    const weights = ({ steps }) =>
      latticeToJson({ ...bank, steps }).steps.flatMap(({ taps, divisor = 1 }) =>
        taps.flat().map((tap) => tap / divisor),
      );
    expect(weights(parseLatticeBank(filtersToJson(bank)))).toEqual(
      weights(bank).map((weight) => expect.closeTo(weight, 7)),
    );
  });

  test("a design comes nearer to the diamond than McClellan's transform does, as Zhang finds", () => {
    const unskewed = (means) => crossSteps([...means, 0, 0].flatMap((weight) => [weight, 0]));
    const mcClellan = diamondError(
      unskewed(minimize((means) => diamondError(unskewed(means)), [-1 / 4, 1 / 8])),
    );
    const bank = designLattice('quincunx', 2);
    expect(diamondError(bank.steps)).toBeLessThan(mcClellan);
    expect(mcClellan).toBeLessThan(diamondError(RED_BLACK.steps));
    expect(check(latticeToJson(bank)).channels[1].dcGain).toBeLessThan(1e-12);
    expect(crossSteps([0, 0, 0, 0]).map(({ taps }) => taps)).toEqual([cross(-1 / 4), cross(1 / 8)]);
  });
});

describe.each(['hexagonal', 'triangular'])('%s', (name) => {
  const rise = (x, y) => (name === 'hexagonal' ? 1.5 * y + ((x + y) & 1 ? -0.25 : 0.25) : y);
  const run = (x, y) => (name === 'hexagonal' ? x : x + (y & 1) / 2);

  test('a sloping plane leaves no details away from the edges, at any level', () => {
    const ramp = {
      width: 108,
      height: 108,
      data: Float64Array.from(
        range(108 ** 2),
        (i) => 3 * run(i % 108, Math.floor(i / 108)) + 5 * rise(i % 108, Math.floor(i / 108)),
      ),
    };
    const details = bands(name, ramp, 4, { real: true }).slice(0, -1);
    expect(details).toHaveLength(8);
    for (const { plane } of details)
      expect(plane.data[(plane.height >> 1) * plane.width + (plane.width >> 1)]).toBeCloseTo(0, 6);
  });

  test('the low band has a third of the samples, and their mean', () => {
    const random = randomIntegers(5, 0, 255);
    const patch = planeOf(72, 72, (x, y) => (Math.abs(x - 36) < 8 && Math.abs(y - 36) < 8 ? random() : 0));
    const { plane } = bands(name, patch, 2, { real: true }).at(-1);
    expect([plane.data.length, mean(plane)]).toEqual([72 ** 2 / 9, expect.closeTo(mean(patch), 9)]);
  });

  test('there are three basis functions, and the wavelets have no mean', () => {
    const means = Object.fromEntries(
      basisFunctions(resolveDecomposition(name, { real: true })).map(({ band, plane }) => [
        band,
        mean(plane) * plane.data.length,
      ]),
    );
    expect(means).toEqual({
      LL: expect.closeTo(3 ** 4, 6),
      black: expect.closeTo(0, 6),
      yellow: expect.closeTo(0, 6),
    });
  });
});

test.each([
  [{ lattice: 'cubic', steps: [] }, /a number of channels, or "quincunx"/],
  [{ lattice: 3 }, /either "steps" or "filters"/],
  [{ lattice: 3, steps: [{ target: 3, taps: [1, 0, 0] }] }, /target is 3/],
  [{ lattice: 3, steps: [{ target: 0, taps: [1, 0] }] }, /has no middle/],
  [{ lattice: 3, steps: [{ target: 0, taps: [1, 0, 0, 0, 0, 0, 0] }] }, /reads its own channel/],
  [{ lattice: 'quincunx', steps: [{ target: 0, taps: [[1, 0, 0], [0], [0, 0, 0]] }] }, /differ in length/],
  [
    {
      lattice: 3,
      filters: [
        [1, 1, 1],
        [1, 0, -1],
        [2, 1, 0],
      ],
    },
    /no perfect reconstruction/,
  ],
  [
    {
      lattice: 2,
      filters: [
        [1, 2, 1],
        [1, -2, 1],
      ],
    },
    /no perfect reconstruction/,
  ],
  [{ lattice: 'quincunx', filters: [[[1, 2, 1]], [[1, -2, 1]]] }, /reconstruct perfectly/],
])('%j is refused', (json, message) => {
  expect(() => parseLatticeBank(json)).toThrow(message);
});

test('no file takes a lattice, and the refusal says what does', () => {
  expect(() => resolveBank(dct(4))).toThrow(/another lattice.*iwt transform/);
});

test('from the command line, filters become steps that transform an image and give it back', () => {
  const [steps, archive, back] = ['steps.json', 'bands.npz', 'back.pgm'].map((name) => scratch(name));
  expect(iwt(['bank', 'factor', 'fixtures/banks/lapped-4.json', steps]).errors.join('\n')).toMatch(
    /x\[4n\+1\] \+= /,
  );
  const image = Buffer.concat([
    Buffer.from('P5\n21 19\n255\n'),
    Uint8Array.from({ length: 21 * 19 }, randomIntegers(6, 0, 255)),
  ]);
  writeFileSync(scratch('image.pgm'), image);
  iwt(['transform', scratch('image.pgm'), archive, '--bank', steps, '--levels', '2']);
  iwt(['transform', '--inverse', archive, back]);
  expect(readFileSync(back).equals(image)).toBe(true);
  const rows = JSON.parse(iwt(['stats', fixture('icon.png'), '--bank', `${steps},hexagonal`, '--json']).text);
  expect(rows.map(({ bank, entropy }) => [bank, entropy > 0]).sort()).toEqual([
    ['hexagonal', true],
    ['lapped-4', true],
  ]);
});

test('red-black has steps to show and four functions to plot', () => {
  expect(iwt(['bank', 'show', 'red-black']).text).toContain(
    's[i,j] += bfloor((d[i-1,j] + d[i,j-1] + d[i+1,j] + d[i,j+1]) / 8)',
  );
  expect(iwt(['bank', 'plot', 'red-black', '-']).text.match(/<image /g)).toHaveLength(4);
});
