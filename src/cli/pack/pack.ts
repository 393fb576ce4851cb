import { resolve, sep } from 'node:path';
import type { Effort } from '../../codec/options.js';
import { withInput } from '../../io/input.js';
import { isPacked } from '../../pack/is-packed.js';
import { packFile } from '../../pack/pack.js';
import { unpacksTo } from '../../pack/unpack.js';
import { isIwtName, type Job } from '../jobs.js';
import { warnAbout } from '../report.js';
import { describeSizes, type Success, type TransferFlags, total, transferAll } from './transfer.js';

interface PackFlags extends TransferFlags {
  effort: Effort;
  verify?: boolean;
}

export function runPack(paths: string[], flags: PackFlags): Promise<void> {
  const { effort, outDir } = flags;
  const verify = flags.verify || flags.rm;
  return transferAll(paths, flags, {
    verb: 'packed',
    takes: () => true,
    stem: (path) => path,
    passesOver: (job) => isEarlierOutput(job, outDir),
    passedOverAs: 'packed already',
    outputOf: ({ stem }) => `${stem}.iwt`,
    async transfer({ file, input, options, write }) {
      const { bytes, source, pages } = await packFile(input, write, {
        ...options,
        effort,
        verify,
        warn: warnAbout(file),
      });
      return { outputBytes: bytes, sha256: source.sha256, pages };
    },
    holds: async (output, input, options) =>
      unpacksTo(await output.seekable(), await input.seekable(), options),
    describe,
  });
}

/** Any other .iwt file is a file like the rest, and another tree would be incomplete without it. */
async function isEarlierOutput({ input }: Job, outDir?: string): Promise<boolean> {
  const isAmongOutputs = outDir === undefined || resolve(input).startsWith(resolve(outDir) + sep);
  return isIwtName(input) && isAmongOutputs && withInput(input, isPacked);
}

function describe(successes: readonly Success[]): string {
  const coded = successes.filter(({ pages }) => pages !== 0);
  const kept = successes.filter(({ pages }) => pages === 0);
  const saved = 100 * (1 - total(coded, 'outputBytes') / total(coded, 'inputBytes'));
  const parts = [
    ...(coded.length > 0
      ? [`${coded.length} with samples (${describeSizes(coded)}, ${saved.toFixed(1)}% saved)`]
      : []),
    ...(kept.length > 0
      ? [`${kept.length} kept as ${kept.length === 1 ? 'it is' : 'they are'} (${describeSizes(kept)})`]
      : []),
  ];
  return parts.length > 0 ? `: ${parts.join(', ')}` : '';
}
