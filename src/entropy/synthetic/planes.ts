// A raster of more channels than the kernel takes is coded as one channel: its planes, one below the other.
import { allocateSamples, type Raster, type Rectangle } from '../../image.js';

export const MAX_KERNEL_CHANNELS = 5;

export function stackPlanes({ width, height, channels, maxValue, samples }: Raster): Raster {
  const stacked = allocateSamples(maxValue, samples.length);
  for (let channel = 0, to = 0; channel < channels; channel++) {
    for (let at = channel; at < samples.length; at += channels) stacked[to++] = samples[at];
  }
  return { width, height: height * channels, channels: 1, maxValue, samples: stacked };
}

export function unstackPlanes(stack: Raster, { channels, samples }: Raster): void {
  for (let channel = 0, from = 0; channel < channels; channel++) {
    for (let at = channel; at < samples.length; at += channels) samples[at] = stack.samples[from++];
  }
}

export function stackHoles(holes: Rectangle[], { height, channels }: Raster): Rectangle[] {
  return holes.flatMap((hole) =>
    Array.from({ length: channels }, (_, plane) => ({ ...hole, y: hole.y + plane * height })),
  );
}
