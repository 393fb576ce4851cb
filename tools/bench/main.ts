// npm run bench [-- PART... [EFFORT...] [SET...]]: measures iwt and prints Markdown tables.
// Parts: size, speed, scale, content, science, stack, pack, huge-pack, choice, icons, viewer. Every figure comes from a file that has decoded exactly.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { EFFORTS } from '../../src/codec/options.js';
import { benchChoice, CHOICE_SETS } from './choice.js';
import { benchContent } from './content.js';
import { benchIcons } from './icons.js';
import { benchHugePack, benchPack } from './pack.js';
import { benchScale } from './scale.js';
import { benchScience } from './science.js';
import { benchSize, SETS } from './size.js';
import { benchSpeed } from './speed.js';
import { benchStack } from './stack.js';
import { benchViewer } from './viewer.js';

const PARTS = [
  'size',
  'speed',
  'scale',
  'content',
  'science',
  'stack',
  'pack',
  'huge-pack',
  'choice',
  'icons',
  'viewer',
] as const;

const words = process.argv.slice(2);
const known: readonly string[] = [...new Set([...PARTS, ...EFFORTS, ...SETS, ...CHOICE_SETS])];
const unknown = words.find((word) => !known.includes(word));
if (unknown) throw new Error(`"${unknown}" is none of ${known.join(', ')}`);

/** The choices that the arguments name, or all if they name none. */
function chosen<Choice extends string>(choices: readonly Choice[]): readonly Choice[] {
  const named = choices.filter((choice) => words.includes(choice));
  return named.length > 0 ? named : choices;
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
const folder = mkdtempSync(join(tmpdir(), 'iwt-bench-'));
try {
  const parts = chosen(PARTS);
  if (parts.includes('size')) await benchSize(chosen(EFFORTS), chosen(SETS));
  if (parts.includes('speed')) await benchSpeed(chosen(EFFORTS), folder);
  if (parts.includes('scale')) await benchScale(folder);
  if (parts.includes('content')) await benchContent(chosen(EFFORTS));
  if (parts.includes('choice')) await benchChoice(chosen(EFFORTS), chosen(CHOICE_SETS));
  if (parts.includes('science')) benchScience(chosen(EFFORTS), folder);
  // It takes minutes at each effort.
  if (parts.includes('stack')) benchStack(chosen(EFFORTS).slice(0, 1), folder);
  if (parts.includes('pack')) benchPack(chosen(EFFORTS), folder);
  if (parts.includes('huge-pack')) benchHugePack(chosen(EFFORTS)[0], folder);
  if (parts.includes('icons')) await benchIcons(folder);
  if (parts.includes('viewer')) await benchViewer(folder);
} finally {
  rmSync(folder, { recursive: true });
}
