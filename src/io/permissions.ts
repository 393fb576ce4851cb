import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { statIfPresent } from './paths.js';

const SET_GROUP = 0o2000;

/** The most that something new in `folder` may allow, if it is to be no more open than any of its sources. */
export function widestMode(sources: readonly Stats[], folder: string): number {
  const parent = statIfPresent(folder);
  const inherits = process.platform !== 'linux' || (parent?.mode ?? 0) & SET_GROUP;
  const group = inherits ? parent?.gid : process.getegid?.();
  return sources.reduce((mode, source) => mode & modeInGroup(source, group), 0o777);
}

/** Gives a file the owner, mode and times of another, as far as this user and this disk allow. */
export async function copyAttributes(file: FileHandle, source: Stats): Promise<void> {
  const ignore = (): void => undefined;
  await file.chown(source.uid, source.gid).catch(() => file.chown(-1, source.gid).catch(ignore));
  await file.chmod(modeInGroup(source, (await file.stat()).gid)).catch(ignore);
  await file.utimes(timeArgument(source.atimeMs), timeArgument(source.mtimeMs)).catch(ignore);
}

/** Node takes a negative number as "now", but a negative string as a time before 1970. */
function timeArgument(milliseconds: number): string {
  // The system cuts to whole microseconds, so half of one keeps a rounding error from costing one.
  return `${(Math.floor(milliseconds * 1000 + 0.5) + (milliseconds < 0 ? 0 : 0.5)) / 1e6}`;
}

/** In another group, members and others change places, so both get only what both had. */
function modeInGroup({ mode, gid }: Stats, group: number | undefined): number {
  const common = (mode >> 3) & mode & 0o7;
  return gid === group ? mode & 0o777 : (mode & 0o700) | (common << 3) | common;
}
