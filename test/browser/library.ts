// The built package, as an application would take it: from node_modules, on a server that sets no special header.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { decode, decodePages } from '../../src/index.js';
import { hashImage } from '../../tools/fixtures/hash-image.js';
import { landscape } from '../../tools/fixtures/images.js';
import { expectSameImage } from '../support/codec.js';
import { scratchFolder } from '../support/programs.js';

const GOLDEN = '/node_modules/iwt/fixtures/golden';
const HASHES = JSON.parse(readFileSync('fixtures/golden/hashes.json', 'utf8'));
const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

const pageOf = (script) => `<!doctype html><script type="module" src="${script}"></script>`;

const appOf = (module) => `
  import * as iwt from '${module}';
  window.iwt = iwt;
  window.load = async (url) => (await fetch(url)).blob();
`;

async function buildApps(site) {
  mkdirSync(site('node_modules'));
  symlinkSync(resolve('.'), site('node_modules/iwt'));
  writeFileSync(site('app.js'), appOf('iwt'));
  writeFileSync(site('plain.js'), appOf('./node_modules/iwt/dist/web/index.js'));
  writeFileSync(site('index.html'), pageOf('./app.js'));
  writeFileSync(site('plain.html'), pageOf('plain.js'));
  writeFileSync(site('esbuild.html'), pageOf('esbuild/app.js'));
  writeFileSync(site('one-file.html'), pageOf('one-file.js'));
  const common = { entryPoints: [site('app.js')], bundle: true };
  await esbuild.build({ ...common, outdir: site('esbuild'), format: 'esm', splitting: true });
  await esbuild.build({ ...common, outfile: site('one-file.js') });
  await vite.build({ root: site(), base: './', logLevel: 'error', build: { outDir: 'vite' } });
}

async function allPages(file) {
  const pages = [];
  try {
    for await (const page of decodePages(file)) pages.push(page);
  } catch ({ code }) {
    return code;
  }
  return pages;
}

const digest = (pages) =>
  Array.isArray(pages)
    ? pages.map((page) =>
        hashImage({
          ...page,
          samples: new Uint8Array(page.samples.buffer, page.samples.byteOffset, page.samples.byteLength),
        }),
      )
    : pages;

export function libraryTests(newTab) {
  const site = scratchFolder();
  const requests = [];
  const server = createServer(async ({ url }, response) => {
    requests.push(url);
    const body = await readFile(site(decodeURIComponent(url))).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { 'content-type': TYPES[extname(url)] ?? '' }).end(body);
  });
  beforeAll(async () => {
    await buildApps(site);
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  });
  afterAll(() => server.close());

  async function openApp(path) {
    const tab = await newTab();
    requests.length = 0;
    await tab.goto(`http://127.0.0.1:${server.address().port}/${path}`);
    return tab;
  }
  const decodeIn = (tab, name) =>
    tab.evaluate(async (url) => iwt.decode(await load(url)), `${GOLDEN}/${name}`);
  const assetsLoaded = () => requests.flatMap((url) => url.match(/[\w-]+-(bin|wasm)/)?.[0] ?? []).sort();

  test.each(['plain.html', 'esbuild.html', 'vite/index.html'])(
    '%s loads only what a file needs',
    async (path) => {
      const tab = await openApp(path);
      expect(await tab.evaluate(() => crossOriginIsolated)).toBe(false);
      expect(assetsLoaded()).toEqual([]);
      expect(hashImage(await decodeIn(tab, 'balanced-rgb.iwt'))).toBe(HASHES['balanced-rgb.iwt']);
      expect(assetsLoaded()).toEqual(['balanced-1-bin', 'subbands-wasm']);
    },
  );

  test('every released golden file decodes to its hash', async () => {
    const tab = await openApp('one-file.html');
    const names = Object.keys(HASHES);
    const images = await Promise.all(names.map(async (name) => [name, hashImage(await decodeIn(tab, name))]));
    expect(Object.fromEntries(images)).toEqual(HASHES);
  });

  test('every later golden file decodes as it does in Node', async () => {
    const tab = await openApp('vite/index.html');
    const paths = readdirSync('fixtures/golden-2', { recursive: true }).filter((path) =>
      path.endsWith('.iwt'),
    );
    expect(paths.length).toBeGreaterThan(0);
    for (const path of paths) {
      const pages = await tab.evaluate(
        async (url) => Array.fromAsync(iwt.decodePages(await load(url))).catch(({ code }) => code),
        `${GOLDEN}-2/${path}`,
      );
      expect(digest(pages), path).toEqual(digest(await allPages(readFileSync(`fixtures/golden-2/${path}`))));
    }
  });

  test('what it encodes, Node decodes', async () => {
    const image = { ...landscape(96, 64), metadata: [{ name: 'note', data: new Uint8Array(99) }] };
    const file = await (await openApp('plain.html')).evaluate((image) => iwt.encode(image), image);
    expectSameImage(await decode(file), image);
  });

  test("the manual's example shows a preview", async () => {
    const [, example] = readFileSync('docs/browser.md', 'utf8').match(/```js\r?\n(.*?)```/s);
    writeFileSync(site('example.js'), example.replace("'iwt'", "'./node_modules/iwt/dist/web/index.js'"));
    const size = await (await openApp('plain.html')).evaluate(`(async () => {
      const canvas = document.createElement('canvas');
      await (await import('/example.js')).showPreview(await load('${GOLDEN}/fast-long-levels.iwt'), canvas);
      return [canvas.width, canvas.height];
    })()`);
    expect(Math.max(...size)).toBe(800);
  });

  test('it runs no kernel on the page, stops at a signal, and draws on a canvas', async () => {
    const outcome = await (await openApp('plain.html')).evaluate(async (golden) => {
      window.WebAssembly = undefined;
      const large = await load(`${golden}/max-long-levels.iwt`);
      const stopped = await iwt.decode(large, { signal: AbortSignal.timeout(30) }).catch(({ name }) => name);
      const image = await iwt.decode(await load(`${golden}/fast-rgb.iwt`));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.putImageData(iwt.toImageData(image), 0, 0);
      return {
        stopped,
        drawn: [...context.getImageData(0, 0, 1, 1).data],
        first: [...image.samples.subarray(0, 3)],
      };
    }, GOLDEN);
    expect(outcome).toMatchObject({ stopped: 'TimeoutError', drawn: [...outcome.first, 255] });
  });
}
