import { unlinkSync } from 'node:fs';
import { systemPath } from './paths.js';

// An output is written under a hidden name, which must not outlive the process.

/** The signals that end a process and can be caught, but for those that Node and its profiler use. */
export const SIGNALS = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGALRM',
  'SIGUSR2',
  'SIGXCPU',
  'SIGVTALRM',
] as const;

const drafts = new Set<string>();

export function draftName(): string {
  return `.iwt-${process.pid}-${process.hrtime.bigint().toString(36)}.tmp`;
}

export function isDraftName(name: string): boolean {
  return /^\.iwt-\d+-[0-9a-z]+\.tmp$/.test(name);
}

/** Has a file removed if the process ends or is interrupted before `discardDraft` does so. */
export function watchDraft(path: string): void {
  if (drafts.size === 0) listen('on');
  drafts.add(path);
}

export function discardDraft(path: string): void {
  try {
    unlinkSync(systemPath(path));
  } catch {
    // It has been renamed, or was never made.
  }
  if (drafts.delete(path) && drafts.size === 0) listen('off');
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', discardAll);
  for (const signal of SIGNALS) process[method](signal, interrupt);
}

function discardAll(): void {
  for (const path of drafts) discardDraft(path);
}

function interrupt(signal: NodeJS.Signals): void {
  // A program that uses the library and handles the signal may well go on.
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  // Dying of the signal, not exiting, is what tells a shell to stop its loop.
  process.kill(process.pid, signal);
}
