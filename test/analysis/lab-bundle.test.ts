import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture, iwt } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const path = scratchFolder();

test("the codec's bundles hold none of the lab's code or libraries", () => {
  const marks = [
    'function bandWeights',
    'function factorSubject',
    'function runStats',
    'ml-matrix',
    '@zip.js',
  ];
  const found = (bundle) =>
    marks.filter((mark) => readFileSync(`dist/${bundle}.bundle`, 'utf8').includes(mark));
  expect(['lab', 'cli', 'worker'].map(found)).toEqual([marks, [], []]);
});

test('encode reads the lab only for a bank that needs it', () => {
  writeFileSync(
    path('spy.cjs'),
    "process.on('exit', () => console.error(Object.keys(require.cache).join(' ')));",
  );
  const loadsLab = (bank) => {
    const env = { ...process.env, NODE_OPTIONS: `--require ${path('spy.cjs')}` };
    const { status, errors } = iwt(['encode', fixture('icon.png'), '-', '-q', '-e', 'fast', '--bank', bank], {
      env,
    });
    expect(status).toBe(0);
    return errors.some((line) => line.includes('lab.cjs'));
  };
  expect(['5/3', 'db4'].map(loadsLab)).toEqual([false, true]);
});
