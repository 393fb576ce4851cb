import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { availableKernels, chosenKernel } from '../entropy/subbands/kernel.js';
import { packageFile } from '../package-file.js';
import { examples } from './options.js';
import { note } from './report.js';

/** `whole` gives the program with all its commands. */
type Register = (program: Command, whole: () => Promise<Command>) => void;

const COMMANDS = new Map<string, () => Promise<Register>>([
  ['encode', async () => (await import('./encode.js')).registerEncode],
  ['decode', async () => (await import('./decode.js')).registerDecode],
  ['pack', async () => (await import('./pack.js')).registerPack],
  ['unpack', async () => (await import('./unpack.js')).registerUnpack],
  ['info', async () => (await import('./info.js')).registerInfo],
  ['verify', async () => (await import('./verify.js')).registerVerify],
  ['view', async () => (await import('./view.js')).registerView],
  ['stats', async () => (await import('./stats.js')).registerStats],
  ['transform', async () => (await import('./transform.js')).registerTransform],
  ['color', async () => (await import('./color.js')).registerColor],
  ['bank', async () => (await import('./bank.js')).registerBank],
  ['completion', async () => (await import('./completion.js')).registerCompletion],
]);

const EXAMPLES = {
  'an image to photo.iwt and back': 'iwt encode photo.png && iwt decode photo.iwt copy.png',
  'any files to .iwt and back, byte for byte': 'iwt pack --rm scans && iwt unpack --rm scans',
  "a command's flags and examples": 'iwt encode --help',
};

/**
 * The commands and their flags. Start-up is a good part of a short run, so if `wanted` names a command, no
 * other is loaded, and each loads its heavy code only when it runs.
 */
export async function createProgram(wanted = ''): Promise<Command> {
  const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('iwt')
    .description(manifest.description)
    .version(manifest.version)
    .addHelpText('after', examples(EXAMPLES))
    .addHelpText('after', describeKernels)
    // A kernel that cannot run is no fault of the first file.
    .hook('preAction', () => void (process.env.IWT_KERNEL && chosenKernel()))
    .exitOverride()
    .configureOutput({ outputError: (text) => note(usageLine(text)) });
  const only = COMMANDS.get(wanted);
  const loaders = only ? [only] : [...COMMANDS.values()];
  for (const register of await Promise.all(loaders.map((load) => load()))) register(program, createProgram);
  return program;
}

function describeKernels(): string {
  return `\nKernel: ${chosenKernel()} (IWT_KERNEL picks one of: ${availableKernels().join(', ')})`;
}

function usageLine(text: string): string {
  const cause = text.replace(/^error: |\.?\n$/g, '').replace('\n(Did', ' (did');
  return `iwt: ${cause}; see --help`;
}
