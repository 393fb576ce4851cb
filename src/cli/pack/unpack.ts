import { basename } from 'node:path';
import { readInfo } from '../../codec/info.js';
import { IwtError } from '../../errors.js';
import { type Input, withInput } from '../../io/input.js';
import { isPacked } from '../../pack/is-packed.js';
import { unpackFile, unpacksTo } from '../../pack/unpack.js';
import { isIwtName, type Job } from '../jobs.js';
import { describeSizes, type TransferFlags, transferAll } from './transfer.js';

export function runUnpack(paths: string[], flags: TransferFlags): Promise<void> {
  return transferAll(paths, flags, {
    verb: 'unpacked',
    takes: isIwtName,
    stem: (path) => path.replace(/\.iwt$/i, ''),
    passesOver: ({ input }) => withInput(input, isEncodedImage),
    passedOverAs: 'not packed',
    outputOf,
    async transfer({ input, options, write }) {
      const { source, pieces } = await unpackFile(await input.seekable(), options);
      return { outputBytes: await write(input.unchangedDuring(pieces)), sha256: source.sha256 };
    },
    holds: async (output, input, options) =>
      unpacksTo(await input.seekable(), await output.seekable(), options),
    describe: (successes) => (successes.length > 0 ? ` (${describeSizes(successes)})` : ''),
  });
}

/** It throws for a file that is damaged, which may have been a packed one and so must not go unnoticed. */
async function isEncodedImage(input: Input): Promise<boolean> {
  return !(await isPacked(input)) && (await readInfo(input)).source === undefined;
}

function outputOf({ input, stem }: Job): string {
  if (/.\.iwt$/is.test(basename(input))) return stem === '-' ? './-' : stem;
  throw new IwtError('io', 'its name does not end in .iwt; rename it, or use "iwt unpack - < in > out"');
}
