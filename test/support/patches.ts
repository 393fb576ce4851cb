// Wavelet patches of every kind, coded on a given kernel.
import { concatBytes } from '../../src/base/bytes.js';
import { SUBBAND_MODELS } from '../../src/codec/model-ids.js';
import { createRaster } from '../../src/codec/raster.js';
import { WaveletDecoder } from '../../src/codec/wavelet-decoder.js';
import { encodeWavelet } from '../../src/codec/wavelet-encoder.js';
import { resolveColor } from '../../src/color/index.js';
import { PatchSections } from '../../src/container/tile.js';
import {
  readBaseSection,
  writeBaseSection,
  writeLevelSection,
} from '../../src/container/wavelet-sections.js';
import { SubbandCoder } from '../../src/entropy/subbands/coder.js';
import { resolveBank } from '../../src/wavelet/index.js';
import { Random } from '../../tools/random.js';

const SUBBAND_IDS = [1, 2, 3, 4, 5, 6, 4, 6, 5, 4];

/** Waves, noise, spikes and sparse values, in any size, depth and number of channels, under any kind of transform. */
export function randomPatch(seed, samples) {
  const random = new Random(Math.imul(seed + 1, 0x9e3779b1));
  const id = SUBBAND_IDS[seed % SUBBAND_IDS.length];
  const channels = random.pick([1, 1, 2, 3, 3, 3, 4, 7]);
  const edge = Math.sqrt(samples / ([3, 5].includes(id) ? 6 : 1) / channels);
  const [width, height] = random
    .pick([[1, 700], [700, 1], [3, 2000], ...Array(6).fill([edge, 2 * edge])])
    .map((most) => 1 + random.below(most));
  const maxValue = random.pick([3, 255, 255, 255, 4095, 65535]);
  const raster = createRaster({ width, height, channels, maxValue });
  const [noise, step, spikes] = [
    maxValue * random.next() ** 6,
    random.pick([1, 1, 2, 3]),
    random.pick([0, 0.01]),
  ];
  for (let index = 0; index < raster.samples.length; index++) {
    const pixel = Math.floor(index / channels);
    const wave =
      0.5 + 0.6 * Math.sin((pixel % width) / 23 + (index % channels)) * Math.cos(pixel / width / 31);
    const value = random.chance(spikes)
      ? maxValue * random.below(2)
      : wave * maxValue + noise * random.normal();
    // Red is sparse only beside green, which no reduction can pack.
    const offset = index % channels === 0 ? 0 : raster.samples[index - 1] % step;
    raster.samples[index] = Math.min(maxValue, Math.max(0, step * Math.round(value / step) + offset));
  }
  const plan = {
    bank: random.chance(0.25) ? resolveBank(random.pick(['5/3', 'S', '13/7-T'])) : undefined,
    color: random.chance(0.2) ? resolveColor('rct') : undefined,
    bands: random.chance(0.3),
    levels: random.chance(0.3) ? random.below(4) : undefined,
  };
  return { id, raster, plan: { ...plan, effort: 'fast' } };
}

const coderFor = ({ id }, kernel) => new SubbandCoder(SUBBAND_MODELS.find(id).model, { kernel });

export function encodePatch(patch, kernel) {
  const { base, levels } = encodeWavelet(patch.raster, patch.plan, coderFor(patch, kernel));
  return concatBytes([writeBaseSection({ ...base, model: patch.id }), ...levels.map(writeLevelSection)]);
}

/** `alter` may damage each section behind its checksum. */
export function decodePatch(patch, bytes, kernel, alter = (section) => section) {
  const sections = new PatchSections(bytes);
  const base = readBaseSection(alter(sections.next()));
  const decoder = new WaveletDecoder(base, patch.raster, coderFor(patch, kernel), 0);
  while (decoder.depth > 0) decoder.refine(alter(sections.next()));
  return decoder.toRaster();
}
