// Samples that take few values are coded as places in a table of them.
import type { Keys } from '../../container/value-maps.js';
import { pickKeys } from './keys.js';

/** The distinct keys in order, and each key's place among them; nothing if there are more than `most`. */
export function tabulate(keys: Keys, most: number): { entries: Keys; codes: Uint16Array } | undefined {
  const { high, low } = keys;
  const slotBits = 34 - Math.clz32(Math.min(most, high.length));
  /** By hash: 1 + the number of a key, counted in the order of first appearance. */
  const slots = new Int32Array(1 << slotBits);
  const firsts: number[] = [];
  const codes = new Uint16Array(high.length);
  for (let index = 0; index < high.length; index++) {
    const mixed = high[index] ^ (low ? Math.imul(low[index], 0x85ebca6b) : 0);
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> (32 - slotBits);
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const first = firsts[slots[slot] - 1];
      if (high[first] === high[index] && (!low || low[first] === low[index])) break;
    }
    if (slots[slot] === 0) {
      if (firsts.length === most) return undefined;
      slots[slot] = firsts.push(index);
    }
    codes[index] = slots[slot] - 1;
  }
  firsts.sort((a, b) => high[a] - high[b] || (low ? low[a] - low[b] : 0));
  const places = new Uint16Array(firsts.length);
  for (const [place, first] of firsts.entries()) places[codes[first]] = place;
  for (let index = 0; index < codes.length; index++) codes[index] = places[codes[index]];
  return { entries: pickKeys(keys, firsts), codes };
}
