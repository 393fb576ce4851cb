import { measureBanks } from '../../analysis/bank-trial.js';
import { IwtError } from '../../errors.js';
import { readImage } from '../../io/read-image.js';
import type { BankJson } from '../../wavelet/index.js';

/** Adds the mean bits per pixel that each bank gives on the images, and sorts by it. A refused bank has none. */
export async function rankBySize<Entry extends { bank: BankJson }>(
  entries: readonly Entry[],
  paths: readonly string[],
): Promise<(Entry & { bpp?: number })[]> {
  // A name is stored in the file, and a longer one must not count against its bank.
  const [{ name }] = entries.map(({ bank }) => bank);
  const banks = entries.map(({ bank }) => ({ ...bank, name }));
  const means = entries.map(() => 0);
  for (const path of paths) {
    const image = await readImage(path).catch((error: IwtError) => {
      throw new IwtError(error.code, `${path}: ${error.message}`, { cause: error });
    });
    for (const [index, rate] of (await measureBanks(image, banks)).entries())
      means[index] += (rate ?? Number.POSITIVE_INFINITY) / paths.length;
  }
  return entries
    .map((entry, index) => ({ ...entry, bpp: Number.isFinite(means[index]) ? means[index] : undefined }))
    .sort((a, b) => (a.bpp ?? Number.MAX_VALUE) - (b.bpp ?? Number.MAX_VALUE));
}
