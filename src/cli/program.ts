import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { registerBank } from './bank.js';
import { registerDecode } from './decode.js';
import { registerEncode } from './encode.js';
import { registerInfo } from './info.js';
import { note } from './report.js';
import { registerStats } from './stats.js';
import { registerVerify } from './verify.js';

const COMMANDS = [registerEncode, registerDecode, registerInfo, registerVerify, registerStats, registerBank];

/** All commands and flags. Each command loads its heavy code only when it runs. */
export function createProgram(): Command {
  const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const program = new Command('iwt')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (text) => note(usageLine(text)) });
  for (const register of COMMANDS) register(program);
  return program;
}

function usageLine(text: string): string {
  const cause = text.replace(/^error: |\.?\n$/g, '').replace('\n(Did', ' (did');
  return `iwt: ${cause}; see --help`;
}
