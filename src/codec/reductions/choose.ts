// Finds the reductions that pay.
import { bytesOf } from '../../base/bytes.js';
import { packValues, type Reductions, type Rule } from '../../container/reductions.js';
import type { Plane } from '../../image.js';
import { equalBytes } from '../../platform/index.js';
import { isCoded } from './rules.js';
import { chooseValueSets } from './value-sets.js';

function isConstant({ data }: Plane): boolean {
  for (let index = 1; index < data.length; index++) if (data[index] !== data[0]) return false;
  return true;
}

function areEqual(first: Plane, second: Plane): boolean {
  return equalBytes(bytesOf(first.data), bytesOf(second.data));
}

/** `linearOnly` forbids packing, after which an average of coded values is no longer an average of samples. */
export function findReductions(
  planes: Plane[],
  maxValue: number,
  { linearOnly }: { linearOnly: boolean },
): Reductions {
  const rules = planes.map((plane, channel): Rule => {
    if (isConstant(plane)) return { kind: 'constant', value: plane.data[0] };
    const source = planes.slice(0, channel).findIndex((earlier) => areEqual(earlier, plane));
    return source < 0 ? { kind: 'kept' } : { kind: 'duplicate', source };
  });
  if (linearOnly) return { maxValue, rules };

  // Colour channels predict each other, so they are packed all together or not at all.
  const coded = [...rules.keys()].filter((channel) => isCoded(rules[channel]));
  const colors = coded.filter((channel) => planes.length >= 3 && channel < 3);
  const others = coded.filter((channel) => !colors.includes(channel)).map((channel) => [channel]);
  for (const group of colors.length > 0 ? [colors, ...others] : others) {
    const sets = chooseValueSets(
      group.map((channel) => planes[channel].data),
      maxValue,
      (values) => packValues(values).length,
    );
    for (const [index, values] of sets.entries()) rules[group[index]] = { kind: 'packed', values };
  }
  return { maxValue, rules };
}
