// One fully connected layer that learns. Products are taken in 16-bit fixed point, steps in floats.
import { allocate, create } from './heap';
import { multiplyPairs, NARROW_ROW, pairLanes, pairRows, storePairs } from './matrix';
import { GROUP, ROW, VECTOR } from './run';
import { addProduct, multiply, roughInverseRoot, roundToInteger, splat, subtract, toFloats } from './vector';

/** Fraction bits of activations, weights and errors (the loss's derivative by a layer's sums). */
export const ACTIVATION_BITS: i32 = 10;
export const WEIGHT_BITS: i32 = 12;
export const ERROR_BITS: i32 = 10;

export const ENERGY_RETENTION: f32 = 0.998;
/** The square of a gradient of 0.03. Below that steps shrink, so that weights rest where nothing happens. */
const ENERGY_FLOOR: f32 = 1e9;

/** A negative sum passes an eighth of itself. */
const LEAK_SHIFT: i32 = 3;
/** An eighth of 2^15, plus 1 so that ties round away from zero: idle weights would follow any bias. */
const LEAK_FACTOR: i16 = 4097;

/** Both sizes are multiples of 8. There are no biases; one of the network's inputs is constant instead. */
@unmanaged
export class Layer {
  inputCount: usize;
  outputCount: usize;
  /** The layer that feeds this one. */
  previous: Layer | null;

  // Matrices, [input][output].
  /** Floats, in units of 2^-WEIGHT_BITS. */
  weights: usize;
  /** The fading sum of each weight's squared gradient. */
  energies: usize;
  gradients: usize;
  weightsByInputPair: usize;
  weightsByOutputPair: usize;

  // Narrow rows, and the same in pairs.
  inputs: usize;
  inputPairs: usize;
  errors: usize;
  errorPairs: usize;
  /** Rows of 32-bit sums: the outputs going forwards, the next layer's blame going backwards. */
  sums: usize;
}

export function createLayer(previous: Layer | null, inputCount: usize, outputCount: usize): Layer {
  const layer = create<Layer>();
  const size = inputCount * outputCount;
  layer.previous = previous;
  layer.inputCount = inputCount;
  layer.outputCount = outputCount;
  layer.weights = allocate(size * 4);
  layer.energies = allocate(size * 4);
  layer.gradients = allocate(size * 4);
  layer.weightsByInputPair = allocate(size * 2);
  layer.weightsByOutputPair = allocate(size * 2);
  layer.inputs = allocate(inputCount * NARROW_ROW);
  layer.inputPairs = allocate(inputCount * NARROW_ROW);
  layer.errors = allocate(outputCount * NARROW_ROW);
  layer.errorPairs = allocate(outputCount * NARROW_ROW);
  layer.sums = allocate(outputCount * ROW);
  return layer;
}

/** From floats, [input][output]. */
export function importWeights(layer: Layer, source: usize): void {
  memory.copy(layer.weights, source, layer.inputCount * layer.outputCount * 4);
  publishWeights(layer);
}

export function exportWeights(layer: Layer, target: usize): void {
  memory.copy(target, layer.weights, layer.inputCount * layer.outputCount * 4);
}

/** Eight sums, rounded to drop the weights' fraction bits, and saturated. @inline */
function narrowSums(at: usize): v128 {
  const half = i32x4.splat(1 << (WEIGHT_BITS - 1));
  const front = i32x4.shr_s(i32x4.add(v128.load(at), half), WEIGHT_BITS);
  const back = i32x4.shr_s(i32x4.add(v128.load(at, VECTOR), half), WEIGHT_BITS);
  return i16x8.narrow_i32x4_s(front, back);
}

function activate(previous: Layer, inputs: usize, span: usize): void {
  const sums = previous.sums;
  for (let row: usize = 0, end = previous.outputCount * ROW; row < end; row += ROW) {
    for (let at = row; at < row + span; at += GROUP) {
      const sum = narrowSums(sums + at);
      v128.store(inputs + (at >> 1), i16x8.max_s(sum, i16x8.shr_s(sum, LEAK_SHIFT)));
    }
  }
}

/** Runs the network up to and including `layer`, whose `sums` then hold the result. */
export function forward(layer: Layer, span: usize): void {
  const previous = layer.previous;
  if (previous) {
    forward(previous, span);
    activate(previous, layer.inputs, span);
  }
  const outputs = layer.outputCount;
  pairRows(layer.inputPairs, layer.inputs, layer.inputCount, span);
  multiplyPairs(
    layer.sums,
    layer.weightsByInputPair,
    4,
    outputs * 4,
    layer.inputPairs,
    ROW,
    outputs,
    span,
    layer.inputCount / 2,
  );
}

function passErrorsBack(layer: Layer, previous: Layer, span: usize): void {
  const outputs = layer.outputCount;
  const sums = previous.sums;
  pairRows(layer.errorPairs, layer.errors, outputs, span);
  multiplyPairs(
    sums,
    layer.weightsByOutputPair,
    outputs * 2,
    4,
    layer.errorPairs,
    ROW,
    layer.inputCount,
    span,
    outputs / 2,
  );
  const inputs = layer.inputs;
  const errors = previous.errors;
  for (let row: usize = 0, end = layer.inputCount * ROW; row < end; row += ROW) {
    for (let at = row; at < row + span; at += GROUP) {
      const blame = narrowSums(sums + at);
      const leaked = i16x8.q15mulr_sat_s(blame, i16x8.splat(LEAK_FACTOR));
      const active = i16x8.gt_s(v128.load(inputs + (at >> 1)), i16x8.splat(0));
      v128.store(errors + (at >> 1), v128.bitselect(blame, leaked, active));
    }
  }
}

function findGradients(layer: Layer, span: usize): void {
  const stride = layer.outputCount * 4;
  pairLanes(layer.errorPairs, layer.errors, layer.outputCount, span);
  multiplyPairs(
    layer.gradients,
    layer.inputs,
    NARROW_ROW,
    4,
    layer.errorPairs,
    stride,
    layer.inputCount,
    stride,
    span / 8,
  );
}

/** RMSProp: each weight moves by its gradient over the root of that gradient's fading sum of squares. */
function moveWeights(layer: Layer, rate: f32): void {
  const weights = layer.weights;
  const energies = layer.energies;
  const gradients = layer.gradients;
  const step = splat(rate);
  const retention = splat(ENERGY_RETENTION);
  const floor = splat(ENERGY_FLOOR);
  for (let at: usize = 0, end = layer.inputCount * layer.outputCount * 4; at < end; at += VECTOR) {
    const gradient = toFloats(v128.load(gradients + at));
    const energy = addProduct(addProduct(floor, gradient, gradient), v128.load(energies + at), retention);
    v128.store(energies + at, energy);
    const move = multiply(multiply(gradient, step), roughInverseRoot(energy));
    v128.store(weights + at, subtract(v128.load(weights + at), move));
  }
}

/** Eight weights, rounded and saturated. @inline */
function narrowWeights(at: usize): v128 {
  return i16x8.narrow_i32x4_s(roundToInteger(v128.load(at)), roundToInteger(v128.load(at, VECTOR)));
}

/** Brings the fixed-point copies up to date with `weights`. */
function publishWeights(layer: Layer): void {
  const stride = layer.outputCount * 4;
  const weights = layer.weights;
  const byInputPair = layer.weightsByInputPair;
  const byOutputPair = layer.weightsByOutputPair;
  for (let row: usize = 0, end = layer.inputCount * stride; row < end; row += 2 * stride) {
    for (let column: usize = 0; column < stride; column += GROUP) {
      const even = narrowWeights(weights + row + column);
      const odd = narrowWeights(weights + row + stride + column);
      storePairs(byInputPair + (row >> 1) + column, even, odd);
      v128.store(byOutputPair + ((row + column) >> 1), even);
      v128.store(byOutputPair + ((row + stride + column) >> 1), odd);
    }
  }
}

/** One gradient step for `layer` alone, from `layer.errors`. */
export function stepWeights(layer: Layer, span: usize, rate: f32): void {
  findGradients(layer, span);
  moveWeights(layer, rate);
  publishWeights(layer);
}

/** One gradient step for `layer` and all before it, from `layer.errors`. */
export function backward(layer: Layer, span: usize, rate: f32): void {
  const previous = layer.previous;
  if (previous) {
    passErrorsBack(layer, previous, span);
    backward(previous, span, rate);
  }
  stepWeights(layer, span, rate);
}
