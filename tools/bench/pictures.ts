// The large test pictures, and the check that a decoded one is the same.
import { createHash } from 'node:crypto';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { createRaster, paste } from '../../src/codec/raster.js';
import type { Raster } from '../../src/image.js';
import { withInput } from '../../src/io/input.js';
import { parseImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';

const CELL = { width: 768, height: 512, channels: 3, maxValue: 255 };
const KODAK_IMAGES = 24;

async function kodakCell(index: number): Promise<Raster> {
  const picture = sharp(join(corpusFolder, 'kodak', `kodim${String(index + 1).padStart(2, '0')}.png`));
  const upright = (await picture.metadata()).width < CELL.width;
  return {
    ...CELL,
    samples: await picture
      .rotate(upright ? 90 : 0)
      .raw()
      .toBuffer(),
  };
}

/** A PPM of the Kodak images in order, row by row, turned to landscape and repeated as needed. */
export async function writeMosaic(path: string, width: number, height: number): Promise<void> {
  const cells = await Promise.all(Array.from({ length: KODAK_IMAGES }, (_, index) => kodakCell(index)));
  writeFileSync(path, `P6\n${width} ${height}\n255\n`);
  let next = 0;
  for (let y = 0; y < height; y += CELL.height) {
    const strip = createRaster({ ...CELL, width, height: Math.min(CELL.height, height - y) });
    for (let x = 0; x < width; x += CELL.width) paste(strip, cells[next++ % KODAK_IMAGES], x, 0);
    appendFileSync(path, Buffer.from(strip.samples.buffer));
  }
}

async function hashSamples(path: string): Promise<string> {
  const hash = createHash('sha256');
  await withInput(path, async (input) => {
    for await (const strip of (await parseImage(input)).strips) hash.update(strip);
  });
  return hash.digest('hex');
}

export async function checkSame(original: string, decoded: string): Promise<void> {
  if ((await hashSamples(original)) !== (await hashSamples(decoded)))
    throw new Error(`${decoded} differs from ${original}`);
}
