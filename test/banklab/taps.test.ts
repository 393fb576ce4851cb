import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { largestTap, subtract } from '../../src/banklab/laurent.js';
import { toFilters } from '../../src/banklab/polyphase.js';
import { analysisFilters, liftingSteps, linearStep, resolveSubject } from '../../src/banklab/subject.js';
import {
  alternate,
  D,
  expectSteps,
  factorAll,
  NINE_SEVEN,
  readFixture,
  run,
  unfold,
} from '../support/lab.js';

describe('taps as people bring them', () => {
  const rounded = (filter, gain, digits) => filter.taps.map((tap) => Number((gain * tap).toFixed(digits)));

  test.each(['5/3', '2/6', '5/11-C', '13/7-T', '6/14', 'interp-2-4'])(
    '%s, scaled by √2 and rounded, gets its exact dyadic steps',
    (name) => {
      const subject = resolveSubject(name);
      const { low, high } = analysisFilters(subject);
      const [best] = factorAll({
        low: [0, 0, ...rounded(low, Math.SQRT2, 6)],
        high: [...rounded(high, -Math.SQRT1_2, 6), 0],
      });
      expect(best.steps).toEqual(liftingSteps(subject).map(linearStep));
      expect(best.gains.high).toBeCloseTo(-Math.SQRT1_2, 5);
    },
  );

  test("the 9/7 in JPEG 2000's scaling, at any offsets", () => {
    const low = unfold([0.602949, 0.266864, -0.078223, -0.016864, 0.026749]);
    const high = unfold([1.115087, -0.591272, -0.057544, 0.091272]);
    for (const offset of [-4, 0, 7]) {
      expectSteps(
        factorAll({ low: { taps: low, offset }, high: { taps: high, offset: 0 } })[0].steps,
        NINE_SEVEN,
        1e-4,
      );
    }
  });

  test('bits round the steps, and the residual shows the cost', () => {
    const [best] = factorAll(readFixture('cdf-9-7'), { bits: 7 });
    expect(best.steps).toEqual(alternate(-203 / 128, -7 / 128, 113 / 128, 57 / 128));
    const wanted = analysisFilters(resolveSubject(readFixture('cdf-9-7')));
    const made = toFilters(run(...best.steps, D(best.gains.low, best.gains.high)));
    const errors = ['low', 'high'].map(
      (band) => largestTap(subtract(made[band], wanted[band])) / largestTap(wanted[band]),
    );
    expect(best.residual).toBeCloseTo(Math.max(...errors), 12);
    expect(best.residual).toBeGreaterThan(1e-4);
  });

  test.each([
    [{ low: [1, 2, 1], high: [1, -2, 1] }, /no perfect reconstruction.*all the taps/],
    [{ low: [1, 2, 1] }, /not an orthogonal filter/],
    [{ low: [-1, 2, 6, 2, -1], high: [1, 2, 1] }, /synthesis filter/],
    [{ low: [-1, 2, -1], high: [-1, 2, 6, 2, -1] }, /exchange them/],
    [{ low: [0, 0], high: [1] }, /every tap of low is 0/],
    [{ low: [1, 'x'] }, /low: tap 2 is "x"/],
    [{ lo: [1, 1] }, /needs either "steps", or "low"/],
    ['SPB', /feedback/],
    ['median', /not linear/],
  ])('%j is refused', (source, message) => {
    expect(() => factorAll(source)).toThrow(message);
  });

  test('any short bank comes back by every general method', () => {
    const taps = fc.array(fc.integer({ min: -8, max: 8 }), { minLength: 1, maxLength: 2 });
    const step = fc.tuple(taps, fc.integer({ min: -1, max: 1 }));
    const property = fc.property(
      fc.array(step, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('euclid', 'causal', 'nearest'),
      (drawn, method) => {
        const steps = drawn.map(([taps, offset], index) => ({
          type: index % 2 ? 'update' : 'predict',
          taps,
          offset,
          divisor: 7,
        }));
        expect(factorAll({ steps }, { method })[0].residual).toBeLessThan(1e-9);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
