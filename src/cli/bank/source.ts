import { resolveSubject, type Subject } from '../../banklab/subject.js';
import { IwtError } from '../../errors.js';
import { nameOrJson, readJsonObject } from '../options.js';
import { displayName } from '../report.js';

/** Runs `use` on the bank that an argument names. What is wrong with a file's contents is said with its name. */
export async function withSubject<T>(source: string, use: (subject: Subject) => T): Promise<T> {
  const given = await (source === '-' ? readJsonObject(source) : nameOrJson(source));
  try {
    return use(resolveSubject(given));
  } catch (error) {
    if (typeof given === 'string' || !(error instanceof IwtError)) throw error;
    throw new IwtError(error.code, `${displayName(source)}: ${error.message}`, { cause: error });
  }
}
