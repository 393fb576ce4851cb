import { encode } from '../codec/encode.js';
import { IwtError } from '../errors.js';
import type { Image } from '../image.js';
import type { BankJson } from '../wavelet/index.js';

/** The bits per pixel of the image's samples under each bank at effort `fast`; none for a bank that is refused. */
export async function measureBanks(
  image: Image,
  banks: readonly BankJson[],
): Promise<(number | undefined)[]> {
  const rates: (number | undefined)[] = [];
  for (const bank of banks) {
    try {
      const file = await encode({ ...image, metadata: [] }, { effort: 'fast', bank });
      rates.push((8 * file.length) / (image.width * image.height));
    } catch (error) {
      if (!(error instanceof IwtError) || error.code !== 'invalid-transform') throw error;
      rates.push(undefined);
    }
  }
  return rates;
}
