// Times whole processes.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Measurement {
  seconds: number;
  /** Peak resident memory; NaN without GNU time. */
  megabytes: number;
}

export const IWT = [process.execPath, fileURLToPath(new URL('../../bin/iwt.js', import.meta.url))];

const GNU_TIME = '/usr/bin/time';

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['-h'], { stdio: 'ignore' }).error === undefined;
}

export function measure(command: string[]): Measurement {
  const hasTime = process.platform === 'linux' && existsSync(GNU_TIME);
  const [program, ...args] = hasTime ? [GNU_TIME, '-f', '%M', ...command] : command;
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return {
    seconds,
    megabytes: hasTime ? (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 : Number.NaN,
  };
}

/** The median time and the greatest memory of each command. They take turns, so that drift hits all alike. */
export function measureInTurn(commands: string[][], rounds: number): Measurement[] {
  const runs = Array.from({ length: rounds }, () => commands.map(measure));
  return commands.map((_, index) => ({
    seconds: runs.map((round) => round[index].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...runs.map((round) => round[index].megabytes)),
  }));
}
