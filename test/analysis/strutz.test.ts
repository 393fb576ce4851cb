// Strutz and Rennert, Two-dimensional integer wavelet transform with reduced influence of rounding operations.
import { expect, test } from 'vitest';
import { Histogram } from '../../src/analysis/entropy.js';
import { readImage } from '../../src/io/read-image.js';
import { forward } from '../../src/wavelet.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';

test.each([
  ['53v1', [-4, 9, -4], [-1, 2, 7, 2, -1]],
  ['97v1', [1, 0, -4, 9, -4, 0, 1], [4, 6, 4]],
])('%s answers an impulse of 9 as in section 6.1', (bank, high, low) => {
  const response = (band, parity) => {
    // The impulse moves, and one coefficient in the middle is watched.
    const taps = Array.from({ length: 9 }, (_, shift) => {
      const impulse = new Int32Array(32).with(12 + parity + shift, 9);
      return forward(impulse, { bank, levels: 1 }).bands[band].data[8];
    });
    return taps.slice(taps.findIndex(Boolean), taps.findLastIndex(Boolean) + 1);
  };
  expect([response('HL1', 1), response('LL1', 0)]).toEqual([high, low]);
});

const BANKS = ['53v1', '53v2', '97D1', '97D2', '97v1', '97v1a', '97v3a'];
/** Tables 1 to 4, in thousandths of a bit, for the banks above. */
const ENTROPIES = {
  kodim07: {
    DD: [3478, 3463, 3582, 3551, 3451, 3350, 3292],
    AD: [4031, 4045, 3801, 3823, 3982, 4044, 4057],
    DA: [3627, 3614, 3557, 3548, 3660, 3665, 3683],
    AA: [7139, 7147, 7114, 7121, 7672, 7662, 7667],
  },
  kodim08: {
    DD: [4933, 4930, 5009, 5008, 4794, 4743, 4740],
    AD: [5672, 5644, 5696, 5679, 5806, 5780, 5753],
    DA: [5814, 5812, 5837, 5831, 5960, 5936, 5928],
    AA: [7822, 7828, 7794, 7800, 8333, 8320, 8321],
  },
  kodim09: {
    DD: [3842, 3837, 3938, 3931, 3728, 3655, 3642],
    AD: [4169, 4150, 4146, 4124, 4255, 4234, 4212],
    DA: [4046, 4061, 4039, 4047, 4115, 4093, 4112],
    AA: [7237, 7246, 7223, 7232, 7793, 7776, 7784],
  },
};
const OUR_NAMES = { DD: 'HH1', AD: 'LH1', DA: 'HL1', AA: 'LL1' };

/** The paper's merged banks have their low band at odd positions, as ours have it on the image turned round. */
const MERGED = ['53v2', '97D2', '97v3a'];
/** In thousandths of a bit, where the paper's own rounding is 0.5. Our four-step banks do not quite round as its do. */
const BOUNDS = {
  '53v1': 0.55,
  '53v2': 1.5,
  '97D1': 0.55,
  '97D2': 0.55,
  '97v1': 6,
  '97v1a': 2.5,
  '97v3a': 4.5,
};

test.skipIf(!hasCorpus).each(Object.keys(ENTROPIES))(
  'the first-level entropies of %s are those of Tables 1 to 4',
  async (name) => {
    const { width, samples } = await readImage(corpusPath('kodak', `${name}.png`));
    const green = samples.filter((_, index) => index % 3 === 1);
    for (const [column, bank] of BANKS.entries()) {
      const { bands } = forward(MERGED.includes(bank) ? green.toReversed() : green, {
        width,
        bank,
        levels: 1,
      });
      for (const [band, ours] of Object.entries(OUR_NAMES)) {
        const { entropy } = new Histogram().add(bands[ours]).summary();
        expect(Math.abs(1000 * entropy - ENTROPIES[name][band][column]), `${bank} ${band}`).toBeLessThan(
          BOUNDS[bank],
        );
      }
    }
  },
);
