// Applies and undoes the reductions in front of the wavelet: channels that need no coding, and sparse histograms.
import type { Reductions, Rule } from '../../container/reductions.js';
import type { Raster } from '../../image.js';

export function isCoded(rule: Rule): boolean {
  return rule.kind === 'kept' || rule.kind === 'packed';
}

/** The channels that are left to code. */
export function codedChannels({ rules }: Reductions): number[] {
  return [...rules.keys()].filter((channel) => isCoded(rules[channel]));
}

/** Replaces the values of packed channels by their positions, in place. */
export function applyReductions({ maxValue, rules }: Reductions, raster: Raster): void {
  for (const [channel, rule] of rules.entries()) {
    if (rule.kind !== 'packed') continue;
    const positions = new Uint16Array(maxValue + 1);
    for (const [position, value] of rule.values.entries()) positions[value] = position;
    translate(raster, channel, positions);
  }
}

/** Undoes `applyReductions` and fills in the channels that were not coded, in place, at any size. */
export function restoreChannels({ rules }: Reductions, raster: Raster): void {
  for (const [channel, rule] of rules.entries()) {
    if (rule.kind === 'constant') translate(raster, channel, Uint16Array.of(rule.value));
    if (rule.kind === 'duplicate') copyChannel(raster, rule.source, channel);
    if (rule.kind === 'packed') translate(raster, channel, rule.values);
  }
}

function translate({ samples, channels }: Raster, channel: number, table: Uint16Array): void {
  const last = table.length - 1;
  for (let at = channel; at < samples.length; at += channels)
    samples[at] = table[Math.min(samples[at], last)];
}

function copyChannel({ samples, channels }: Raster, source: number, target: number): void {
  for (let at = 0; at < samples.length; at += channels) samples[at + target] = samples[at + source];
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
