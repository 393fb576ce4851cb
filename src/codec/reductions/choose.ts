// Finds the reductions that pay.
import { packValues, type Reductions, type Rule } from '../../container/reductions.js';
import type { Raster } from '../../image.js';
import { codedChannels } from './rules.js';
import { chooseValueSets } from './value-sets.js';

function isConstant({ samples, channels }: Raster, channel: number): boolean {
  for (let at = channel; at < samples.length; at += channels)
    if (samples[at] !== samples[channel]) return false;
  return true;
}

function areEqual({ samples, channels }: Raster, first: number, second: number): boolean {
  for (let at = 0; at < samples.length; at += channels)
    if (samples[at + first] !== samples[at + second]) return false;
  return true;
}

/** `linearOnly` forbids packing, after which an average of coded values is no longer an average of samples. */
export function findReductions(raster: Raster, { linearOnly }: { linearOnly: boolean }): Reductions {
  const { channels, maxValue, samples } = raster;
  const rules = Array.from({ length: channels }, (_, channel): Rule => {
    if (isConstant(raster, channel)) return { kind: 'constant', value: samples[channel] };
    for (let source = 0; source < channel; source++)
      if (areEqual(raster, source, channel)) return { kind: 'duplicate', source };
    return { kind: 'kept' };
  });
  if (linearOnly) return { maxValue, rules };

  // Colour channels predict each other, so they are packed all together or not at all.
  const coded = codedChannels({ maxValue, rules });
  const colors = coded.filter((channel) => channels >= 3 && channel < 3);
  const others = coded.filter((channel) => !colors.includes(channel)).map((channel) => [channel]);
  for (const group of colors.length > 0 ? [colors, ...others] : others) {
    const sets = chooseValueSets(raster, group, (values) => packValues(values).length);
    for (const [index, values] of sets.entries()) rules[group[index]] = { kind: 'packed', values };
  }
  return { maxValue, rules };
}
