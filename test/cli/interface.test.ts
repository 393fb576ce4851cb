import { writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { nameOrJson } from '../../src/cli/json-argument.js';
import { Progress } from '../../src/cli/progress.js';
import { formatBytes, formatSeconds, inert } from '../../src/cli/text.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test('control and direction characters are shown, not obeyed', () => {
  expect(inert('é\n\x1b[2J\x9b\u202egnp.exe')).toBe('é\\u000a\\u001b[2J\\u009b\\u202egnp.exe');
});

test('sizes and times are short', () => {
  expect([1, 9999, 10_000, 1_234_567].map(formatBytes)).toEqual([
    '1 byte',
    '9999 bytes',
    '10.00 kB',
    '1.235 MB',
  ]);
  expect([0.5, 42.4, 119.7, 3700].map(formatSeconds)).toEqual(['0.50 s', '42 s', '2 min 0 s', '1 h 1 min']);
});

test('--bank and --color take a name or a JSON file', async () => {
  writeFileSync(scratch('good.JSON'), '\ufeff{"steps":[]}', 'utf16le');
  writeFileSync(scratch('bad.json'), '{steps}');
  expect([await nameOrJson('5/3'), await nameOrJson(scratch('good.JSON'))]).toEqual(['5/3', { steps: [] }]);
  await expect(nameOrJson(scratch('bad.json'))).rejects.toThrow('bad.json: not JSON');
});

test.each([
  [true, false, true],
  [true, true, false],
  [false, false, false],
])('terminal %s, quiet %s: a bar with the time left is drawn after a second: %s', (isTTY, quiet, drawn) => {
  vi.useFakeTimers();
  let shown = '';
  const write = (text) => {
    shown += text;
  };
  vi.spyOn(process, 'stderr', 'get').mockReturnValue({ isTTY, write });
  const progress = new Progress(quiet);
  progress.begin('a.png', 0, 2);
  progress.advance(0.5);
  vi.advanceTimersByTime(900);
  expect(shown).toBe('');
  vi.advanceTimersByTime(1100);
  progress.stop();
  expect(shown.includes('[#####---------------]  25%  6 s left  a.png')).toBe(drawn);
});
