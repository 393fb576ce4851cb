// Trains the starting weights of a model that the encoder writes: npm run train -- balanced|max OUTPUT [examples]
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SUBBAND_MODELS } from '../../src/codec/model-ids.js';
import { corpusFolder } from '../corpus.js';
import { readPhotograph, splitPhotographs } from './photographs.js';
import { Trainer } from './trainer.js';

/** The shipped weights come from these counts. */
const EXAMPLES = { balanced: 20000, max: 5000 };
/** Each family's examples, as a share of that. */
const SHARES = { image: 1, lifted: 0.05, bands: 0.08 };

const [effort, output, count] = process.argv.slice(2);
if ((effort !== 'balanced' && effort !== 'max') || !output)
  throw new Error('usage: npm run train -- balanced|max OUTPUT [examples]');
const model = SUBBAND_MODELS.writtenAt(effort);
if (!model.network) throw new Error(`${effort} has no network`);
// Files coded with the shipped weights decode with no others.
if (existsSync(output))
  throw new Error(`${output} exists, and weights are never overwritten; name a new file`);

const { training } = splitPhotographs(join(corpusFolder, 'train'));
const trainer = new Trainer(model, model.network, await Promise.all(training.map(readPhotograph)));
for (const family of model.network.families)
  await trainer.train(family, Math.ceil(Number(count ?? EXAMPLES[effort]) * SHARES[family]));
writeFileSync(output, trainer.roundedWeights(), { flag: 'wx' });
