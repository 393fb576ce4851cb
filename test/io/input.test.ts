import { appendFileSync, linkSync, renameSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Coverage } from '../../src/io/coverage.js';
import { streamInput, withInput } from '../../src/io/input.js';
import { pathFromBytes, systemPath } from '../../src/io/paths.js';
import { parsePages } from '../../src/io/read-image.js';
import { memorySeekable } from '../../src/io/seekable.js';
import { exhaust } from '../../src/io/sequences.js';
import { bytesOf } from '../support/image-files.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

test.each([
  ['held in memory', 3],
  ['spooled to the disk', 66],
])('a pipe %s is read by position, and forwards afterwards', async (_, megabytes) => {
  const input = streamInput(Array.from({ length: megabytes }, (_, index) => Buffer.alloc(2 ** 20, index)));
  await input.peek(5);
  const file = await input.seekable();
  expect([...file.readAt(2 ** 21 - 1, 2), ...file.readAt(file.size - 1, 9)]).toEqual([1, 2, megabytes - 1]);
  expect([await input.skip(2 ** 20), ...(await input.read(1))]).toEqual([2 ** 20, 1]);
  input.close();
});

describe('a source that changes while it is read', () => {
  const whileOpen = (name, change) => {
    const path = scratch(name);
    writeFileSync(path, 'before');
    utimesSync(path, 1000, 1000);
    return withInput(path, async (input) => {
      await setTimeout(15); // The clock of file times is coarse.
      change(path);
      await input.readRest();
      input.checkUnchanged();
    });
  };

  test.each(
    Object.entries({
      grown: (path) => appendFileSync(path, '!'),
      cut: (path) => truncateSync(path, 2),
      'rewritten with its time set back': (path) => {
        writeFileSync(path, 'behind');
        utimesSync(path, 1000, 1000);
      },
      replaced: (path) => {
        writeFileSync(`${path}.new`, 'behind');
        renameSync(`${path}.new`, path);
      },
    }),
  )('is an error when %s', (name, change) =>
    expect(whileOpen(name, change)).rejects.toThrow('changed while'),
  );

  test('fails the reading of its image', async () => {
    writeFileSync(scratch('live.pgm'), 'P5 1 1 255\na');
    const read = withInput(scratch('live.pgm'), async (input) => {
      const sequence = await parsePages(input);
      appendFileSync(scratch('live.pgm'), 'P5 1 1 255\nb');
      await exhaust(sequence);
    });
    await expect(read).rejects.toThrow('changed while');
  });

  test('is not one that only gains a link', () =>
    expect(whileOpen('linked', (path) => linkSync(path, `${path}.2`))).resolves.toBeUndefined());
});

test('coverage finds what no range holds, but for padding', () => {
  const coverage = new Coverage(memorySeekable(bytesOf('headSECRETbody.?ab\0\0\0\0tailEND')));
  for (const [start, length] of [
    [22, 4],
    [10, 5],
    [0, 4],
    [11, 2],
    [16, 2],
  ])
    coverage.carry(start, length);
  const warnings = [];
  coverage.warnOfGaps((line) => warnings.push(line));
  expect(warnings).toEqual(['9 bytes in 2 places from offset 4 on are not kept']);
});

test.each(['caf\xe9', 'caf\xc3\xa9', '\xf0\x9f\x92\x80\x80\xff', '\xed\xb2\x80', '\xe2\x82'])(
  'the name %j keeps its bytes',
  (name) => expect(Buffer.from(systemPath(pathFromBytes(bytesOf(name))))).toEqual(bytesOf(name)),
);
