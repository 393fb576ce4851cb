import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../package-file.js';
import { note } from './report.js';

const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['encode', async () => (await import('./encode.js')).registerEncode],
  ['decode', async () => (await import('./decode.js')).registerDecode],
  ['info', async () => (await import('./info.js')).registerInfo],
  ['verify', async () => (await import('./verify.js')).registerVerify],
  ['stats', async () => (await import('./stats.js')).registerStats],
  ['transform', async () => (await import('./transform.js')).registerTransform],
  ['color', async () => (await import('./color.js')).registerColor],
  ['bank', async () => (await import('./bank.js')).registerBank],
]);

/**
 * The commands and their flags. Start-up is a good part of a short run, so if `wanted` names a command, no
 * other is loaded, and each loads its heavy code only when it runs.
 */
export async function createProgram(wanted = ''): Promise<Command> {
  const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('iwt')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (text) => note(usageLine(text)) });
  const only = COMMANDS.get(wanted);
  const loaders = only ? [only] : [...COMMANDS.values()];
  for (const register of await Promise.all(loaders.map((load) => load()))) register(program);
  return program;
}

function usageLine(text: string): string {
  const cause = text.replace(/^error: |\.?\n$/g, '').replace('\n(Did', ' (did');
  return `iwt: ${cause}; see --help`;
}
