import { expect, test } from 'vitest';
import { page } from '../../tools/fixtures/golden/format-1.js';
import { icon, landscape, scan, terrainMap } from '../../tools/fixtures/images.js';
import { EFFORTS, roundTrip } from '../support/codec.js';

// Bytes at fast, balanced and max. When the encoder gets better, lower them.
test.each([
  ['a photograph', landscape(), [106373, 99125, 97093]],
  ['a 16-bit scan', scan(), [27258, 26031, 25935]],
  ['an icon', icon(), [908, 497, 426]],
  ['a map', terrainMap(), [855, 676, 673]],
  ['a page', page(320, 200), [13898, 5691, 4411]],
  ['a page with a photograph', page(400, 300, 200), [68007, 51709, 48770]],
])('the size of %s holds', async (_name, image, recorded) => {
  for (const [index, effort] of EFFORTS.entries()) {
    const { length } = await roundTrip(image, { effort });
    expect(length).toBeLessThanOrEqual(recorded[index]);
    expect(length).toBeGreaterThan(0.98 * recorded[index]);
  }
});
