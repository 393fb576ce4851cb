// Arguments that are a name or a JSON file: banks, taps and colour matrices.
import { IwtError } from '../errors.js';
import { displayName } from './report.js';

export function isJsonName(argument: string): boolean {
  return /\.json$/i.test(argument);
}

/** What `--bank` or `--color` was given: the object in the file if it ends in .json, otherwise the name. */
export async function nameOrJson(argument: string): Promise<string | object> {
  return isJsonName(argument) ? readJsonObject(argument) : argument;
}

/** Reads a file, or standard input for `-`. Errors name it, since it is not the file being worked on. */
export async function readJsonObject(path: string): Promise<object> {
  const { readTextFile } = await import('../io/text-file.js');
  const text = await readTextFile(path).catch((error: IwtError) => {
    throw inFile(path, error);
  });
  // Both reasons quote the text, line breaks and all.
  const refusal = (reason: string): IwtError =>
    inFile(path, new IwtError('invalid-transform', reason.replace(/\s+/g, ' ').trim()));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw refusal(`not JSON: ${(error as Error).message}`);
  }
  if (typeof value === 'object' && value !== null) return value;
  throw refusal(`the JSON must be an object, not ${text.slice(0, 20)}`);
}

/** Runs `use` on what an argument gave. What is wrong with a file's contents is said with its name. */
export function blameFile<Result>(
  argument: string,
  given: string | object,
  use: (given: string | object) => Result,
): Result {
  try {
    return use(given);
  } catch (error) {
    if (typeof given === 'string' || !(error instanceof IwtError)) throw error;
    throw inFile(argument, error);
  }
}

function inFile(path: string, error: IwtError): IwtError {
  return new IwtError(error.code, `${displayName(path)}: ${error.message}`, { cause: error });
}
