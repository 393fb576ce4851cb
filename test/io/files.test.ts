import {
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, test } from 'vitest';
import { streamInput, withInput } from '../../src/io/input.js';
import { writeOutput } from '../../src/io/output-file.js';
import { readTextFile } from '../../src/io/text-file.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

test('a file and a pipe read alike', async () => {
  const bytes = Uint8Array.from({ length: 200_000 }, (_, index) => index % 251);
  writeFileSync(scratch('bytes'), bytes);
  const steps = async (input) => [
    [...(await input.peek(2)), ...(await input.read(1))],
    await input.skip(150_000),
    [...(await input.read(2))],
    (await input.read(2 ** 40)).length,
    await input.skip(1),
  ];
  const expected = [[0, 1, 0], 150_000, [...bytes.subarray(150_001, 150_003)], 49_997, 0];
  expect(await withInput(scratch('bytes'), steps)).toEqual(expected);
  expect(await steps(streamInput([bytes.subarray(0, 1), new Uint8Array(0), bytes.subarray(1)]))).toEqual(
    expected,
  );
});

test.each([
  ['UTF-8 with a mark', Buffer.from('\ufeff{"é":1}')],
  ['UTF-16LE with a mark', Buffer.from('\ufeff{"é":1}', 'utf16le')],
  ['UTF-16BE without one', Buffer.from('{"é":1}', 'utf16le').swap16()],
])('text is read from %s', async (_, bytes) => {
  writeFileSync(scratch('text'), bytes);
  expect(await readTextFile(scratch('text'))).toBe('{"é":1}');
});

describe('output', () => {
  test('a failure leaves the old file and nothing else', async () => {
    mkdirSync(scratch('failing'));
    const path = scratch('failing', 'out');
    writeFileSync(path, 'old');
    async function* failing() {
      yield Buffer.from('new');
      throw new Error('midway');
    }
    await expect(writeOutput(path, failing(), { force: true })).rejects.toThrow('midway');
    const check = async (written) => Promise.reject(new Error(`saw ${Buffer.from(await written.read(9))}`));
    await expect(writeOutput(path, 'new', { force: true, check })).rejects.toThrow('saw new');
    expect([readdirSync(scratch('failing')), readFileSync(path, 'utf8')]).toEqual([['out'], 'old']);
  });

  test('a file that is missing for the work is named, not the output', async () => {
    function* pieces() {
      yield readFileSync(scratch('absent'));
    }
    await expect(writeOutput(scratch('blameless'), pieces())).rejects.toThrow(/cannot read .*absent/);
  });

  test('a file that appears meanwhile is not replaced', async () => {
    const check = async () => writeFileSync(scratch('raced'), 'theirs');
    await expect(writeOutput(scratch('raced'), 'ours', { check })).rejects.toThrow('--force');
    expect(readFileSync(scratch('raced'), 'utf8')).toBe('theirs');
  });

  test('the input is not replaced under any of its names', async () => {
    writeFileSync(scratch('input'), 'original');
    linkSync(scratch('input'), scratch('hard'));
    symlinkSync(scratch('input'), scratch('soft'));
    for (const name of ['input', 'hard', 'soft']) {
      const options = { force: true, inputs: [scratch('input')] };
      await expect(writeOutput(scratch(name), 'new', options)).rejects.toThrow('replace the input');
    }
  });

  test('replacing goes through a link and keeps a private file private', async () => {
    writeFileSync(scratch('private'), 'old', { mode: 0o600 });
    symlinkSync(scratch('private'), scratch('link'));
    await writeOutput(scratch('link'), 'new', { force: true });
    expect([readFileSync(scratch('private'), 'utf8'), lstatSync(scratch('private')).mode & 0o777]).toEqual([
      'new',
      0o600,
    ]);
  });

  test('a name of the greatest length can be written', async () => {
    expect(await writeOutput(scratch('n'.repeat(255)), 'abc')).toBe(3);
  });
});
