import { IwtError } from '../../errors.js';
import { isSameFile, statIfPresent } from '../../io/paths.js';
import { isImage } from '../../io/read-image.js';
import { findSources, isIwtName, type Source, withoutExtension } from '../jobs.js';

/** A .iwt file, and the file that it is to be compared with. */
export interface Pair extends Source {
  original?: string;
}

/**
 * Finds each file's original at the same place in a second tree: for a/b.iwt that is a/b, as `pack` names
 * them, or else the image a/b.*, as `encode` does. If `whole`, an original without a .iwt file fails too,
 * so that success means that the second tree can go.
 */
export async function pairWithTree(
  sources: readonly Source[],
  tree: string,
  whole: boolean,
): Promise<Pair[]> {
  const originals = findSources([tree], { takes: () => true }).jobs;
  const byName = new Map(originals.map((original) => [original.name, original]));
  const byStem = new Map<string, Source[]>();
  for (const original of originals.filter(({ name }) => !isIwtName(name))) {
    const stem = withoutExtension(original.name);
    byStem.set(stem, [...(byStem.get(stem) ?? []), original]);
  }
  const unmatched = new Set<Source | undefined>(originals);
  const pairs: Pair[] = [];
  for (const source of sources) {
    if (isItself(source, byName.get(source.name))) unmatched.delete(byName.get(source.name));
    const stem = withoutExtension(source.name);
    const namesake = byName.get(stem);
    const found = namesake ? [namesake] : await imagesAmong(byStem.get(stem) ?? []);
    for (const original of found) unmatched.delete(original);
    const problem = source.problem ?? pairingProblem(found, tree);
    pairs.push({ ...source, original: found[0]?.input, problem });
  }
  const problem = new IwtError('io', 'there is no .iwt file of it');
  return [
    ...pairs,
    ...originals
      .filter((original) => whole && unmatched.has(original))
      .map((original) => ({ problem, ...original })),
  ];
}

/** The two trees may be one, with each .iwt file beside its original. */
function isItself(source: Source, original?: Source): boolean {
  const stats = original && statIfPresent(original.input);
  return stats !== undefined && isSameFile(statIfPresent(source.input), stats);
}

async function imagesAmong(files: readonly Source[]): Promise<Source[]> {
  const images: Source[] = [];
  for (const file of files) if (!file.problem && (await isImage(file.input))) images.push(file);
  return images;
}

function pairingProblem(found: readonly Source[], tree: string): IwtError | undefined {
  if (found.length > 1)
    return new IwtError('io', `its original may be ${found[0].input} or ${found[1].input}`);
  if (found.length === 0) return new IwtError('io', `${tree} has no original of it`);
  return found[0].problem ? new IwtError('io', `${found[0].input} is not a regular file`) : undefined;
}
