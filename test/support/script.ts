import { execFileSync } from 'node:child_process';

/** Runs a module in a process of its own, with the built library as `iwt`, and returns what it prints. */
export const runScript = (script, input?) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', `import * as iwt from 'iwt';${script}`], {
    input,
    encoding: 'utf8',
  });
