import { crc32, deflateSync } from 'node:zlib';
import { allocateSamples, collectImage, samplesPerRow, streamImage } from '../../src/image.js';
import { streamInput } from '../../src/io/input.js';
import { parseImage, parsePages } from '../../src/io/read-image.js';
import { chooseType, pageBytes } from '../../src/io/write-image.js';
import { sequenceOf } from '../../src/page.js';
import { hashNoise } from '../../tools/fixtures/noise.js';

export const bytesOf = (text) => Buffer.from(text, 'latin1');

/** Reads a file's bytes, or a string of them. `warnings` receives what is warned of. */
export async function parse(file, warnings = [], options = {}) {
  const input = streamInput([Buffer.from(typeof file === 'string' ? bytesOf(file) : file)]);
  return collectImage(await parseImage(input, { warn: (line) => warnings.push(line), ...options }));
}

/** The same for a file of any pages. */
export async function parseAll(file, warnings = []) {
  const input = streamInput([Buffer.from(typeof file === 'string' ? bytesOf(file) : file)]);
  const read = [];
  for await (const { info, strips } of (await parsePages(input, { warn: (line) => warnings.push(line) }))
    .pages) {
    const parts = [];
    for await (const strip of strips) parts.push(strip);
    const { buffer } = new Uint8Array(Buffer.concat(parts.map(memoryOf)));
    read.push({ ...info, samples: new parts[0].constructor(buffer) });
  }
  return read;
}

/** Writes an image, or an array of pages. */
export async function serialize(image, type?, warnings = []) {
  const pages = [image].flat();
  const chosen = await chooseType(pages[0], type, pages.slice(1));
  const pieces = [];
  for await (const piece of pageBytes(sequenceOf(...pages.map(streamImage)), chosen, (line) =>
    warnings.push(line),
  ))
    pieces.push(piece);
  return Buffer.concat(pieces);
}

export function noiseImage(info) {
  const full = { width: 19, height: 7, layout: 'rgb', maxValue: 255, ...info };
  const samples = allocateSamples(full.maxValue, samplesPerRow(full) * full.height);
  return { ...full, samples: samples.map((_, i) => Math.floor(hashNoise(i, 0, 0) * (full.maxValue + 1))) };
}

export const memoryOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);

export const blockOf = (image, name) => {
  const block = image.metadata.find((candidate) => candidate.name === name);
  return block && Buffer.from(block.data);
};

// PNG chunks as [type, data] pairs, written without the code under test.

export function splitPng(file) {
  const chunks = [];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    chunks.push([
      file.toString('latin1', at + 4, at + 8),
      file.subarray(at + 8, at + 8 + file.readUInt32BE(at)),
    ]);
  }
  return chunks;
}

export function joinPng(chunks) {
  const parts = chunks.map(([type, data]) => {
    const chunk = Buffer.concat([bytesOf(`size${type}`), Buffer.from(data), bytesOf('tail')]);
    chunk.writeUInt32BE(chunk.length - 12);
    chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
    return chunk;
  });
  return Buffer.concat([bytesOf('\x89PNG\r\n\x1a\n'), ...parts]);
}

export function ihdr(width, height, depth, colorType, interlace = 0) {
  const data = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colorType, 0, 0, interlace]);
  data.writeUInt32BE(width, 0);
  data.writeUInt32BE(height, 4);
  return ['IHDR', data];
}

export const idat = (...bytes) => ['IDAT', deflateSync(Buffer.from(bytes))];
export const IEND = ['IEND', ''];
