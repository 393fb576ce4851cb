import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readImage } from '../../src/io/read-image.js';
import { fixture, iwt } from '../support/cli.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { readFixture } from '../support/lab.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const bank = (args, input?) => iwt(['bank', ...args], { input });
const NINE_SEVEN_TAPS = 'fixtures/banks/cdf-9-7.json';

test('list gives each name and whether it encodes', () => {
  const banks = JSON.parse(bank(['list', '--json']).text);
  expect(banks).toContainEqual(expect.objectContaining({ name: '5/3', encodable: true }));
  expect(banks).toContainEqual(expect.objectContaining({ name: 'undecimated', encodable: false }));
});

describe('show', () => {
  test.each([
    ['steps', 's[n] += bfloor((d[n-1] + d[n]) / 4)'],
    ['matrix', '(-z^-1 + 6 - z) / 8'],
    ['filters', 'x[2n-2 .. 2n+2]  [-1, 2, 6, 2, -1] / 8'],
  ])('writes 5/3 as %s', (form, line) => {
    expect(bank(['show', 'CDF53', '--as', form]).text).toContain(line);
  });

  test('gives filters that factor turns back into the steps', () => {
    const filters = bank(['show', '13/7-C', '--as', 'filters', '--json']).text;
    expect(bank(['factor', '-'], filters).text).toBe(bank(['show', '13/7-C', '--json']).text);
  });
});

describe('check', () => {
  test('reads a design from a pipe', () => {
    const { status, text } = bank(
      ['check', '-'],
      bank(['design', '--moments', '4,2', '--alpha', '-3/2']).text,
    );
    expect(status).toBe(0);
    expect(text).toMatch(/vanishing moments +analysis 4, synthesis 2\n/);
  });

  test.each([
    ['5\n', /^iwt: standard input: the JSON must be an object, not 5$/],
    ['{"low": [\n  NaN\n]}', /^iwt: standard input: not JSON: [^\\]*$/],
  ])('refuses the piped text %j in one plain line', (text, message) => {
    expect(bank(['check', '-'], text)).toMatchObject({ status: 1, errors: [expect.stringMatching(message)] });
  });

  test('gives a line for each of several banks, or a list', () => {
    const { text } = bank(['check', '5/3,(4,2)', 'db4', NINE_SEVEN_TAPS]);
    expect(text).toMatch(
      /^bank .*\n5\/3 .* 0\.000 1\.000 .*\ninterp-4-2 .*\ndb4 .*\n9\/7 from taps +yes +16 /,
    );
    expect(JSON.parse(bank(['check', '5/3', 'S', '--json']).text).map(({ name }) => name)).toEqual([
      '5/3',
      'S',
    ]);
  });

  test('fails on taps that do not reconstruct', () => {
    const { status, text } = bank(['check', '-', '--json'], '{"low": [1, 2, 1], "high": [1, -2, 1]}');
    expect([status, JSON.parse(text).reconstructs]).toEqual([1, false]);
  });
});

test('plot draws eight curves, keeps a name inert and replaces no file unasked', () => {
  const taps = JSON.stringify({ ...readFixture('cdf-9-7'), name: '<script>' });
  expect(bank(['plot', '-', scratch('plot.svg')], taps).status).toBe(0);
  const svg = readFileSync(scratch('plot.svg'), 'utf8');
  expect(svg.match(/<polyline/g)).toHaveLength(8);
  expect(svg).not.toMatch(/<script|NaN/);
  expect(bank(['plot', 'S', scratch('plot.svg')]).status).toBe(1);
});

test.each([
  [['show', 'red-black', '--as', 'matrix'], 1, /no one pair of filters/],
  [['show', '53v2', '--json'], 1, /rounds in two dimensions/],
  [['plot', 'undecimated', '-'], 1, /no filter bank that a file can use/],
  [['check', 'nonesuch'], 2, /unknown bank "nonesuch"/],
  [['design', '--moments', '4,2', '--alpha', '1/0'], 2, /a number or a fraction/],
])('%j is refused in one line', (args, expected, message) => {
  const { status, text, errors } = bank(args);
  expect({ status, text, errors }).toEqual({
    status: expected,
    text: '',
    errors: [expect.stringMatching(message)],
  });
});

describe('factor', () => {
  test('names the file whose taps do not reconstruct, and writes nothing', () => {
    writeFileSync(scratch('bad.json'), '{"low": [1, 2, 1]}');
    const { status, errors } = bank(['factor', scratch('bad.json'), scratch('none.json')]);
    expect([status, existsSync(scratch('none.json'))]).toEqual([1, false]);
    expect(errors).toEqual([expect.stringMatching(/bad\.json: these taps allow no perfect reconstruction/)]);
  });

  test('ranks by the size that encode then gives', () => {
    const image = fixture('landscape.png');
    const args = ['factor', 'fixtures/banks/daubechies-4.json', scratch('best.json'), '--all', '--json'];
    const rates = JSON.parse(bank([...args, '--image', image]).text).flatMap(({ bpp }) => bpp ?? []);
    expect(rates.length).toBeGreaterThan(1);
    expect(rates).toEqual(rates.toSorted((a, b) => a - b));
    const file = iwt([
      'encode',
      image,
      '-',
      '--effort',
      'fast',
      '--strip',
      '--bank',
      scratch('best.json'),
    ]).stdout;
    const [{ width, height }] = [JSON.parse(iwt(['info', '-', '--json'], { input: file }).text)].flat();
    expect(rates[0]).toBe((8 * file.length) / (width * height));
  });

  test.skipIf(!hasCorpus)("the 9/7's taps become a bank that codes a Kodak image exactly", async () => {
    const { errors } = bank(['factor', NINE_SEVEN_TAPS, scratch('steps.json')]);
    expect(errors.join('\n')).toMatch(
      /-1\.586134342\*.*-0\.052980118.*0\.88291107.*0\.44350685.*low 1\.14960439.*residual/s,
    );
    const photograph = corpusPath('kodak', 'kodim07.png');
    const file = iwt(['encode', photograph, '-', '--effort', 'fast', '--bank', scratch('steps.json')]).stdout;
    expect(iwt(['info', '-'], { input: file }).text).toContain('9/7 from taps');
    const { samples } = await readImage(photograph);
    expect(
      iwt(['decode', '-', '-', '--format', 'pnm'], { input: file })
        .stdout.subarray(-samples.length)
        .equals(samples),
    ).toBe(true);
  });
});
