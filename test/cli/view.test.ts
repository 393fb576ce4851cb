import { copyFileSync, existsSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { fixture, iwt } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const FILE = 'fixtures/golden/fast-rgb.iwt';
const CARRIED = readFileSync(FILE, 'base64');

const withBrowser = (BROWSER) => ({ env: { ...process.env, BROWSER, TMPDIR: scratch() } });

test('it opens a page that only the user can read', () => {
  writeFileSync(scratch('browser'), `#!/bin/sh\necho "$1" > "${scratch('opened')}"`, { mode: 0o755 });
  expect(iwt(['view', FILE], withBrowser(scratch('browser'))).status).toBe(0);
  const page = fileURLToPath(readFileSync(scratch('opened'), 'utf8').trim());
  expect(readFileSync(page, 'utf8').includes(CARRIED)).toBe(true);
  expect(statSync(dirname(page)).mode & 0o077).toBe(0);
});

test('without a browser it says where the page is', () => {
  const { status, errors } = iwt(['view'], withBrowser(scratch('none')));
  expect(status).toBe(1);
  expect(existsSync(errors[0].match(/open (\S+) yourself/)[1])).toBe(true);
});

test('it works in a pipe', () => {
  const { status, text, errors } = iwt(['view', '-', '--out', '-'], { input: readFileSync(FILE) });
  expect([status, errors, text.includes(CARRIED)]).toEqual([0, [], true]);
});

test('a file that is too large stays out of the page, with a warning', () => {
  copyFileSync(FILE, scratch('large.iwt'));
  truncateSync(scratch('large.iwt'), 129e6);
  const { status, errors } = iwt(['view', scratch('large.iwt'), '--out', scratch('large.html'), '-q']);
  expect([status, errors]).toEqual([0, [expect.stringContaining('drop the file on the page')]]);
  expect(statSync(scratch('large.html')).size).toBeLessThan(10e6);
});

test('it refuses what is no .iwt file, and replaces nothing unasked', () => {
  writeFileSync(scratch('kept.html'), 'kept');
  const refusal = (file) => iwt(['view', file, '--out', scratch('kept.html')]);
  expect(refusal(fixture('icon.png'))).toMatchObject({
    status: 1,
    errors: [expect.stringContaining('not a .iwt')],
  });
  expect(refusal(FILE)).toMatchObject({ status: 1, errors: [expect.stringContaining('--force')] });
  expect(readFileSync(scratch('kept.html'), 'utf8')).toBe('kept');
});
