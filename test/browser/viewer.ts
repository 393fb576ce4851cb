// The page that `iwt view` writes, driven as a person would.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { pagePieces } from '../../src/cli/view/page.js';
import { encode } from '../../src/index.js';
import { pack } from '../../src/node.js';
import { iwt } from '../support/cli.js';
import { imageOf, sectionsOf } from '../support/codec.js';
import { scratchFolder } from '../support/programs.js';

const FAST = { effort: 'fast', bank: 'adaptive' };

/** Each pixel tells where it is. */
const atlas = (width, height) =>
  imageOf(
    width,
    height,
    'rgb',
    255,
    (x, y, channel) => [x % 256, y % 256, 16 * (x >> 8) + (y >> 8)][channel],
  );
const flat = (value) => imageOf(40, 30, 'gray', 255, () => value);
const exifOf = (orientation) => ({
  name: 'exif',
  data: Buffer.from(`4d4d002a0000000800010112000300000001000${orientation}000000000000`, 'hex'),
});

const settled = async (tab) => {
  await tab.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
  await tab.waitForSelector('body[data-state=sharp]');
};
const press = async (tab, ...keys) => {
  for (const key of keys) await tab.keyboard.press(key);
  await settled(tab);
};
const text = (tab, id) => tab.textContent(`#${id}`);

/** Of the stage, so far from its middle. */
const colorAt = (tab, x = 0, y = 0) =>
  tab.$eval(
    '#stage',
    (stage, [x, y]) => [
      ...stage.getContext('2d').getImageData(stage.width / 2 + x, stage.height / 2 + y, 1, 1).data,
    ],
    [x, y],
  );

async function point(tab, x = 0, y = 0) {
  const box = await tab.locator('#stage').boundingBox();
  await tab.mouse.move(box.x + box.width / 2 + x, box.y + box.height / 2 + y);
  await settled(tab);
  return (await text(tab, 'value')).replace(/ +/g, ' ');
}

/** `padding` makes the file so much longer. */
const drop = (tab, name, bytes, padding = 0) =>
  tab.evaluate(
    ([name, bytes, padding]) => {
      const dataTransfer = new DataTransfer();
      const megabyte = new Blob([new Uint8Array(1e6)]);
      dataTransfer.items.add(new File([bytes, ...Array(padding / 1e6).fill(megabyte)], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [name, Uint8Array.from(bytes), padding],
  );

async function save(tab) {
  const [download] = await Promise.all([tab.waitForEvent('download'), tab.keyboard.press('s')]);
  return { name: download.suggestedFilename(), ...PNG.sync.read(readFileSync(await download.path())) };
}

export function viewerTests(newTab) {
  const scratch = scratchFolder();

  async function openPage() {
    const tab = await newTab();
    await tab.addInitScript(() => {
      window.states = new Set();
      window.tasks = [];
      new MutationObserver(() => states.add(document.body.dataset.state)).observe(document, {
        subtree: true,
        attributeFilter: ['data-state'],
      });
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (order, moved) {
        if (order.task) tasks.push({ ...order.task.area, reduce: order.task.reduce });
        postMessage.call(this, order, moved);
      };
    });
    const url = pathToFileURL(scratch('page.html')).href;
    tab.requested = [];
    tab.on(
      'request',
      (request) =>
        /^(blob|data):/.test(request.url()) || request.url() === url || tab.requested.push(request.url()),
    );
    await tab.goto(url);
    return tab;
  }

  async function view(bytes, name = 'a.iwt') {
    writeFileSync(scratch('page.html'), Buffer.concat([...pagePieces({ name, bytes })]));
    const tab = await openPage();
    if (bytes) await settled(tab);
    return tab;
  }

  test('it shows a coarse picture first, then zooms and pans to exact values, decoding only what is in view', async () => {
    const tab = await view(await encode(atlas(3072, 1024), { ...FAST, tile: 512 }));
    expect(await tab.evaluate(() => [...states])).toEqual(expect.arrayContaining(['coarse', 'sharp']));
    expect(await tab.evaluate(() => [...new Set(tasks.splice(0).map(({ reduce }) => reduce))])).toEqual([
      3, 1,
    ]);
    expect(await point(tab)).toMatch(/^x 153\d, y 51\d R ≈/);

    await press(tab, '1', '+', '+');
    expect(await text(tab, 'zoom')).toBe('400%');
    expect(await point(tab, 42, 22)).toBe('x 1546, y 517 R: 10 G: 5 B: 98');
    expect(await colorAt(tab, 42, 22)).toEqual([10, 5, 98, 255]);
    const decoded = await tab.evaluate(() => tasks.filter(({ reduce }) => reduce === 0).map(({ x }) => x));
    expect(new Set(decoded)).toEqual(new Set([1024, 1536]));

    await tab.mouse.down();
    await point(tab, -38, 22);
    await tab.mouse.up();
    expect(await point(tab, 42, 22)).toMatch(/^x 1566, y 517/);
    await tab.mouse.wheel(0, -400);
    await expect.poll(() => text(tab, 'zoom'), { timeout: 20_000 }).toBe('800%');
    expect(await point(tab, 42, 22)).toMatch(/^x 1566, y 517/);

    await press(tab, 'Shift+ArrowRight');
    const x = Number((await text(tab, 'value')).match(/^x (\d+)/)[1]);
    await press(tab, 'Shift+ArrowRight');
    expect(await text(tab, 'value')).toMatch(`x ${x + 1},`);
    expect(tab.requested).toEqual([]);
  });

  test('fine stripes come out grey when it is zoomed out', async () => {
    const tab = await view(
      await encode(
        imageOf(2600, 64, 'gray', 255, (x) => (x & 2 ? 255 : 0)),
        FAST,
      ),
    );
    for (const x of [-50, 0, 33]) expect(Math.abs((await colorAt(tab, x))[0] - 128)).toBeLessThan(12);
  });

  test('it turns pages, and decodes a run of them once', async () => {
    const tab = await view(await encode([flat(10), flat(20), flat(30), atlas(20, 20)], FAST));
    expect(await colorAt(tab)).toEqual([10, 10, 10, 255]);
    await press(tab, 'PageDown');
    expect(await colorAt(tab)).toEqual([20, 20, 20, 255]);
    await tab.click('#next');
    expect(await point(tab)).toMatch(/Value: 30$/);
    expect(await tab.evaluate(() => tasks.length)).toBe(1);
    expect(await save(tab)).toMatchObject({ name: 'a-2.png', width: 40, data: { 0: 30 } });
    await press(tab, 'End');
    expect(await text(tab, 'summary')).toBe('20 × 20 · RGB, 8-bit');
  });

  test('it has a choice of bands, and stretches floats around a mark for missing data', async () => {
    const samples = Float32Array.from({ length: 40 * 30 * 5 }, (_, at) =>
      at < 500 ? -9999 : (at % 5) + ((at / 5) % 40 < 20 ? 0.1 : 0.35),
    );
    const page = {
      width: 40,
      height: 30,
      layout: 'gray',
      extraChannels: 4,
      float: 32,
      maxValue: Infinity,
      samples,
    };
    const tab = await view(await encode(page, FAST));
    await press(tab, ']');
    expect(await point(tab, 20)).toMatch('Band 0: 0.35 Band 1: 1.35 Band 2: 2.35');
    expect([await tab.inputValue('#low'), await tab.inputValue('#high')]).toEqual(['1.1', '1.35']);
    expect([(await colorAt(tab, -20))[0], (await colorAt(tab, 20))[0]]).toEqual([0, 255]);

    await tab.selectOption('#mode', 'three');
    for (const [place, band] of [4, 2, 0].entries())
      await tab.locator('#bands select').nth(place).selectOption({ index: band });
    for (const [id, value] of Object.entries({ low: '0', high: '5.1' })) await tab.fill(`#${id}`, value);
    await press(tab, 'Enter');
    expect(await colorAt(tab, -20)).toEqual([205, 105, 5, 255]);
  });

  test('it shows each orientation as sharp turns it, and saves it so', async () => {
    const image = atlas(6, 4);
    const orientations = [1, 2, 3, 4, 5, 6, 7, 8];
    const tab = await view(
      await encode(
        orientations.map((value) => ({ ...image, metadata: [exifOf(value)] })),
        FAST,
      ),
    );
    for (const orientation of orientations) {
      const raw = { width: 6, height: 4, channels: 3 };
      const tagged = await sharp(image.samples, { raw }).withMetadata({ orientation }).png().toBuffer();
      const { data, info } = await sharp(tagged, { ignoreIcc: true })
        .rotate()
        .ensureAlpha()
        .raw()
        .toBuffer({ resolveWithObject: true });
      if (orientation === 7) expect(await save(tab)).toMatchObject({ width: info.width, data });
      expect(await colorAt(tab, 4 - 4 * info.width, 4 - 4 * info.height)).toEqual([...data.subarray(0, 4)]);
      await press(tab, 'PageDown');
    }
  });

  test('names and metadata are plain text', async () => {
    const markup = '</script><!--<b id="made">$&</b>';
    const metadata = [
      { name: '<i id=made>', data: Buffer.from(markup) },
      { name: 'comment', data: Buffer.from(markup) },
    ];
    const tab = await view(await encode({ ...flat(1), metadata }), markup);
    expect(await text(tab, 'name')).toBe(markup);
    await tab.click('#blocks summary >> text=comment');
    await tab.waitForSelector('#blocks pre:not(:empty)');
    expect(await text(tab, 'blocks')).toBe(`<i id=made>32 Bcomment32 B${markup}`);
    expect(await tab.locator('#made').count()).toBe(0);
  });

  test('without a file it takes dropped ones of any size, and refuses what is none', async () => {
    const tab = await view(undefined, 'huge.iwt');
    expect(await text(tab, 'hint')).toMatch('huge.iwt is too large');
    await drop(tab, 'long.iwt', await encode(flat(77)), 300e6);
    await settled(tab);
    expect(await colorAt(tab)).toEqual([77, 77, 77, 255]);
    await drop(tab, 'notes.txt', Buffer.from('some notes'));
    await tab.waitForSelector('#notice');
    expect(await text(tab, 'notice')).toBe('notes.txt: this is not a .iwt file');
    expect(await text(tab, 'name')).toBe('long.iwt');
    await tab.setInputFiles('#picker', {
      name: 'b.iwt',
      mimeType: '',
      buffer: Buffer.from(await encode(flat(5))),
    });
    await expect.poll(() => colorAt(tab), { timeout: 20_000 }).toEqual([5, 5, 5, 255]);
    expect(await tab.isVisible('#notice')).toBe(false);
  });

  test('a damaged file shows what survives, and says so', async () => {
    const file = await encode(atlas(256, 128), { ...FAST, tile: 128 });
    const second = sectionsOf(file).findLast(({ type }) => type === 'T');
    const tab = await view(file.subarray(0, second.start));
    expect(await text(tab, 'notice')).toMatch('damaged');
    expect(await text(tab, 'losses')).toMatch(/tile 1 .* left blank/);
    expect(await point(tab, -19, 1)).toBe('x 118, y 64 R: 118 G: 64 B: 0');
    expect(await colorAt(tab, 20)).toEqual([0, 0, 0, 255]);
  });

  test('damage is told even where the view does not reach it', async () => {
    const file = await encode(atlas(2600, 64), { ...FAST, levels: 3 });
    file[file.length - 6] ^= 1;
    const tab = await view(file);
    await tab.waitForSelector('#notice');
    expect(await text(tab, 'losses')).toBe('the wavelet level section fails its checksum');
  });

  test('the command writes a page that shows a packed file, even if its source was kept as it is', async () => {
    const raw = { width: 200, height: 200, channels: 3 };
    await sharp(atlas(200, 200).samples, { raw }).tiff({ compression: 'none' }).toFile(scratch('a.tif'));
    await sharp(atlas(200, 200).samples, { raw }).webp({ lossless: true }).toFile(scratch('a.webp'));
    for (const name of ['a.tif', 'a.webp']) {
      await pack(scratch(name), scratch(`${name}.iwt`), { effort: 'fast' });
      expect(iwt(['view', scratch(`${name}.iwt`), '--out', scratch('page.html'), '--force']).status).toBe(0);
      expect(await point(await openPage(), 1, 1)).toBe('x 100, y 100 R: 100 G: 100 B: 0');
    }
  });
}
