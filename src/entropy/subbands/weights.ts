// The shapes of the networks and their trained starting weights.
import { weightsFile } from '../../platform/assets.js';
import { SAMPLE_FEATURES, TREND_FEATURES } from './layout.js';
import { type Family, type Model, type NetworkShape, ROLES, type Role } from './models.js';
import { DETAIL_PHASES, type Phase } from './neighborhood.js';

export interface NetworkKey {
  family: Family;
  role: Role;
  phase: Phase;
}

/** All of a model's weights, in units of 2^-12: network after network, layer after layer, [input][output]. */
export type Weights = Int16Array | Float32Array;

/** A model's networks, in the order of the weights file. A band that is alone is an image. */
export function networkKeys({ families }: NetworkShape): NetworkKey[] {
  return families.flatMap((family) =>
    ROLES.slice(family === 'bands' ? 1 : 0).flatMap((role) =>
      DETAIL_PHASES.map((phase) => ({ family, role, phase })),
    ),
  );
}

const wholeGroups = (count: number): number => 8 * Math.ceil(count / 8);

/** The number of inputs, then the width of each layer. */
export function layerSizes(model: Model, shape: NetworkShape, role: Role): number[] {
  const { own, earlier, later, pools } = model.reach[role];
  const taps = [own, ...earlier, ...later].flat().reduce((sum, count) => sum + count);
  const surroundings = pools ? TREND_FEATURES + pools.length : 0;
  return [
    wholeGroups(SAMPLE_FEATURES + taps + surroundings),
    ...shape.hidden,
    wholeGroups(3 * shape.components - 1),
  ];
}

/** Where a network's weights begin; with no key, where the last one's end. */
export function weightOffset(model: Model, shape: NetworkShape, key?: NetworkKey): number {
  let offset = 0;
  for (const { family, role, phase } of networkKeys(shape)) {
    if (key?.family === family && key.role === role && key.phase === phase) break;
    const sizes = layerSizes(model, shape, role);
    for (let layer = 1; layer < sizes.length; layer++) offset += sizes[layer - 1] * sizes[layer];
  }
  return offset;
}

export function shippedWeights(shape: NetworkShape): Weights {
  return weightsFile(shape.weights);
}
