import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { KERNEL_STEPS } from '../../tools/build/kernels.js';
import { refresh } from '../../tools/build/step.js';

test('a step runs when an input has changed, an output is missing or it failed, and only then', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'iwt-build-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [sources, source, output] = ['src', 'src/a', 'out'].map((name) => join(folder, name));
  function run() {
    writeFileSync(output, readFileSync(source));
    if (readFileSync(source, 'utf8') === 'faulty') throw new Error('failed');
  }
  const build = () => refresh({ name: 'copy', inputs: [sources], outputs: [output], run }, folder);
  const buildFrom = (text) => {
    writeFileSync(source, text);
    return build();
  };
  mkdirSync(sources);
  expect([await buildFrom('one'), await buildFrom('one'), await buildFrom('two')]).toEqual([
    true,
    false,
    true,
  ]);
  rmSync(output);
  expect(await build()).toBe(true);
  await expect(buildFrom('faulty')).rejects.toThrow('failed');
  expect(await buildFrom('two')).toBe(true);
});

test("a kernel depends on what it imports, and not on the other kernel's sources", () => {
  const { inputs } = KERNEL_STEPS.find(({ name }) => name === 'synthetic');
  expect(inputs).toContain(join('src/entropy/kernel/range-coder.ts'));
  expect(inputs.filter((path) => path.includes(join('kernel/subbands')))).toEqual([]);
});
