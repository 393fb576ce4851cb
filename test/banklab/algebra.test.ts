import { describe, expect, test } from 'vitest';
import { stepsToBank } from '../../src/banklab/bank-form.js';
import { quotients } from '../../src/banklab/division.js';
import { add, laurent, monomial, multiply, subtract, sum, ZERO } from '../../src/banklab/laurent.js';
import {
  determinant,
  IDENTITY,
  inverse,
  product,
  SWAP,
  synthesisFilters,
  toFilters,
  toMatrix,
} from '../../src/banklab/polyphase.js';
import { roundSteps, stepFilters, stepMatrix, toSteps } from '../../src/banklab/steps.js';
import {
  alternate,
  B_SPLINE,
  D,
  D4,
  D4_GAIN,
  expectMatrix,
  expectPolynomial,
  expectSteps,
  FIVE_THREE,
  NINE_SEVEN,
  NINE_SEVEN_GAIN,
  over,
  P,
  ROOT_3,
  run,
  U,
  unfold,
} from '../support/lab.js';
import { analyzeLine } from '../support/planes.js';

describe('the three divisions of a quadratic by a linear polynomial', () => {
  const z = monomial;
  test.each([
    [
      'Daubechies and Sweldens',
      laurent([1, 6, 1], -1),
      laurent([4, 4]),
      -1,
      [
        [[1 / 4, 5 / 4], z(-4, 1)],
        [[1 / 4, 1 / 4], z(4)],
        [[5 / 4, 1 / 4], z(-4, -1)],
      ],
    ],
    [
      'Maslen and Abbott',
      laurent([1, 3, -2], -1),
      laurent([-6, 3], -2),
      1,
      [
        [[-1 / 6, -7 / 12], z(-1 / 4, 1)],
        [[-1 / 6, -2 / 3], z(-1 / 2)],
        [[-1 / 3, -2 / 3], z(-1, -1)],
      ],
    ],
    [
      'Valens',
      laurent([-1 / 8, 3 / 4, -1 / 8], -1),
      laurent([1 / 4, 1 / 4]),
      -1,
      [
        [[-1 / 2, 7 / 2], z(-1, 1)],
        [[-1 / 2, -1 / 2], z(1)],
        [[7 / 2, -1 / 2], z(-1, -1)],
      ],
    ],
    [
      'Zhu and Wickerhauser',
      laurent([2, 4, 1], -1),
      laurent([1, 1]),
      -1,
      [
        [[2, 2], z(-1, 1)],
        [[2, 1], z(1)],
        [[3, 1], z(-1, -1)],
      ],
    ],
  ])('%s', (_, a, b, offset, expected) => {
    const found = quotients(a, b);
    expect(found).toHaveLength(3);
    for (const [index, [taps, remainder]] of expected.entries()) {
      expectPolynomial(found[index], laurent(taps, offset));
      expectPolynomial(subtract(a, multiply(found[index], b)), remainder);
    }
  });
});

describe('identities between steps', () => {
  test('a gain is four steps', () => {
    const k = 1.3;
    expectMatrix(run(P([1]), U([k - 1]), P([-1 / k]), U([k - k * k])), D(k));
  });

  test('a rotation is three steps', () => {
    const [cos, sin] = [Math.cos(0.7), Math.sin(0.7)];
    const shear = U([(cos - 1) / sin]);
    expectMatrix(run(shear, P([sin]), shear), [
      [monomial(cos), monomial(-sin)],
      [monomial(sin), monomial(cos)],
    ]);
  });

  test('a shift is five nearest-neighbour steps, and a swap three', () => {
    expectMatrix(run(P([-1], 1), U([1], -1), P([1, -1]), U([-1]), P([1])), D(1, 1, 1, -1));
    expectMatrix(run(P([-1]), U([1]), P([-1, 1]), U([-1], -1), P([1], 1)), D(1, 1, -1, 1));
    expectMatrix(run(D(-1, 1), P([-1]), U([1]), P([-1])), SWAP);
  });

  test('gains and delays move to the end', () => {
    const steps = toSteps([D(2, 5, 1, 0), stepMatrix(P([1, 3])), stepMatrix(U([1], -1))]);
    expectSteps(steps, [P([2 / 5, 6 / 5], 1), U([5 / 2], -2)]);
  });

  test("moving the 9/7's gain from first to last gives the usual constants", () => {
    const steps = alternate(-1.2001710166, -0.0700180094, 0.6680671712, 0.58613434191);
    expectSteps(toSteps([D(1.14960439886), ...steps.map(stepMatrix)]), NINE_SEVEN, 1e-8);
  });

  test('a swap that is left over moves the filters by a sample', () => {
    const chain = [SWAP, stepMatrix(U([1, 2])), stepMatrix(P([3]))];
    const [made, wanted] = [stepFilters(toSteps(chain)), toFilters(run(...chain))];
    expect([made.low.taps, made.high.taps]).toEqual([wanted.low.taps, wanted.high.taps]);
  });

  test('rounding keeps antisymmetry and drops steps that vanish', () => {
    expectSteps(roundSteps([P([0.375, 0, -0.375], -1), U([0.1]), P([1])], 2), [P([0.5, 1, -0.5], -1)]);
  });
});

describe('steps multiply out to the published filters', () => {
  test('9/7', () => {
    const { low, high } = toFilters(run(...NINE_SEVEN, D(NINE_SEVEN_GAIN)));
    expectPolynomial(
      low,
      laurent(unfold([0.85269868, 0.37740286, -0.1106244, -0.02384947, 0.03782846]), -4),
      1e-8,
    );
    expectPolynomial(high, laurent(unfold([0.78848562, -0.41809227, -0.04068942, 0.06453888]), -2), 1e-8);
  });

  test('13/11, with the gain first', () => {
    const steps = alternate(
      -2.1812627017,
      -0.1972320984,
      -0.1903980712,
      0.11059029412,
      1.54015786729,
      0.59742875528,
    );
    const { low, high } = toFilters(run(D(1.01651054891), ...steps));
    expectPolynomial(
      low,
      laurent(unfold([0.767245, 0.383269, -0.068878, -0.033475, 0.047282, 0.003759, -0.008473]), -6),
      2e-6,
    );
    expectPolynomial(
      high,
      laurent(unfold([0.832848, -0.448109, -0.069163, 0.108737, 0.006292, -0.014182]), -4),
      2e-6,
    );
  });

  test('cubic B-spline', () => {
    const filters = {
      low: laurent(over([3, -12, 5, 40, 5, -12, 3], 32), -3),
      high: laurent(over([1, -4, 6, -4, 1], 8), -1),
    };
    expect(toFilters(run(...B_SPLINE, D(2)))).toEqual(filters);
    expectMatrix(toMatrix(filters), run(...B_SPLINE, D(2)));
  });

  test('lifted Haar', () => {
    expect(stepFilters([P([-1]), U([1 / 16, 1 / 2, -1 / 16], -1)]).low).toEqual(
      laurent(over([-1, 1, 8, 8, 1, -1], 16), -2),
    );
  });

  test("D4, also by la Cour-Harbo and Jensen's steps", () => {
    const matrix = run(...D4, D(D4_GAIN));
    const { low, high } = toFilters(matrix);
    expectPolynomial(low, laurent(over([1 + ROOT_3, 3 + ROOT_3, 3 - ROOT_3, 1 - ROOT_3], 4 * Math.SQRT2)));
    expectPolynomial(high, laurent([0.12940952, 0.22414387, -0.8365163, 0.48296291], -2), 1e-8);
    expectMatrix(
      run(U([ROOT_3]), P([(2 - ROOT_3) / 4, -ROOT_3 / 4], -1), U([-1], 1), D((ROOT_3 - 1) / Math.SQRT2)),
      matrix,
    );
  });

  test("Valens's 5/3, of determinant -1/2", () => {
    const matrix = run(P([-1 / 2, -1 / 2], -1), U([1 / 4, 1 / 4]), D(1, -1 / 2));
    expectMatrix(matrix, [
      [laurent([-1 / 8, 3 / 4, -1 / 8], -1), laurent([1 / 4, 1 / 4])],
      [laurent([1 / 4, 1 / 4], -1), monomial(-1 / 2)],
    ]);
    expect(determinant(matrix)).toEqual(monomial(-1 / 2));
    expectMatrix(product(matrix, inverse(matrix)), IDENTITY);
  });

  test("Zhang's singular pair, from a lattice section and the block of three steps", () => {
    const constants = (rows) => rows.map((row) => row.map((value) => monomial(value)));
    const block = run(P([1]), U([1, 0, -1], -1), P([-1]));
    expectMatrix(block, [
      [laurent([1, 1, -1], -1), laurent([1, 0, -1], -1)],
      [laurent([-1, 0, 1], -1), laurent([-1, 1, 1], -1)],
    ]);
    const matrix = run(
      block,
      constants([
        [3, 4],
        [4, 3],
      ]),
      D(1, 1, 0, -1),
      constants([
        [1, 1],
        [-1, 1],
      ]),
    );
    // The causal convention takes x[2n-1] as the second input.
    const { low, high } = toFilters(run(D(1, 1, 0, -1), matrix));
    expect(low.taps.toReversed()).toEqual([1, 1, 2, 3, 3, 2, 1, 1]);
    expect(high.taps.toReversed()).toEqual([-1, -1, -4, -5, 5, 4, 1, 1]);
  });

  test('the synthesis filters of 5/3', () => {
    expect(synthesisFilters(stepFilters(FIVE_THREE))).toEqual({
      low: laurent([0.5, 1, 0.5], -1),
      high: laurent(over([-1, -2, 6, -2, -1], 8), -1),
    });
  });
});

describe('DC gains, step by step (Brislawn and Wohlberg)', () => {
  test.each([
    ['5/3', FIVE_THREE, [0, 1]],
    ['9/7', NINE_SEVEN, [-2.172268684, 1.230174105, 0, 1.230174106]],
    ['B-spline', B_SPLINE, [1 / 2, 0, 1 / 2]],
  ])('%s', (_, steps, gains) => {
    for (const [index, { type }] of steps.entries()) {
      const { low, high } = stepFilters(steps.slice(0, index + 1));
      expect(sum((type === 'update' ? low : high).taps)).toBeCloseTo(gains[index], 8);
    }
  });
});

test("la Cour-Harbo and Jensen's three levels of means and details, and what thresholds leave of them", () => {
  // The detail is the first sample less the mean, which is -1/2 of the S transform's.
  const matrix = run(P([-1]), U([1 / 2]), D(1, -1 / 2));
  const apply = (m, a, b) => m.map(([p, q]) => sum(p.taps) * a + sum(q.taps) * b);
  const forward = (x) => {
    if (x.length === 1) return x;
    const pairs = x.flatMap((a, n) => (n % 2 ? [] : [apply(matrix, a, x[n + 1])]));
    return [...forward(pairs.map(([mean]) => mean)), ...pairs.map(([, detail]) => detail)];
  };
  const backward = (y, half = y.length / 2) =>
    half < 1 ? y : backward(y.slice(0, half)).flatMap((mean, n) => apply(inverse(matrix), mean, y[half + n]));
  const bands = forward([56, 40, 8, 24, 48, 48, 40, 16]);
  const threshold = (limit) => backward(bands.map((value) => (Math.abs(value) < limit ? 0 : value)));
  expect(bands).toEqual([35, -3, 16, 10, 8, -8, 0, 12]);
  expect(threshold(4)).toEqual([59, 43, 11, 27, 45, 45, 37, 13]);
  expect(threshold(9)).toEqual([51, 51, 19, 19, 45, 45, 37, 13]);
});

test("Valens's 5/3 on integers, rounded to nearest, at even and odd lengths", () => {
  const bank = stepsToBank('test', FIVE_THREE);
  expect(analyzeLine(bank, [56, 40, 8, 24, 48, 48, 40, 16])).toEqual({
    low: [60, 9, 48, 35],
    high: [8, -4, 4, -24],
  });
  expect(analyzeLine(bank, [3, 7, 1, 8, 2, 9, 4])).toEqual({ low: [6, 4, 5, 7], high: [5, 7, 6] });
});

test("the quincunx bank of Zhang's thesis is a prediction and an update on four neighbours", () => {
  // Writing z for z1 and z^8 for z2 keeps all these terms apart.
  const terms = (weight, ...powers) => powers.map(([i, j]) => monomial(weight, i + 8 * j)).reduce(add);
  const neighbors = (weight, i) => terms(weight, [i, 0], [i + 1, 0], [i, 1], [i + 1, 1]);
  const matrix = run({ type: 'predict', filter: neighbors(-0.3, 0) }, [
    [terms(1, [2, 1]), neighbors(1 / 8, 1)],
    [ZERO, terms(1, [1, 0])],
  ]);
  const corner = [
    terms(-0.075, [3, 1], [2, 2], [2, 0], [1, 1]),
    terms(-0.0375, [3, 0], [1, 2], [1, 0], [3, 2]),
    terms(0.85, [2, 1]),
  ].reduce(add);
  expectMatrix(matrix, [
    [corner, neighbors(0.125, 1)],
    [neighbors(-0.3, 1), terms(1, [1, 0])],
  ]);
});
