// Generated scenes, with light from 0 to 255, for the kinds of image that no photograph stands for.
import type { Random } from '../random.js';
import { drawField, type Field, mapField, soften } from './fields.js';

/** Noise that varies smoothly over `period` pixels. */
function smoothNoise(edge: number, period: number, random: Random): Field {
  const knots = Math.ceil(edge / period) + 2;
  const heights = drawField(knots, () => random.normal());
  const ease = (t: number): number => t * t * (3 - 2 * t);
  return drawField(edge, (x, y) => {
    const at = Math.floor(y / period) * knots + Math.floor(x / period);
    const across = ease(x / period - Math.floor(x / period));
    const top = heights[at] + across * (heights[at + 1] - heights[at]);
    const bottom = heights[at + knots] + across * (heights[at + knots + 1] - heights[at + knots]);
    return top + ease(y / period - Math.floor(y / period)) * (bottom - top);
  });
}

/** Heights with detail at every scale, perhaps in ridges, perhaps with a flat sea. */
export function drawTerrain(edge: number, random: Random): Field {
  const [roughness, ridged] = [random.between(0.25, 0.6), random.chance(0.5)];
  let heights = drawField(edge, () => 100);
  for (let period = random.between(30, 150), height = 30; period > 1.5; period /= 2.3, height *= roughness) {
    const noise = smoothNoise(edge, period, random);
    heights = mapField(heights, (value, i) => value + height * (ridged ? Math.abs(noise[i]) : noise[i]));
  }
  const sea = random.chance(0.3) ? 95 : 0;
  return mapField(heights, (value) => Math.max(0, value - sea));
}

/** Calls `paint` for the pixels of a random disc, with their squared distance from its centre as a share of its own. */
function inDisc(
  edge: number,
  radius: number,
  random: Random,
  paint: (index: number, reach: number) => void,
): void {
  const [centerX, centerY] = [random.between(0, edge), random.between(0, edge)];
  for (let y = Math.max(0, Math.ceil(centerY - radius)); y < Math.min(edge, centerY + radius); y++) {
    for (let x = Math.max(0, Math.ceil(centerX - radius)); x < Math.min(edge, centerX + radius); x++) {
      const reach = ((x - centerX) ** 2 + (y - centerY) ** 2) / radius ** 2;
      if (reach < 1) paint(y * edge + x, reach);
    }
  }
}

/** Bright, grainy bodies on a dark ground, from stars to whole cells, as a microscope or a telescope sees them. */
export function drawCells(edge: number, random: Random): Field {
  const radius = 2 * 20 ** random.next();
  const grain = smoothNoise(edge, random.between(2, 8), random);
  const [ground, graininess] = [random.between(0, 30), random.between(0, 0.25)];
  let light = drawField(edge, () => ground);
  for (let left = (random.between(0.01, 0.3) * edge * edge) / (radius * radius + 30); left > 0; left--) {
    const brightness = 160 * random.next() ** 2;
    inDisc(edge, radius * random.between(0.5, 1.3), random, (i, reach) => {
      light[i] += brightness * Math.sqrt(1 - reach) * (1 + graininess * grain[i]);
    });
  }
  for (let passes = 1 + random.below(3); passes > 0; passes--) light = soften(light);
  return light;
}

/** Shaded balls before a gradient, with no noise at all. */
export function drawRendering(edge: number, random: Random): Field[] {
  const sky = smoothNoise(edge, random.between(edge / 2, 4 * edge), random);
  const channels = [0, 1, 2].map(() => {
    const [middle, swing] = [random.between(60, 190), random.between(0, 25)];
    return mapField(sky, (value) => middle + swing * value);
  });
  for (let left = 2 + random.below(20); left > 0; left--) {
    const color = channels.map(() => random.between(20, 255));
    inDisc(edge, random.between(8, edge / 3), random, (i, reach) => {
      const shade = 0.2 + 0.8 * Math.sqrt(1 - reach);
      for (let channel = 0; channel < 3; channel++) channels[channel][i] = color[channel] * shade;
    });
  }
  return random.chance(0.5) ? channels.map(soften) : channels;
}
