// How soon the viewer shows a large file, against decoding all of it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { browserBundle, bundleToText, INLINE } from '../build/web.js';
import { chromiumPath, launchChromium } from '../chromium.js';
import { checkSame, writeMosaic } from './pictures.js';
import { IWT, measure } from './process.js';
import { percent, printTable } from './table.js';

const [WIDTH, HEIGHT] = [6144, 3840];
const WINDOW = { width: 1440, height: 900 };
const ROUNDS = 3;

/** Notes when the page first reaches each state, in seconds from the start of its loading. */
const WATCH_STATES = `
  window.reached = {};
  new MutationObserver(() => (reached[document.body.dataset.state] ??= performance.now() / 1000))
    .observe(document, { subtree: true, attributeFilter: ['data-state'] });`;

const DECODE_ALL = `(async () => {
  const start = performance.now();
  const { samples } = await iwt.decode(document.querySelector('input').files[0]);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, hash: [...new Uint8Array(await crypto.subtle.digest('SHA-256', samples))] };
})()`;

async function timeViewer(browser: Browser, page: string): Promise<{ coarse: number; sharp: number }> {
  const tab = await browser.newPage({ viewport: WINDOW });
  await tab.addInitScript(WATCH_STATES);
  await tab.goto(pathToFileURL(page).href);
  await tab.waitForSelector('body[data-state=sharp]', { timeout: 0 });
  const reached = await tab.evaluate<{ coarse: number; sharp: number }>('reached');
  await tab.close();
  return reached;
}

async function timeLibrary(browser: Browser, coded: string, samples: Uint8Array): Promise<number> {
  const tab = await browser.newPage();
  // Only a page from a file or a secure server may hash.
  await tab.goto(pathToFileURL(join(coded, '..')).href);
  await tab.setContent('<input type="file">');
  await tab.addScriptTag({
    content: await bundleToText('src/index.ts', { ...browserBundle(INLINE), globalName: 'iwt' }),
  });
  await tab.setInputFiles('input', coded);
  const { seconds, hash } = await tab.evaluate<{ seconds: number; hash: number[] }>(DECODE_ALL);
  await tab.close();
  if (!createHash('sha256').update(samples).digest().equals(Buffer.from(hash)))
    throw new Error(`${coded} decodes to other samples in Chromium`);
  return seconds;
}

export async function benchViewer(folder: string): Promise<void> {
  if (!chromiumPath) return console.log('\nThe viewer is not measured: Chromium is not installed.');
  const [source, coded, decoded, page] = ['in.ppm', 'in.iwt', 'out.ppm', 'in.html'].map((name) =>
    join(folder, `viewer-${name}`),
  );
  await writeMosaic(source, WIDTH, HEIGHT);
  measure([...IWT, 'encode', source, coded]);
  measure([...IWT, 'view', coded, '--out', page]);
  const command = measure([...IWT, 'decode', coded, decoded]).seconds;
  await checkSame(source, decoded);
  const browser = await launchChromium();
  try {
    const library = await timeLibrary(browser, coded, readFileSync(source).subarray(-3 * WIDTH * HEIGHT));
    const runs = [];
    while (runs.length < ROUNDS) runs.push(await timeViewer(browser, page));
    const { coarse, sharp } = runs.sort((first, second) => first.coarse - second.coarse)[ROUNDS >> 1];
    const times = {
      'first picture, from the start of loading the page': coarse,
      'sharp picture': sharp,
      'full decode in Chromium': library,
      'full decode by the command': command,
    };
    printTable(
      `The viewer: a ${WIDTH}x${HEIGHT} mosaic at balanced, Chromium ${browser.version()}`,
      ['', 'seconds', 'of the full decode in Chromium'],
      Object.entries(times).map(([name, seconds]) => [name, seconds.toFixed(2), percent(seconds, library)]),
    );
  } finally {
    await browser.close();
  }
}
