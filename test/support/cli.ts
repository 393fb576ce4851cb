import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const BIN = resolve('bin/iwt.js');

export const fixture = (name) => resolve('fixtures/images', name);

function outcome({ status, stdout, stderr }) {
  return { status, stdout, text: stdout.toString(), errors: stderr.toString().split('\n').slice(0, -1) };
}

/** Runs the built command. `errors` are the lines on standard error. */
export const iwt = (args, options = {}) =>
  outcome(spawnSync(process.execPath, [BIN, ...args], { maxBuffer: 2 ** 28, ...options }));

/** Runs a line of bash in which `iwt` is the built command. */
export function shell(line, cwd) {
  const env = { ...process.env, NODE: process.execPath, BIN };
  return outcome(
    spawnSync('bash', ['-c', `set -o pipefail; iwt() { "$NODE" "$BIN" "$@"; }; ${line}`], { cwd, env }),
  );
}
