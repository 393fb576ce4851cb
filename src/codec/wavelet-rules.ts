// What the encoder and the decoder of a wavelet patch both derive from its transforms.
import { type ColorTransform, NO_COLOR, resolveColor } from '../color/index.js';
import { ADAPTIVE_BANK, type Bank } from '../wavelet/index.js';

/** The adaptive bank only splits; its prediction is the entropy model's. Every other bank lifts. */
export function isLifted(bank: Bank): boolean {
  return bank.id !== ADAPTIVE_BANK.id;
}

const isGreen = (color: ColorTransform): boolean => color.id === resolveColor('green').id;

/** True if the kernel can code the `coded` channels of a raster as they lie, with no planes between. */
export function isCodedInPlace(coded: number[], color: ColorTransform, bank: Bank): boolean {
  return coded.length === 0 || (!isLifted(bank) && (isGreen(color) || color.id === NO_COLOR.id));
}

/** Under `green`, the kernel codes G, R - G and B - G, within the bounds of G, R and B, which say more. */
export function arrangeInPlace(
  coded: number[],
  color: ColorTransform,
): { order: number[]; relative: boolean } {
  const relative = isGreen(color);
  return { order: relative ? [1, 0, ...coded.slice(2)] : coded, relative };
}
