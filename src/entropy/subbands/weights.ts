// The shapes of the networks and their trained starting weights.
import { weightsFile } from '../../platform/assets.js';
import { type Model, type NetworkShape, ROLES, type Role } from './models.js';
import { DETAIL_PHASES, type Phase } from './neighborhood.js';

/** Inputs that describe the sample itself; see kernel/subbands/features.ts. */
const SAMPLE_FEATURES = 12;

/** A model has one network for each of these. */
export interface NetworkKey {
  interpolating: boolean;
  role: Role;
  phase: Phase;
}

/** All of a model's weights, in units of 2^-12: network after network, layer after layer, [input][output]. */
export type Weights = Int16Array | Float32Array;

/** In the order of the weights file. */
export const NETWORK_KEYS: readonly NetworkKey[] = [true, false].flatMap((interpolating) =>
  ROLES.flatMap((role) => DETAIL_PHASES.map((phase) => ({ interpolating, role, phase }))),
);

const wholeGroups = (count: number): number => 8 * Math.ceil(count / 8);

/** The number of inputs, then the width of each layer. */
export function layerSizes(model: Model, shape: NetworkShape, role: Role): number[] {
  const { own, earlier, later } = model.reach[role];
  const taps = [own, ...earlier, ...later].flat().reduce((sum, count) => sum + count);
  return [wholeGroups(SAMPLE_FEATURES + taps), ...shape.hidden, wholeGroups(3 * shape.components - 1)];
}

/** Where a network's weights begin; with no key, where the last one's end. */
export function weightOffset(model: Model, shape: NetworkShape, key?: NetworkKey): number {
  let offset = 0;
  for (const { interpolating, role, phase } of NETWORK_KEYS) {
    if (key?.interpolating === interpolating && key.role === role && key.phase === phase) break;
    const sizes = layerSizes(model, shape, role);
    for (let layer = 1; layer < sizes.length; layer++) offset += sizes[layer - 1] * sizes[layer];
  }
  return offset;
}

export function shippedWeights(shape: NetworkShape): Weights {
  return weightsFile(shape.weights);
}
