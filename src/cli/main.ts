import { fstatSync, readFileSync, writeFileSync } from 'node:fs';
import { pathFromBytes } from '../io/paths.js';
import { explainSystemError } from '../io/system-error.js';
import { addressLimit } from '../platform/node-threads.js';
import { giveWorkerHeadStart } from './head-start.js';
import { EXIT_FAILURE, EXIT_USAGE, reportError } from './report.js';

// The lab's bundle takes the class from this one.
export { IwtError } from '../errors.js';

/** Set if this process is the second start that relaunch.ts makes. */
const isRelaunched = process.env.IWT_LAUNCHER === String(process.ppid);

/** Runs the command line and sets the exit status. No failure shows a stack trace. */
export async function main(argv: readonly string[]): Promise<void> {
  process.on('uncaughtException', abort);
  if (addressLimit && !isRelaunched) return (await import('./relaunch.js')).relaunch(argv);
  // The launcher can pass on every signal but the one that kills it outright.
  if (isRelaunched) process.on('disconnect', () => process.exit(EXIT_FAILURE)).channel?.unref();
  giveWorkerHeadStart(argv.slice(2));
  const [{ CommanderError }, { createProgram }] = await Promise.all([
    import('commander'),
    import('./program.js'),
  ]);
  process.stdout.on('error', (error) => abort(explainSystemError(error, 'write to standard output')));
  completeShortWrites();
  // With nobody left to tell, the work can still finish.
  process.stderr.on('error', () => undefined);
  try {
    const program = await createProgram(argv[2]);
    await program.parseAsync(exactArguments(argv.slice(2)), { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
    else reportError(error);
  }
}

/** Node ignores a short write to a redirected file, which is how a disk that fills up first shows itself. */
function completeShortWrites(): void {
  const stats = fstatSync(1);
  if (process.stdout.isTTY || stats.isFIFO() || stats.isSocket()) return;
  process.stdout._write = (piece, _encoding, done) => {
    try {
      writeFileSync(1, piece);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

/** Node replaces the bytes of an argument that are not UTF-8. Linux still has them. */
function exactArguments(given: readonly string[]): readonly string[] {
  if (process.platform !== 'linux' || !given.some((argument) => argument.includes('\ufffd'))) return given;
  const all = readFileSync(`/proc/${isRelaunched ? process.ppid : 'self'}/cmdline`, 'latin1').split('\0');
  const exact = all.slice(-1 - given.length, -1).map((text) => Buffer.from(text, 'latin1'));
  return given.map((text, index) => (exact[index]?.toString() === text ? pathFromBytes(exact[index]) : text));
}

function abort(error: unknown): never {
  reportError(error);
  process.exit();
}
