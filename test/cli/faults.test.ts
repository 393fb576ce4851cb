import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { encode } from '../../src/codec/encode.js';
import { BIN, shell } from '../support/cli.js';
import { noiseImage, serialize } from '../support/image-files.js';
import { hasProgram, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const image = noiseImage({ width: 300, height: 300 });

function emptyFolder(name) {
  mkdirSync(scratch(name));
  return scratch(name);
}

beforeAll(async () => {
  writeFileSync(scratch('in.ppm'), await serialize(image, 'pnm'));
  writeFileSync(scratch('in.iwt'), await encode(image, { effort: 'fast' }));
});

describe.skipIf(process.platform !== 'linux')('when things go wrong', () => {
  test('a disk that fills up leaves no file', () => {
    const folder = emptyFolder('limited');
    const { status, errors } = shell('ulimit -f 64; iwt encode --effort fast ../in.ppm out.iwt', folder);
    expect([status, errors, readdirSync(folder)]).toEqual([1, [expect.stringContaining('size limit')], []]);
  });

  test.each(['/dev/full', '- > /dev/full'])('a full device is reported once, as %s', (output) => {
    const { status, errors } = shell(`iwt decode in.iwt ${output}`, scratch());
    expect([status, errors]).toEqual([1, [expect.stringContaining('the disk is full')]]);
  });

  test.each([
    ['SIGINT', 0],
    ['SIGTERM', 0],
    ['SIGQUIT', 0],
    ['SIGXCPU', 0],
    ['SIGKILL', 1],
  ])('%s leaves no output, and %i drafts', async (signal, drafts) => {
    const cwd = emptyFolder(signal);
    const line = ['-c', 'ulimit -c 0; exec "$@"', '', process.execPath, BIN, 'encode', '-', 'out.iwt'];
    const child = spawn('bash', line, { cwd });
    // The rest of the image never comes, so the signal always finds the work unfinished.
    child.stdin.on('error', () => undefined).write(`P5 4000 4000 255\n${'x'.repeat(2 ** 20)}`);
    await vi.waitUntil(() => readdirSync(cwd).length > 0, { timeout: 60_000 });
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect([existsSync(scratch(signal, 'out.iwt')), readdirSync(cwd).length]).toEqual([false, drafts]);
  });

  test('a closed pipe ends quietly', () => {
    expect(shell('iwt decode in.iwt - --format pnm | head -c 2', scratch())).toMatchObject({
      status: 0,
      text: 'P6',
      errors: [],
    });
  });

  test('FIFOs are read and written directly', () => {
    const line =
      'mkfifo fifo; cat fifo > out.ppm & iwt decode <(cat in.iwt) fifo --format pnm; wait; test -p fifo';
    expect(shell(line, scratch())).toMatchObject({ status: 0, errors: [] });
    expect(readFileSync(scratch('out.ppm')).equals(readFileSync(scratch('in.ppm')))).toBe(true);
  });

  describe.skipIf(!hasProgram('script'))('on a terminal', () => {
    const onTerminal = (line) => shell(`script -qec '"$NODE" "$BIN" ${line}' /dev/null`, scratch());

    test('binary data is refused', () => {
      expect(onTerminal('decode in.iwt -')).toMatchObject({
        status: 1,
        text: expect.stringContaining('terminal'),
      });
    });

    test('one line gives the sizes, bpp and time', () => {
      const summary = /in.iwt -> shown.ppm: 270.\d kB to 270.0 kB, 24.\d+ bpp, [\d.]+ s\r\n/;
      expect(onTerminal('decode in.iwt shown.ppm').text).toMatch(summary);
    });

    test('the bpp is that of all the pages, and a view has none', () => {
      shell('cat in.ppm in.ppm > two.ppm', scratch());
      const bppOf = (line) => onTerminal(line).text.match(/[\d.]+(?= bpp)/)?.[0];
      const shown = ['encode -e fast two.ppm', 'decode two.iwt two.npy'].map(bppOf);
      const bpp = ((8 * readFileSync(scratch('two.iwt')).length) / (2 * 300 * 300)).toFixed(3);
      expect(shown).toEqual([bpp, bpp]);
      expect(onTerminal('decode in.iwt half.ppm --reduce 1').text).toMatch(/to 67.5\d kB, [\d.]+ s/);
    });
  });
});
