import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { integer } from '../../src/cli/options.js';
import { TARGETS } from './targets.js';
import type { Message } from './worker.js';

const HANG_SECONDS = 30;

const program = new Command('npm run fuzz --')
  .description('Feeds mutated files to the readers. Each must give the right image or a typed error.')
  .addArgument(new Argument('[targets...]', 'default: all').choices(Object.keys(TARGETS)))
  .option('--cases <n>', 'cases for each target', integer(1), 5000)
  .option('--first <n>', 'the number of the first case, which is its seed', integer(0), 0)
  .parse();
const { cases, first } = program.opts<{ cases: number; first: number }>();

let faultFolder: string | undefined;
for (const name of program.args.length > 0 ? program.args : Object.keys(TARGETS)) await fuzz(name);

/** The cases run in a process of their own, so that a hang or a crash is caught and named too. */
async function fuzz(name: string): Promise<void> {
  const worker = fork(new URL('./worker.ts', import.meta.url), [name, `${first}`, `${cases}`]);
  const watchdog = setTimeout(() => worker.kill('SIGKILL'), HANG_SECONDS * 1000);
  const tally = { accepted: 0, refused: 0, faults: 0 };
  let current = { number: first, base64: '' };
  const reportFault = (fault: string): void => {
    faultFolder ??= mkdtempSync(join(tmpdir(), 'iwt-fuzz-'));
    const path = join(faultFolder, `${name}-${current.number}`);
    writeFileSync(path, current.base64, 'base64');
    console.error(`${name} --first ${current.number} --cases 1 (saved as ${path})\n${fault}\n`);
    tally.faults++;
    process.exitCode = 1;
  };
  worker.on('message', (message: Message) => {
    watchdog.refresh();
    if (message.kind === 'start') current = message;
    else if (message.fault) reportFault(message.fault);
    else tally[message.accepted ? 'accepted' : 'refused']++;
  });
  const [status, signal] = await once(worker, 'close');
  clearTimeout(watchdog);
  if (status !== 0)
    reportFault(worker.killed ? `no answer in ${HANG_SECONDS} s` : `crash (${signal ?? status})`);
  console.log(`${name}: ${tally.accepted} accepted, ${tally.refused} refused, ${tally.faults} faults`);
}
