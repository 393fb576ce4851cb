import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { candidates } from '../../src/cli/completion.js';
import { createProgram } from '../../src/cli/program.js';
import { shell } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const program = await createProgram();
const everyCommand = (command) => [command, ...command.commands.flatMap(everyCommand)];

test.each(everyCommand(program).map((command) => [command.name(), command]))(
  'the help of %s has examples, whose flags exist',
  (_, command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const lines =
      help
        .split('\nExamples:\n')[1]
        ?.split('\n')
        .filter((line) => /^ {2}[^#].*/.test(line)) ?? [];
    expect(lines.length).toBeGreaterThanOrEqual(2);
    for (const [call] of lines.join('\n').matchAll(/(?<=\biwt )[^|&>\n)]*/g)) {
      const words = call.trim().split(' ');
      for (const [index, word] of words.entries()) {
        if (/^--[a-z-]+$/.test(word))
          expect(candidates(program, words.slice(0, index + 1)), call).toContain(word);
      }
    }
  },
);

test('a flag has the same short form wherever it stands', () => {
  const shorts = { '--force': '-f', '--quiet': '-q', '--effort': '-e', '--threads': '-T' };
  const options = everyCommand(program).flatMap(({ options }) =>
    options.filter(({ long }) => long in shorts),
  );
  expect(options.map(({ short }) => short)).toEqual(options.map(({ long }) => shorts[long]));
});

test.each([
  ['de', ['decode']],
  ['bank fa', ['factor']],
  ['encode a.png --sk', ['--skip-existing']],
  ['encode -e ', ['fast', 'balanced', 'max']],
  ['decode --format = p', ['png', 'pnm']],
  ['encode --out-dir ', []],
  ['encode pho', []],
])('"%s" completes to %j', (line, expected) =>
  expect(candidates(program, line.split(' '))).toEqual(expected),
);

test.skipIf(process.platform !== 'linux')('bash completes with the script', () => {
  const line =
    'eval "$(iwt completion bash)"; COMP_WORDS=(iwt encode -e m); COMP_CWORD=3; _iwt iwt; echo $COMPREPLY';
  expect(shell(line, scratch())).toMatchObject({ text: 'max\n', errors: [] });
});

test('a global install that cannot build names the command that can', () => {
  const options = { cwd: scratch(), env: { npm_config_global: 'true' }, encoding: 'utf8' };
  const { status, stderr } = spawnSync(process.execPath, [resolve('tools/build/check-tools.js')], options);
  expect([status, stderr]).toEqual([1, expect.stringContaining('npm pack')]);
});
