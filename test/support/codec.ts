import { expect } from 'vitest';
import { ByteWriter } from '../../src/base/bytes.js';
import { wordsOf } from '../../src/codec/raster.js';
import { frameSection, SIGNATURE, unframeSection } from '../../src/container/sections.js';
import { allocateSamples, CHANNEL_COUNTS } from '../../src/image.js';
import { decode, decodePages, encode, readInfo } from '../../src/index.js';
import { hashNoise } from '../../tools/fixtures/noise.js';

export const EFFORTS = ['fast', 'balanced', 'max'];

/** An image whose sample is `sample(x, y, channel)`. */
export function imageOf(width, height, layout, maxValue, sample) {
  const channels = CHANNEL_COUNTS[layout];
  const samples = allocateSamples(maxValue, width * height * channels).map((_, index) => {
    const pixel = Math.floor(index / channels);
    return sample(pixel % width, Math.floor(pixel / width), index % channels);
  });
  return { width, height, layout, maxValue, samples };
}

export const noiseOf = (width, height, layout, maxValue, seed = 1) =>
  imageOf(width, height, layout, maxValue, (x, y, channel) =>
    Math.floor(hashNoise(x, y, 8 * seed + channel) * (maxValue + 1)),
  );

export function cropOf(image, { x, y, width, height }, step = 1) {
  const channels = CHANNEL_COUNTS[image.layout];
  const sample = (column, row, channel) =>
    image.samples[((y + row) * step * image.width + (x + column) * step) * channels + channel];
  return { ...image, ...imageOf(width, height, image.layout, image.maxValue, sample) };
}

/** Reports the first differing sample, not a diff of millions. */
export function expectSameImage({ samples, ...info }, { samples: expectedSamples, ...expectedInfo }) {
  expect(info).toEqual(expectedInfo);
  expect(samples.length).toBe(expectedSamples.length);
  expect(samples.findIndex((sample, index) => sample !== expectedSamples[index])).toBe(-1);
}

/** The file, once it has decoded to the image. */
export async function roundTrip(image, options?) {
  const file = await encode(image, options);
  expectSameImage(await decode(file), image);
  return file;
}

export function sectionsOf(file) {
  const sections = [];
  for (let start = SIGNATURE.length; start < file.length; start += sections.at(-1).length) {
    sections.push({ ...unframeSection(file.subarray(start)), start });
  }
  return sections;
}

/** A file of these sections, each with a sound CRC. */
export const fileOf = (sections) =>
  Buffer.concat([
    SIGNATURE,
    ...sections.map(({ type, payload }) => frameSection(type, new ByteWriter().bytes(payload))),
  ]);

export async function pagesOf(file, options?) {
  const pages = [];
  for await (const page of decodePages(file, options)) pages.push(page);
  return pages;
}

/** Compares words, since NaNs are unequal and -0 equals 0. */
export function expectSamePages(pages, expected) {
  expect(pages.length).toBe(expected.length);
  for (const [index, page] of pages.entries()) {
    expect(page.samples.constructor).toBe(expected[index].samples.constructor);
    expectSameImage(...[page, expected[index]].map((one) => ({ ...one, samples: wordsOf(one.samples) })));
  }
}

/** The file, once it has decoded to the pages. */
export async function roundTripPages(pages, options = {}) {
  const file = await encode(pages, { effort: 'fast', ...options });
  expectSamePages(await pagesOf(file), pages);
  return file;
}

/** How the file was coded, in words. */
export const notesOn = async (file) => (await readInfo(file)).codings.flatMap(({ reductions }) => reductions);
