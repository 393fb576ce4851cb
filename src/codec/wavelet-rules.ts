// What the encoder and the decoder of a wavelet patch both derive from its transforms.
import { type ColorTransform, resolveColor } from '../color/index.js';
import { ADAPTIVE_BANK, type Bank } from '../wavelet/index.js';

/** The adaptive bank only splits; its prediction is the entropy model's. Every other bank lifts. */
export function isLifted(bank: Bank): boolean {
  return bank.id !== ADAPTIVE_BANK.id;
}

/** With G, R - G and B - G left unlifted, the bounds of R and B say more than those of the differences. */
export function hasRelativeBounds(color: ColorTransform, bank: Bank): boolean {
  return color.id === resolveColor('green').id && !isLifted(bank);
}
