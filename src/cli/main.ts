import { CommanderError } from 'commander';
import { explainSystemError } from '../io/system-error.js';
import { createProgram } from './program.js';
import { EXIT_USAGE, reportError } from './report.js';

/** Runs the command line and sets the exit status. No failure shows a stack trace. */
export async function main(argv: readonly string[]): Promise<void> {
  process.on('uncaughtException', abort);
  process.stdout.on('error', (error) => abort(explainSystemError(error, 'write to standard output')));
  // With nobody left to tell, the work can still finish.
  process.stderr.on('error', () => undefined);
  try {
    const program = await createProgram(argv[2]);
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
    else reportError(error);
  }
}

function abort(error: unknown): never {
  reportError(error);
  process.exit();
}
