// What the parts that call the library share.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

export function pngsIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => name.endsWith('.png'));
  return names.sort().map((name) => join(folder, name));
}

export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<[Result, milliseconds: number]> {
  const start = performance.now();
  return [await work(), performance.now() - start];
}
