import { describe, expect, test } from 'vitest';
import { SUBBAND_MODELS } from '../../src/codec/model-ids.js';
import { DETAIL_PHASES, findNeighborhood } from '../../src/entropy/subbands/neighborhood.js';
import { shippedWeights, weightOffset } from '../../src/entropy/subbands/weights.js';
import { landscape } from '../../tools/fixtures/images.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { EFFORTS, imageOf, noiseOf, roundTrip } from '../support/codec.js';

const EDGE = 256;
const photograph = landscape(EDGE, 2 * EDGE);
const ofPhotograph = (x, y) =>
  256 * photograph.samples[3 * (y * EDGE + x)] + Math.floor(256 * hashNoise(x, y, 5));

/** 16-bit content that is hard on a learner. */
const ORDEALS = {
  noise: (x, y) => Math.floor(65536 * hashNoise(x, y, 1)),
  'all but flat': (x, y) => (x + y === 0 ? 65535 : 0),
  checkerboard: (x, y) => 65535 * ((x + y) % 2),
  'salt and pepper': (x, y) => (hashNoise(x, y, 2) < 0.02 ? 65535 : 0),
};

describe.each(EFFORTS)('the %s model', (effort) => {
  const sizeOf = async (height, sample) =>
    (await roundTrip(imageOf(EDGE, height, 'gray', 65535, sample), { effort, bank: 'adaptive' })).length;

  test.each(Object.keys(ORDEALS))('still codes a photograph well after %s', async (name) => {
    const ordeal = ORDEALS[name];
    const both = (x, y) => (y < EDGE ? ordeal(x, y) : ofPhotograph(x, y - EDGE));
    // What the photograph's lower half costs; the upper gives the model time to recover.
    const after = (await sizeOf(3 * EDGE, both)) - (await sizeOf(2 * EDGE, both));
    const alone = (await sizeOf(2 * EDGE, ofPhotograph)) - (await sizeOf(EDGE, ofPhotograph));
    // Without a network to correct it, the linear fit must wait for the ordeal to fade from its sums.
    expect(after).toBeLessThan((effort === 'fast' ? 1.25 : 1.05) * alone);
  });

  test('stays near the entropy of uniform noise', async () => {
    const image = noiseOf(EDGE, EDGE, 'gray', 255);
    expect((await roundTrip(image, { effort, bank: 'adaptive' })).length).toBeLessThan(
      1.05 * image.samples.length,
    );
  });

  test('spends next to nothing on a flat area', async () => {
    expect(await sizeOf(EDGE, ORDEALS['all but flat'])).toBeLessThan(500);
  });

  test('has all the taps that it asks for, within the margin', () => {
    for (const reach of Object.values(SUBBAND_MODELS.writtenAt(effort).reach)) {
      const wanted = [reach.own, ...reach.earlier, ...reach.later].reduce((sum, [values]) => sum + values, 0);
      for (const phase of DETAIL_PHASES)
        expect(findNeighborhood(reach, phase, true).values).toHaveLength(wanted);
    }
  });
});

test('the shipped weights fit their networks, and stay under 4 MB', () => {
  const models = [2, 3, 4, 5].map((id) => SUBBAND_MODELS.find(id).model);
  for (const model of models)
    expect(shippedWeights(model.network)).toHaveLength(weightOffset(model, model.network));
  expect(models.reduce((sum, { network }) => sum + shippedWeights(network).byteLength, 0)).toBeLessThan(4e6);
});
