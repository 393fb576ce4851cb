// What shortens the command line's start must never change what it does.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadBundle, writeBytecode } from '../../src/platform/node-bytecode.js';
import { iwt } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

describe('stored bytecode', () => {
  const stored = (name) => {
    writeFileSync(scratch(name), '1 + 2');
    writeBytecode(scratch(name));
    return [scratch(name), `${scratch(name)}.bytecode`];
  };

  test("serves the build's bundles in a plain Node", () => {
    const script = `import { loadBundle } from './dist/platform/node-bytecode.js';
      console.log(['cli', 'worker', 'lab'].map((name) => loadBundle('dist/' + name + '.bundle').cachedDataRejected).join());`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      encoding: 'utf8',
    });
    expect(output.trim()).toBe('false,false,false');
  });

  test('is passed over once the text has changed, though not its length', () => {
    const [bundle] = stored('changed');
    writeFileSync(bundle, '1 + 3');
    const script = loadBundle(bundle);
    expect([script.cachedDataRejected, script.runInThisContext()]).toEqual([undefined, 4]);
  });

  test.each([
    ['missing', (path) => rmSync(path)],
    ['empty', (path) => writeFileSync(path, '')],
    ['damaged', (path) => writeFileSync(path, readFileSync(path).fill(0xff, 60))],
  ])('is passed over if it is %s', (name, spoil) => {
    const [bundle, bytecode] = stored(name);
    spoil(bytecode);
    const script = loadBundle(bundle);
    expect([script.cachedDataRejected, script.runInThisContext()]).toEqual([undefined, 3]);
  });
});

describe('the worker that a large file starts early', () => {
  const samples = Buffer.from(Array.from({ length: 2048 * 1100 }, (_, index) => (index * index) % 251));
  const image = Buffer.concat([Buffer.from('P5\n2048 1100\n255\n'), samples]);

  test('codes as any other does', () => {
    writeFileSync(scratch('large.pgm'), image);
    const encode = (threads) => iwt(['encode', scratch('large.pgm'), '-', '-e', 'fast', threads]).stdout;
    const coded = encode('-T2');
    expect(coded.equals(encode('-T1'))).toBe(true);
    expect(iwt(['decode', '-', '--format', 'pnm'], { input: coded }).stdout.equals(image)).toBe(true);
  });

  test('does not keep a command that never uses it from ending', () => {
    writeFileSync(scratch('large.iwt'), image);
    const { status, errors } = iwt(['decode', scratch('large.iwt')], { timeout: 60_000 });
    expect([status, errors.length]).toEqual([1, 1]);
  });
});
