// What this instance codes. An instance serves one raster, and is given memory that is all zeros.

export const MAX_CHANNELS = 5;

@unmanaged
class Job {
  encoding: bool;
  strength: i32;
  width: i32;
  height: i32;
  channels: i32;
  maxValue: i32;
}

export const job = changetype<Job>(memory.data(offsetof<Job>()));

export function setJob(encodes: bool, level: i32, columns: i32, rows: i32, planes: i32, most: i32): void {
  job.encoding = encodes;
  job.strength = level;
  job.width = columns;
  job.height = rows;
  job.channels = planes;
  job.maxValue = most;
}

/** @inline */
export function byStrength(fast: i32, balanced: i32, strongest: i32): i32 {
  return job.strength === 0 ? fast : job.strength === 1 ? balanced : strongest;
}

/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - clz(value);
}

/** Whether a channel is one of three that are likely to move together. @inline */
export function isColor(channel: i32): bool {
  return job.channels > 2 && channel < 3;
}
