import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { build } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encode, readInfo } from '../../src/index.js';
import { host as browser } from '../../src/platform/browser.js';
import { host as node } from '../../src/platform/node.js';
import { landscape } from '../../tools/fixtures/images.js';
import { fixture, shell } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const GOLDEN = 'fixtures/golden/fast-rgb.iwt';
const scratch = scratchFolder();

test('the hosts agree on checksums, and inflate what each other deflates', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ max: 5, maxLength: 30000, size: 'max' }),
      fc.nat(2 ** 32 - 1),
      (bytes, seed) => {
        expect(browser.crc32(bytes, seed)).toBe(node.crc32(bytes, seed));
        expect(node.equalBytes(browser.inflate(node.deflate(bytes), bytes.length + 1), bytes)).toBe(true);
        expect(browser.equalBytes(node.inflate(browser.deflate(bytes, 9), bytes.length + 1), bytes)).toBe(
          true,
        );
      },
    ),
    { numRuns: 20, examples: [[new Uint8Array(), 7]] },
  );
});

test.each(Object.entries({ node, browser }))(
  '%s tells a stream that is too long from a broken one',
  (_, host) => {
    const stream = node.deflate(new Uint8Array(1000));
    expect(host.inflate(stream, 1000)).toHaveLength(1000);
    expect(() => host.inflate(stream, 999)).toThrow(RangeError);
    for (const broken of [stream.subarray(0, -2), new Uint8Array(), Uint8Array.of(7)])
      expect(() => host.inflate(broken, 1000)).toThrow(expect.not.objectContaining({ name: 'RangeError' }));
  },
);

test('engines admits no Node that lacks zlib.crc32', () => {
  const { engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(engines.node).toBe('^20.15.0 || >=22.2.0');
});

test('the linter refuses an import that points up, and Node in the core', () => {
  const offences = {
    'src/entropy/a.ts': "import '../container/tile.js';",
    'src/container/a.ts': "import '../entropy/progress.js';",
    'src/wavelet/a.ts': "export const a = await import('../color/gst.js');",
    'src/codec/threads/a.ts': "export type { Input } from '../../io/input.js';",
    'src/codec/a.ts': "import 'node:fs';",
    'src/viewer/a.ts': 'export const a = Buffer.alloc(1);',
  };
  const files = { ...offences, 'src/codec/b.ts': "import '../container/tile.js';" };
  for (const path of ['biome.json', '.gitignore', 'tools/import-rules.jsonc'])
    files[path] = readFileSync(path);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(scratch('lint', path)), { recursive: true });
    writeFileSync(scratch('lint', path), text);
  }
  const biome = [resolve('node_modules/@biomejs/biome/bin/biome'), 'lint', '--reporter=github', 'src'];
  const { status, stdout } = spawnSync(process.execPath, biome, { cwd: scratch('lint'), encoding: 'utf8' });
  expect(status).toBe(1);
  const refused = [...stdout.matchAll(/^::error .*?file=.*?(src\/[^,]*)/gm)].map(([, path]) => path);
  expect(refused.sort()).toEqual(Object.keys(offences).sort());
});

const PROGRAM = `
  import { readFileSync } from 'node:fs';
  import { decode, encode } from 'iwt';
  const file = readFileSync(process.argv[2]);
  decode(file).then(encode).then((again) => console.log(file.equals(again)));
`;

async function bundledProgram(format) {
  const outfile = scratch(`program.${format === 'esm' ? 'mjs' : 'cjs'}`);
  const stdin = { contents: PROGRAM, resolveDir: '.' };
  await build({ stdin, outfile, format, bundle: true, platform: 'node', logLevel: 'error' });
  writeFileSync(scratch('a.iwt'), await encode(landscape(96, 64)));
  return outfile;
}

test.each(['esm', 'cjs'])('a program runs as one %s file that esbuild has bundled', async (format) => {
  const program = await bundledProgram(format);
  expect(execFileSync(process.execPath, [program, 'a.iwt'], { cwd: scratch(), encoding: 'utf8' })).toBe(
    'true\n',
  );
});

test('a bundled program packs and unpacks a PNG', async () => {
  const contents = `
    import { pack, unpack } from 'iwt/node';
    await pack(process.argv[2], 'packed.iwt', { effort: 'fast' });
    await unpack('packed.iwt', 'unpacked.png');
  `;
  const outfile = scratch('packer/main.mjs');
  const options = { format: 'esm', bundle: true, platform: 'node', external: ['sharp', '@napi-rs/lzma'] };
  await build({ ...options, stdin: { contents, resolveDir: '.' }, outfile });
  symlinkSync(resolve('node_modules'), scratch('packer/node_modules'));
  execFileSync(process.execPath, [outfile, fixture('scan.png')], { cwd: scratch() });
  expect(await readInfo(readFileSync(scratch('packed.iwt')))).toMatchObject({ pages: 1 });
  expect(readFileSync(scratch('unpacked.png')).equals(readFileSync(fixture('scan.png')))).toBe(true);
});

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  const limited = (line) => shell(`ulimit -v 8388608; ${line}`, scratch());

  test('the command writes the same file, with several workers', () => {
    const encoding = `iwt encode "${fixture('scan.png')}" - --quiet --threads 2 --tile 64`;
    const { status, stdout, errors } = limited(`${encoding} --verify`);
    expect({ status, errors }).toEqual({ status: 0, errors: [] });
    expect(stdout.equals(shell(encoding).stdout)).toBe(true);
  });

  test('a reader that runs WebAssembly on the main thread works', () => {
    const { status, errors } = limited(
      `iwt encode "${resolve('fixtures/tiff/lerc.tif')}" lerc.iwt -q -e fast`,
    );
    expect({ status, errors }).toEqual({ status: 0, errors: [] });
  });

  test('the command gets its arguments, descriptors and status across its second start', () => {
    const name = `$'caf\\xe9.iwt'`;
    const { status, text, errors } = limited(
      `cp "${resolve(GOLDEN)}" ${name}; iwt info ${name} /dev/fd/3 gone.iwt 3<${name}`,
    );
    expect([status, text.match(/wavelet/g).length, errors.length]).toEqual([1, 2, 1]);
  });

  test('the library works, even in a bundle', async () => {
    expect(limited(`"$NODE" "${await bundledProgram('cjs')}" a.iwt`)).toMatchObject({
      status: 0,
      text: 'true\n',
    });
  });
});
