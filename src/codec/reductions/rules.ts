// Applies and undoes the reductions in front of the wavelet: channels that need no coding, and sparse histograms.
import type { Reductions, Rule } from '../../container/reductions.js';
import type { Plane } from '../../image.js';
import { clamp } from '../raster.js';

export function isCoded(rule: Rule): boolean {
  return rule.kind === 'kept' || rule.kind === 'packed';
}

/** Returns the planes that are left to code. Works in place. */
export function applyReductions({ maxValue, rules }: Reductions, planes: Plane[]): Plane[] {
  for (const [channel, rule] of rules.entries()) {
    if (rule.kind !== 'packed') continue;
    const positions = new Uint16Array(maxValue + 1);
    for (const [position, value] of rule.values.entries()) positions[value] = position;
    translate(planes[channel], positions);
  }
  return planes.filter((_, channel) => isCoded(rules[channel]));
}

/** Undoes `applyReductions`, in place, at any size. */
export function restorePlanes(
  { rules }: Reductions,
  planes: Plane[],
  width: number,
  height: number,
): Plane[] {
  const restored: Plane[] = [];
  let next = 0;
  for (const rule of rules) {
    if (rule.kind === 'constant') {
      restored.push({ width, height, data: new Int32Array(width * height).fill(rule.value) });
    } else if (rule.kind === 'duplicate') {
      restored.push({ width, height, data: restored[rule.source].data.slice() });
    } else {
      if (rule.kind === 'packed') translate(planes[next], rule.values);
      restored.push(planes[next++]);
    }
  }
  return restored;
}

function translate({ data }: Plane, table: Uint16Array): void {
  for (let index = 0; index < data.length; index++) data[index] = table[clamp(data[index], table.length - 1)];
}

export function codedPlaneCount({ rules }: Reductions): number {
  return rules.filter(isCoded).length;
}

/** True if none of the first `count` channels is dropped, so that a colour transform of so many applies. */
export function keepsFirst({ rules }: Reductions, count: number): boolean {
  return rules.length >= count && rules.slice(0, count).every(isCoded);
}

export function describeReductions({ rules }: Reductions): string[] {
  return rules.flatMap((rule, channel) => {
    if (rule.kind === 'constant') return `channel ${channel} constant`;
    if (rule.kind === 'duplicate') return `channel ${channel} equals channel ${rule.source}`;
    return rule.kind === 'packed' ? `channel ${channel} packed to ${rule.values.length} values` : [];
  });
}
