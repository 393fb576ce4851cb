// A program for test/entropy/sanitizers.test.ts: codes sound and damaged patches with the addon that it is given.
import { createRequire } from 'node:module';
import { createNativeKernel } from '../../src/entropy/subbands/kernel.js';
import { IwtError } from '../../src/errors.js';
import { createSharedMemory } from '../../src/platform/memory.js';
import { Random } from '../../tools/random.js';
import { decodePatch, encodePatch, randomPatch } from './patches.js';

const PATCHES = 30;
const DAMAGES = 8;
const SAMPLES = 8000;

/** Flips bits, mostly among the fields; fills a stretch with one byte; or cuts the section short. */
function damage(section, random) {
  const payload = Uint8Array.from(section.payload);
  const place = () => Math.floor(payload.length * random.next() ** 3);
  const kind = random.below(5);
  if (kind === 0) payload.fill(random.pick([0, 0xff, random.below(256)]), place(), place());
  else if (kind < 3) payload[place()] ^= 1 << random.below(8);
  else if (kind === 3) payload[random.below(payload.length)] = random.below(256);
  return { ...section, payload: random.chance(0.05) ? payload.subarray(0, place()) : payload };
}

const addon = createRequire(import.meta.url)(process.argv[2]);
const outcomes = { sound: 0, decoded: 0, refused: 0 };
for (const instructionSet of addon.instructionSets) {
  const kernel = createNativeKernel(addon, instructionSet, createSharedMemory());
  const random = new Random(1);
  for (let seed = 0; seed < PATCHES; seed++) {
    const patch = randomPatch(seed, SAMPLES);
    const coded = encodePatch(patch, kernel);
    const { samples } = decodePatch(patch, coded, kernel);
    if (samples.some((sample, index) => sample !== patch.raster.samples[index]))
      throw new Error(`patch ${seed} did not come back`);
    outcomes.sound++;
    for (let left = DAMAGES; left > 0; left--) {
      try {
        decodePatch(patch, coded, kernel, (section) => damage(section, random));
        outcomes.decoded++;
      } catch (error) {
        if (!(error instanceof IwtError)) throw error;
        outcomes.refused++;
      }
    }
  }
}
console.log(JSON.stringify(outcomes));
