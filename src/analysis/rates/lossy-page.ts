// One page under a lossy coder: weighted, quantised bands through the codec's subband coder.
import { bytesOf } from '../../base/bytes.js';
import type { Effort } from '../../codec/options.js';
import type { ColorTransform } from '../../color/index.js';
import { invert } from '../../color/matrix.js';
import { linearMatrix } from '../../color/transform.js';
import type { Plane } from '../../image.js';
import { deflate } from '../../platform/index.js';
import { recolor } from '../channels.js';
import { createRealPlane, toIntegers, toReal } from '../decompositions/decomposition.js';
import { hasFourBands, interleave } from '../decompositions/dyadic.js';
import { analyze, bandsOf, type Level, mapBands, type Pyramid, synthesize } from '../levels.js';
import type { Setup } from '../measure.js';
import { bandWeights } from '../weights.js';
import { codedSize } from './coded-size.js';
import { dequantize, quantize } from './quantizer.js';

/** So many channels predict each other. */
const CHANNELS_CODED_TOGETHER = 4;
/** Keeps the indices of real coefficients within what the coder takes. */
const FINEST_REAL_STEP = 1 / 16;

/** How much an error in each channel counts in the samples. */
function channelWeights(color: ColorTransform): number[] {
  const { inverse } = invert(linearMatrix(color));
  return inverse.map((_, channel) => Math.hypot(...inverse.map((row) => row[channel])));
}

function sideBytes({ side }: Level): number {
  if (!side?.length) return 0;
  const bytes = side.every((value) => value === (value & 255))
    ? new Uint8Array(side)
    : bytesOf(new Float32Array(side));
  return Math.min(bytes.length, deflate(bytes).length);
}

export class LossyPage {
  private readonly pyramids: Pyramid[];
  /** By channel, then as `bandsOf` lists the bands. */
  private readonly weights: number[][];
  private readonly sideBytes: number;

  constructor(
    private readonly planes: Plane[],
    private readonly maxValue: number,
    private readonly setup: Setup,
  ) {
    const { transform, color, levels } = setup;
    const colored = recolor(color, planes.map(toReal), !transform.integer, 1);
    this.pyramids = colored.map((plane) => analyze(transform, plane, levels));
    const [ofBands, ofChannels] = [bandWeights(transform, this.pyramids[0]), channelWeights(color)];
    this.weights = planes.map((_, channel) => ofBands.map((weight) => weight * (ofChannels[channel] ?? 1)));
    this.sideBytes = this.pyramids
      .flatMap((pyramid) => pyramid.levels)
      .reduce((sum, level) => sum + sideBytes(level), 0);
  }

  /** `step` is in sample values. */
  bytes(step: number, effort: Effort): number {
    const indices = this.pyramids.map((_, channel) => this.quantized(channel, step));
    let bytes = this.sideBytes;
    for (let first = 0; first < indices.length; first += CHANNELS_CODED_TOGETHER)
      bytes += this.code(indices.slice(first, first + CHANNELS_CODED_TOGETHER), effort);
    return bytes;
  }

  squaredError(step: number): number {
    const { transform, color } = this.setup;
    const colored = this.pyramids.map((_, channel) => {
      const steps = this.steps(channel, step);
      const restored = mapBands(this.quantized(channel, step), (plane, band) =>
        dequantize(plane, steps[band], transform.integer),
      );
      return synthesize(transform, restored);
    });
    let sum = 0;
    for (const [channel, { data }] of recolor(color, colored, !transform.integer, -1).entries()) {
      const original = this.planes[channel].data;
      for (let index = 0; index < data.length; index++)
        sum += (Math.max(0, Math.min(this.maxValue, Math.round(data[index]))) - original[index]) ** 2;
    }
    return sum;
  }

  private steps(channel: number, step: number): number[] {
    const finest = this.setup.transform.integer ? 1 : FINEST_REAL_STEP;
    return this.weights[channel].map((weight) => Math.max(finest, step / weight));
  }

  private quantized(channel: number, step: number): Pyramid {
    const [pyramid, steps] = [this.pyramids[channel], this.steps(channel, step)];
    return mapBands(pyramid, (plane, band) =>
      quantize(plane, steps[band], this.setup.transform.integer, plane !== pyramid.low),
    );
  }

  /** Bands that do not lie on the codec's lattice are each coded as an image, unless they are all 0. */
  private code(channels: Pyramid[], effort: Effort): number {
    const [{ levels }] = channels;
    if (this.setup.transform.redundant || !levels.every(hasFourBands)) {
      const bands = channels.map(bandsOf);
      const byBand = bands[0].map((_, band) => bands.map((each) => toIntegers(each[band].plane)));
      return byBand
        .filter((planes) => planes.some(({ data }) => data.some((value) => value !== 0)))
        .reduce((sum, planes) => sum + codedSize(planes, [], effort), 0);
    }
    const empty = createRealPlane({ width: 0, height: 0 });
    const interleaved = levels.map((size, depth) =>
      channels.map((pyramid) => toIntegers(interleave({ ...pyramid.levels[depth], low: empty }, size))),
    );
    return codedSize(
      channels.map(({ low }) => toIntegers(low)),
      interleaved.toReversed(),
      effort,
    );
  }
}
