// What this instance codes. An instance serves one raster, so all its memory starts as zeros.

export const MAX_CHANNELS = 5;

export let encoding = false;
export let strength = 0;
export let width = 0;
export let height = 0;
export let channels = 0;
export let maxValue = 0;

export function setJob(encodes: bool, level: i32, columns: i32, rows: i32, planes: i32, most: i32): void {
  encoding = encodes;
  strength = level;
  width = columns;
  height = rows;
  channels = planes;
  maxValue = most;
}

export function byStrength(fast: i32, balanced: i32, strongest: i32): i32 {
  return strength === 0 ? fast : strength === 1 ? balanced : strongest;
}

/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - clz(value);
}

/** Hash tables grow with the raster, so that an icon is set up quickly. */
export function tableBits(extra: i32, most: i32): i32 {
  return min(max(bitLength(width * height) + extra, 10), most);
}

/** Whether a channel is one of three that are likely to move together. @inline */
export function isColor(channel: i32): bool {
  return channels > 2 && channel < 3;
}
