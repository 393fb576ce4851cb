import { liftedForm } from '../../banklab/lifted.js';
import { resolveSubject, type Subject } from '../../banklab/subject.js';
import { blameFile, nameOrJson, readJsonObject } from '../json-argument.js';

/** Runs `use` on the bank that an argument names. */
export async function withSubject<T>(source: string, use: (subject: Subject) => T): Promise<T> {
  const given = await (source === '-' ? readJsonObject(source) : nameOrJson(source));
  return blameFile(source, given, () =>
    use(resolveSubject(typeof given === 'string' && given.includes(':') ? liftedForm(given) : given)),
  );
}
