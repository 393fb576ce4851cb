import type { Extension, Term } from './bank.js';

function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

/** Reflects about the first and the last sample, as often as a short line needs. Parity is kept. */
export function mirror(position: number, length: number): number {
  if (length === 1) return 0;
  const folded = modulo(position, 2 * length - 2);
  return Math.min(folded, 2 * length - 2 - folded);
}

/** The sample that stands in for one beyond the ends of the line, and its sign: 0 if there is none. */
function extend(extension: Extension, position: number, length: number): { position: number; sign: number } {
  const parity = position & 1;
  switch (extension) {
    case 'symmetric':
      return { position: mirror(position, length), sign: 1 };
    case 'half-symmetric': {
      const index = modulo(position >> 1, length);
      const image = length - 1 - index;
      return { position: 2 * Math.min(index, image) + parity, sign: parity ? Math.sign(image - index) : 1 };
    }
    case 'constant':
      return { position: position < 0 ? parity : length - 1 - ((length - 1 - parity) & 1), sign: 1 };
    case 'zero':
      return { position, sign: 0 };
    case 'periodic':
      return { position: 2 * modulo(position >> 1, (length + 1 - parity) >> 1) + parity, sign: 1 };
  }
}

/** The terms of a step as they apply at `target`, all inside the line. Only `periodic` moves any further from it. */
export function extendTerms(terms: Term[], extension: Extension, target: number, length: number): Term[] {
  const extended: Term[] = [];
  for (const term of terms) {
    const wanted = target + term.distance;
    if (wanted >= 0 && wanted < length) {
      extended.push(term);
    } else if (term.distance % 2 !== 0) {
      // Feedback is not extended: it could fall on the target itself, and the step would not invert.
      const { position, sign } = extend(extension, wanted, length);
      if (sign !== 0) extended.push({ distance: position - target, weight: sign * term.weight });
    }
  }
  return extended;
}
