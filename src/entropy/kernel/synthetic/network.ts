// A small network for each channel that learns while it codes. Its outputs are three vectors of four;
// inputs reach them directly and, at the stronger efforts, through a hidden layer.
import { byStrength, channels } from './job';
import { clamp, multiplyAdd, nextRandom, splat, total } from './vectors';

export const MAX_NETWORK_INPUTS = 64;
const MAX_HIDDEN = 64;
const OUTPUT_BYTES = 48;
const START_SPREAD: f32 = 0.25;
const NET_SETTLED_RATE: f32 = 0.001;
const NET_EARLY_RATE: f32 = 0.004;
const NET_EARLY_STEPS: f32 = 5000;
const HIDDEN_BOOST: f32 = 4;

/** The inputs, then the hidden units. */
export const UNITS = memory.data(4 * (MAX_NETWORK_INPUTS + MAX_HIDDEN), 16);
/** The outputs; before `train`, the caller overwrites them with the way that each should move. */
export const OUTPUTS = memory.data(OUTPUT_BYTES, 16);
const HIDDEN_STEPS = memory.data(4 * MAX_HIDDEN, 16);

let inputCount = 0;
let hiddenCount = 0;
/** For each channel: a count of steps, output weights unit by unit, hidden weights in blocks of 16 units. */
let networks: usize = 0;
let networkBytes = 0;
let hiddenStart = 0;

export function startNetworks(inputs: i32): void {
  inputCount = inputs;
  hiddenCount = byStrength(0, 16, MAX_HIDDEN);
  hiddenStart = 16 + OUTPUT_BYTES * (inputCount + hiddenCount);
  networkBytes = hiddenStart + 4 * inputCount * hiddenCount;
  networks = heap.alloc(networkBytes * channels);
  for (let channel = 0; channel < channels; channel++) {
    for (let at = hiddenStart; at < networkBytes; at += 4) {
      store<f32>(networks + networkBytes * channel + at, f32(nextRandom()) * (START_SPREAD / 32768));
    }
  }
}

/** @inline */
function activate(sums: v128): v128 {
  return f32x4.pmin(f32x4.pmax(sums, splat(0)), splat(8));
}

export function evaluate(channel: i32): void {
  const network = networks + networkBytes * channel;
  let weights = network + hiddenStart;
  for (let unit = inputCount; unit < inputCount + hiddenCount; unit += 16) {
    let first = splat(0);
    let second = splat(0);
    let third = splat(0);
    let fourth = splat(0);
    for (let at = UNITS, end = UNITS + 4 * inputCount; at < end; at += 4, weights += 64) {
      const input = v128.load32_splat(at);
      first = multiplyAdd(input, v128.load(weights), first);
      second = multiplyAdd(input, v128.load(weights, 16), second);
      third = multiplyAdd(input, v128.load(weights, 32), third);
      fourth = multiplyAdd(input, v128.load(weights, 48), fourth);
    }
    v128.store(UNITS + 4 * unit, activate(first));
    v128.store(UNITS + 4 * unit, activate(second), 16);
    v128.store(UNITS + 4 * unit, activate(third), 32);
    v128.store(UNITS + 4 * unit, activate(fourth), 48);
  }
  evaluateOutputs(network + 16, network + hiddenStart);
}

/** @inline */
function evaluateOutputs(start: usize, end: usize): void {
  let first = splat(0);
  let second = splat(0);
  let third = splat(0);
  for (let at = UNITS, weights = start; weights < end; at += 4, weights += OUTPUT_BYTES) {
    const unit = v128.load32_splat(at);
    first = multiplyAdd(unit, v128.load(weights), first);
    second = multiplyAdd(unit, v128.load(weights, 16), second);
    third = multiplyAdd(unit, v128.load(weights, 32), third);
  }
  v128.store(OUTPUTS, first);
  v128.store(OUTPUTS, second, 16);
  v128.store(OUTPUTS, third, 32);
}

/** @inline */
function addTo(weights: usize, factor: v128, steps: v128): void {
  v128.store(weights, multiplyAdd(factor, steps, v128.load(weights)));
}

/** One gradient step. Units and steps are bounded, so no weight can reach infinity. */
export function train(channel: i32): void {
  const network = networks + networkBytes * channel;
  const steps = load<f32>(network);
  store<f32>(network, steps + 1);
  const rate = splat(NET_SETTLED_RATE + (NET_EARLY_RATE * NET_EARLY_STEPS) / (NET_EARLY_STEPS + steps));
  const first = f32x4.mul(v128.load(OUTPUTS), rate);
  const second = f32x4.mul(v128.load(OUTPUTS, 16), rate);
  const third = f32x4.mul(v128.load(OUTPUTS, 32), rate);
  for (let unit = 0; unit < hiddenCount; unit++) {
    const weights = network + 16 + OUTPUT_BYTES * (inputCount + unit);
    const partial = multiplyAdd(second, v128.load(weights, 16), f32x4.mul(first, v128.load(weights)));
    const pull = f32x4.mul(total(multiplyAdd(third, v128.load(weights, 32), partial)), splat(HIDDEN_BOOST));
    const isActive = f32x4.gt(v128.load32_splat(UNITS + 4 * (inputCount + unit)), splat(0));
    v128.store32_lane(HIDDEN_STEPS + 4 * unit, v128.and(clamp(pull, 0.125), isActive), 0);
  }
  let weights = network + 16;
  for (let at = UNITS; weights < network + hiddenStart; at += 4, weights += OUTPUT_BYTES) {
    const unit = v128.load32_splat(at);
    addTo(weights, unit, first);
    addTo(weights + 16, unit, second);
    addTo(weights + 32, unit, third);
  }
  trainHidden(weights);
}

/** @inline */
function trainHidden(start: usize): void {
  let weights = start;
  for (let steps = HIDDEN_STEPS; steps < HIDDEN_STEPS + 4 * hiddenCount; steps += 64) {
    const first = v128.load(steps);
    const second = v128.load(steps, 16);
    const third = v128.load(steps, 32);
    const fourth = v128.load(steps, 48);
    for (let at = UNITS, end = UNITS + 4 * inputCount; at < end; at += 4, weights += 64) {
      const input = v128.load32_splat(at);
      addTo(weights, input, first);
      addTo(weights + 16, input, second);
      addTo(weights + 32, input, third);
      addTo(weights + 48, input, fourth);
    }
  }
}
