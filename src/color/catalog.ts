// The built-in colour transforms. An id is what a file stores, so it is never changed or used again.

import { quote } from '../base/json-fields.js';
import { IwtError } from '../errors.js';
import { parseColor } from './json.js';
import type { ColorStep, ColorTransform } from './transform.js';

function builtIn(id: number, name: string, entries: number[], ...steps: ColorStep[]): ColorTransform {
  const matrix = [entries.slice(0, 3), entries.slice(3, 6), entries.slice(6)];
  return { id, name, matrix, steps, rounding: 'floor' };
}

const step = (channel: number, weights: number[], divisor: number): ColorStep => ({
  channel,
  weights,
  divisor,
});

/** It takes no channel, and so suits every image. */
export const NO_COLOR: ColorTransform = { id: 4, name: 'none', matrix: [], steps: [], rounding: 'floor' };

export const COLOR_TABLE: readonly ColorTransform[] = [
  // (R + 2G + B) / 4, B - G, R - G
  builtIn(1, 'rct', [0, 1, 0, 0, -1, 1, 1, -1, 0], step(0, [0, 1, 1], 4)),
  // (38R + 75G + 15B) / 128, G - R, B - G
  builtIn(2, 'mrct', [1, 0, 0, -1, 1, 0, 0, -1, 1], step(0, [0, 90, 15], 128)),
  // G, R - G, B - G
  builtIn(3, 'green', [0, 1, 0, 1, -1, 0, 0, -1, 1]),
  NO_COLOR,
  // (R + 2G + B) / 4, R - B, G - (R + B) / 2
  builtIn(
    5,
    'ycocg-r',
    [0, 0, 1, 1, 0, -1, 0, 1, 0],
    step(0, [0, 1, 0], 2),
    step(2, [-1, 0, 0], 1),
    step(0, [0, 0, 1], 2),
  ),
];

function findColor(name: string): ColorTransform | undefined {
  return COLOR_TABLE.find((transform) => transform.name === name.toLowerCase());
}

/** The transform that a name, in any letter case, or a JSON form stands for. */
export function resolveColor(nameOrJson: string | object): ColorTransform {
  if (typeof nameOrJson !== 'string') {
    const transform = parseColor(nameOrJson);
    // An edited copy of a built-in transform must not pass for it.
    return findColor(transform.name) ? { ...transform, name: `${transform.name} (custom)` } : transform;
  }
  const transform = findColor(nameOrJson);
  if (transform) return transform;
  const names = COLOR_TABLE.map(({ name }) => name).join(', ');
  throw new IwtError(
    'invalid-option',
    `unknown colour transform ${quote(nameOrJson)}; use a JSON matrix or one of ${names}`,
  );
}
