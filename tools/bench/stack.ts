// A stack of 2 GB and one of a tenth of that: memory, time per sample, and what --page saves.
import { closeSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { npyHeader } from '../../src/io/npy/header.js';
import { hashNoise } from '../fixtures/noise.js';
import { stack } from '../fixtures/pages.js';
import { IWT, measure } from './process.js';
import { percent, printTable } from './table.js';

export const EDGE = 1024;
export const FRAME_BYTES = 2 * EDGE * EDGE;
export const FRAMES = Number(process.env.IWT_STACK_FRAMES ?? 1000);

const iwt = (...args: string[]) => measure([...IWT, ...args, '--force', '--threads', '2']);

/** One scene, with new noise in each frame. */
export function writeFrames(path: string, header: Uint8Array, frames: number, bigEndian = false): void {
  const [{ samples: scene }] = stack(1, EDGE, EDGE);
  const frame = new Uint16Array(scene.length);
  const bytes = Buffer.from(frame.buffer);
  const file = openSync(path, 'w');
  writeSync(file, header);
  for (let index = 0; index < frames; index++) {
    for (let at = 0; at < frame.length; at++) frame[at] = scene[at] + 32 * hashNoise(at, index, 1);
    writeSync(file, bigEndian ? bytes.swap16() : bytes);
  }
  closeSync(file);
}

/** Compares frames of two arrays, which are counted back from the ends of their files. */
function checkFrames(original: string, copy: string, count: number): void {
  const files = [original, copy].map((path) => ({
    file: openSync(path, 'r'),
    end: statSync(path).size,
    bytes: Buffer.alloc(FRAME_BYTES),
  }));
  for (let back = 1; back <= count; back++) {
    for (const { file, end, bytes } of files) readSync(file, bytes, 0, FRAME_BYTES, end - back * FRAME_BYTES);
    if (!files[0].bytes.equals(files[1].bytes)) throw new Error(`${copy} differs from ${original}`);
  }
  for (const { file } of files) closeSync(file);
}

function benchOne(folder: string, effort: string, frames: number): string[] {
  const [array, file, copy] = ['stack.npy', 'stack.iwt', 'copy.npy'].map((name) => join(folder, name));
  const shape = [frames, EDGE, EDGE];
  writeFrames(
    array,
    npyHeader({ kind: 'u', itemBytes: 2, bigEndian: false, fortranOrder: false, shape }),
    frames,
  );
  const encode = iwt('encode', '--effort', effort, array, file);
  const decode = iwt('decode', file, copy);
  checkFrames(array, copy, frames);
  const page = iwt('decode', '--page', `${frames - 1}`, file, copy);
  checkFrames(array, copy, 1);
  for (const path of [array, file, copy]) rmSync(path);
  return [
    `${((frames * FRAME_BYTES) / 1e6).toFixed(0)} MB at ${effort}`,
    ...[encode, decode].flatMap(({ seconds, megabytes }) => [
      ((1e9 * seconds) / (frames * EDGE * EDGE)).toFixed(1),
      megabytes.toFixed(0),
    ]),
    percent(page.seconds, decode.seconds),
  ];
}

export function benchStack(efforts: readonly string[], folder: string): void {
  printTable(
    `Stacks of ${EDGE}x${EDGE} frames of 16 bits, from and to NPY, two threads`,
    ['stack', 'encode ns/sample', 'MB', 'decode ns/sample', 'MB', 'last page against a full decode'],
    efforts.flatMap((effort) =>
      [Math.ceil(FRAMES / 10), FRAMES].map((frames) => benchOne(folder, effort, frames)),
    ),
  );
}
