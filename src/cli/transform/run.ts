import { extname } from 'node:path';
import { DEFAULT_BANK } from '../../analysis/coefficients.js';
import { resolveDecomposition } from '../../analysis/decompositions/catalog.js';
import { type PageRecipe, restorePage, transformPage } from '../../analysis/page-transform.js';
import { wantedColor } from '../../codec/plan.js';
import { resolveColor } from '../../color/index.js';
import { IwtError } from '../../errors.js';
import { collectImage, streamImage } from '../../image.js';
import type { Format } from '../../io/format.js';
import { withInput } from '../../io/input.js';
import { readNpz, writeNpz } from '../../io/npy/archive.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import { parsePages } from '../../io/read-image.js';
import { chooseType, imageBytes, requestedType } from '../../io/write-image.js';
import type { Page } from '../../page.js';
import { readBankArgument } from '../bank-argument.js';
import { blameFile, isJsonName, nameOrJson } from '../json-argument.js';
import { displayName, forEachFile, note, warnAbout } from '../report.js';
import { counted } from '../text.js';
import { Archive, toArrays } from './archive.js';

interface Flags {
  bank?: string;
  color?: string;
  levels?: number;
  real?: boolean;
  undecimated?: boolean;
  page?: number;
  inverse?: boolean;
  threshold?: number;
  soft?: boolean;
  normalize?: boolean;
  format?: Format;
  maxPixels?: number;
  force?: boolean;
  quiet?: boolean;
}

/** Each of these flags means nothing without the other. */
const NEEDS = { threshold: 'inverse', format: 'inverse', soft: 'threshold', normalize: 'threshold' } as const;

export async function runTransform(input: string, output: string, flags: Flags): Promise<void> {
  for (const [flag, needed] of Object.entries(NEEDS)) {
    if (flag in flags && !(needed in flags))
      throw new IwtError('invalid-option', `--${flag} needs --${needed}`);
  }
  const work = await (flags.inverse ? prepareInverse : prepareForward)(input, output, flags);
  const [summary] = await forEachFile([input], work);
  if (summary && !flags.quiet)
    note(`${displayName(input)} -> ${output === '-' ? 'standard output' : output}: ${summary}`);
}

/** Reads the input and writes the output, once the arguments have proved sound. It returns a summary. */
type Work = () => Promise<string>;

function describe({ recipe, color }: PageRecipe): string {
  const { name, integer } = resolveDecomposition(recipe.bank, recipe);
  const form = `${recipe.undecimated ? 'undecimated ' : ''}${integer ? 'integer' : 'real'}`;
  return `bank ${name} (${form}), color ${resolveColor(color).name}, ${counted(recipe.levels, 'level')}`;
}

function readPage(path: string, { page: wanted, maxPixels }: Flags): Promise<Page> {
  return withInput(path, async (input) => {
    const { pages } = await parsePages(input, { maxPixels, warn: warnAbout(path) });
    let found: Page | undefined;
    let count = 0;
    for await (const page of pages) {
      if (wanted === undefined && count > 0)
        throw new IwtError('unsupported', 'the file has several pages; choose one with --page');
      if (count++ === (wanted ?? 0)) found = await collectImage(page);
      if (found && wanted !== undefined) break;
    }
    if (found) return found;
    throw new IwtError('invalid-option', `there is no page ${wanted}: the file has ${count}, counted from 0`);
  });
}

async function prepareForward(input: string, output: string, flags: Flags): Promise<Work> {
  const { bank: bankName = 'auto', color: colorName = 'auto', levels, real, undecimated, force } = flags;
  const bank = /^auto$/i.test(bankName) ? DEFAULT_BANK : await readBankArgument(bankName);
  const color = /^auto$/i.test(colorName) ? 'auto' : await nameOrJson(colorName);
  blameFile(bankName, bank, (given) => resolveDecomposition(given, flags));
  blameFile(colorName, color, wantedColor);
  if (!/^(\.npz)?$/i.test(extname(output)))
    throw new IwtError(
      'invalid-option',
      `name the output .npz, not ${output}; or to write an image, add --inverse`,
    );
  const options = { force, inputs: [input], spared: [bankName, colorName].filter(isJsonName) };
  checkOutput(output, options);
  return async () => {
    const { arrays, ...made } = transformPage(await readPage(input, flags), {
      bank,
      color,
      levels,
      real,
      undecimated,
    });
    await writeOutput(output, await writeNpz(toArrays(made, arrays)), options);
    return `${counted(arrays.length, 'array')}, ${describe(made)}`;
  };
}

async function prepareInverse(input: string, output: string, flags: Flags): Promise<Work> {
  const { threshold, soft, normalize, format, maxPixels, force } = flags;
  const [requested, options] = [requestedType(output, format), { force, inputs: [input] }];
  checkOutput(output, options);
  return async () => {
    const archive = new Archive(await readNpz(await withInput(input, (file) => file.readRest())), maxPixels);
    const type = await chooseType(archive.made.info, requested);
    const shrinkage = threshold === undefined ? undefined : { threshold, soft, normalize };
    const { page, clipped, counts } = restorePage(
      archive.made,
      (wanted) => archive.values(wanted),
      shrinkage,
    );
    const warn = warnAbout(input);
    if (archive.leftOver.length > 0)
      warn(`not used, since the transform has no such arrays: ${archive.leftOver.join(', ')}`);
    await writeOutput(output, imageBytes(streamImage(page), type, warn), options);
    return [
      describe(archive.made),
      ...(counts ? [`${counts.kept} of ${counts.details} details kept`] : []),
      ...(clipped > 0 ? [`${counted(clipped, 'sample')} clipped`] : []),
    ].join('; ');
  };
}
