// Turns codes back into wide samples.
import { greatestCode, type Keys, type Remainders, type ValueMap } from '../../container/value-maps.js';
import type { Raster } from '../../image.js';
import { allocatePageSamples, type SampleType } from '../../page.js';
import type { PageRaster } from '../raster.js';
import { joinRemainders } from './bins.js';
import { addUp, fromKeys, pickKeys } from './keys.js';
import { applyScale } from './scale.js';

/** True if each code gives its sample alone, so that a part of the codes gives that part of the samples. */
export function isDirect(map: ValueMap): boolean {
  return (
    map.kind === 'table' ||
    (!map.differenced && map.segments.every(({ rawBits, lowBits }) => rawBits + lowBits === 0))
  );
}

/** Without remainders the samples are only as exact as their bins. */
export function restoreValues(
  codes: Raster,
  type: SampleType,
  maps: ValueMap[],
  remainders?: Remainders[],
): PageRaster {
  const samples = allocatePageSamples(type, codes.samples.length);
  const channels = codes.channels / maps.length;
  const own = new Uint16Array(samples.length / maps.length);
  for (const [first, map] of maps.entries()) {
    // A preview or a salvage can have codes that the map lacks.
    const last = greatestCode(map);
    for (let index = 0; index < own.length; index++)
      own[index] = Math.min(last, codes.samples[first + index * maps.length]);
    const grid = { channels, rowLength: codes.width * channels };
    fromKeys(restoreKeys(map, own, grid, type, remainders?.[first]), type, samples, first);
  }
  if (!type.float)
    for (let index = 0; index < samples.length; index++)
      samples[index] = Math.min(samples[index], type.maxValue);
  return { ...codes, maxValue: type.maxValue, float: type.float, samples };
}

function restoreKeys(
  map: ValueMap,
  codes: Uint16Array,
  grid: { channels: number; rowLength: number },
  type: SampleType,
  remainders?: Remainders,
): Keys {
  if (map.kind === 'table') return pickKeys(map.entries, codes);
  const keys = joinRemainders(map, codes, type.float === 64 && !map.scale, remainders);
  if (map.differenced) addUp({ ...keys, ...grid });
  return map.scale ? applyScale(keys.high, map.scale, type) : keys;
}
