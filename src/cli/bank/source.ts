import { resolveSubject, type Subject } from '../../banklab/subject.js';
import { IwtError } from '../../errors.js';
import { readTextFile } from '../../io/text-file.js';
import { nameOrJson } from '../options.js';
import { displayName } from '../report.js';

/** Runs `use` on the bank that an argument names. What is wrong with a file's contents is said with its name. */
export async function withSubject<T>(source: string, use: (subject: Subject) => T): Promise<T> {
  const given = source === '-' ? parsePiped(await readTextFile(source)) : await nameOrJson(source);
  try {
    return use(resolveSubject(given));
  } catch (error) {
    if (typeof given === 'string' || !(error instanceof IwtError)) throw error;
    throw new IwtError(error.code, `${displayName(source)}: ${error.message}`, { cause: error });
  }
}

function parsePiped(text: string): object {
  try {
    return Object(JSON.parse(text));
  } catch (error) {
    throw new IwtError('invalid-transform', `standard input: not JSON: ${(error as Error).message}`);
  }
}
