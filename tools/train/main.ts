// Trains the starting weights of a model: npm run train -- balanced|max [examples] [output]
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODELS } from '../../src/entropy/subbands/models.js';
import { assetUrl } from '../../src/platform/node.js';
import { corpusFolder } from '../corpus.js';
import { readPhotograph, splitPhotographs } from './examples.js';
import { Trainer } from './trainer.js';

/** The shipped weights come from this count. */
const EXAMPLES = 16000;
/** The networks of the lifted banks start from the adaptive bank's, and get this share of further examples. */
const LIFTED_SHARE = 0.2;

const [name, count, output] = process.argv.slice(2);
const efforts = (['balanced', 'max'] as const).filter((effort) => name === undefined || name === effort);
if (efforts.length === 0) throw new Error(`there is no trained model "${name}"; name balanced or max`);

// Files coded with the shipped weights decode with no others.
const targetOf = (effort: (typeof efforts)[number]) => output ?? assetUrl(MODELS[effort].network.weights);
const taken = efforts.map(targetOf).find(existsSync);
if (taken) throw new Error(`${taken} exists, and weights are never overwritten; name a new output file`);

const photographs = await Promise.all(
  splitPhotographs(join(corpusFolder, 'train')).training.map(readPhotograph),
);
for (const effort of efforts) {
  const examples = count === undefined ? EXAMPLES : Number(count);
  const trainer = new Trainer(effort, photographs);
  await trainer.trainAdaptive(examples);
  await trainer.trainLifted(Math.ceil(examples * LIFTED_SHARE));
  writeFileSync(targetOf(effort), trainer.roundedWeights(), { flag: 'wx' });
}
