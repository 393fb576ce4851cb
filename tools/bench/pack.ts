// Packing: scientific files against the best other codec, what a PNG's recipe adds, and memory for 2 GB.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { corpusFolder } from '../corpus.js';
import { fitsUnit } from '../fixtures/pack/science.js';
import { TiffBuilder } from '../fixtures/tiff.js';
import { IWT, measure, measureInTurn } from './process.js';
import { benchScience } from './science.js';
import { EDGE, FRAME_BYTES, FRAMES, writeFrames } from './stack.js';
import { percent, printTable } from './table.js';

const PHOTOGRAPHS: readonly [name: string, folder: string, pattern: RegExp][] = [
  ['Kodak', 'kodak', /./],
  ['CLIC, written by zlib', 'train', /^clic/],
  ['GB82, written by an optimiser', 'train', /^gb82/],
];

const iwt = (...args: string[]): string[] => [...IWT, ...args, '--force', '--quiet', '--threads', '2'];

const totalBytes = (paths: readonly string[]): number =>
  paths.reduce((sum, path) => sum + statSync(path).size, 0);

const listFolder = (folder: string, pattern = /./): string[] =>
  readdirSync(folder).flatMap((name) => (pattern.test(name) ? [join(folder, name)] : []));

/** The bytes of the PNGs, the bytes that packing adds, the seconds of `encode`, and the seconds that packing adds. */
function measureSet(pngs: readonly string[], effort: string, folder: string): number[] {
  const outputs = ['encode', 'pack'].map((command) => join(folder, command));
  const commands = ['encode', 'pack'].map((command, index) =>
    iwt(command, '--effort', effort, '--out-dir', outputs[index], ...pngs),
  );
  const [encoding, packing] = measureInTurn(commands, 1);
  measure([...IWT, 'verify', '--quiet', ...outputs]);
  const [encoded, packed] = outputs.map((output) => totalBytes(listFolder(output)));
  for (const output of outputs) rmSync(output, { recursive: true });
  return [totalBytes(pngs), packed - encoded, encoding.seconds, packing.seconds - encoding.seconds];
}

function benchPngs(effort: string, folder: string): void {
  const of = (set: string, pattern?: RegExp): number[] =>
    measureSet(listFolder(join(corpusFolder, set), pattern), effort, folder);
  const photographs = PHOTOGRAPHS.map(([name, set, pattern]): [string, number[]] => [name, of(set, pattern)]);
  const total = [0, 1, 2, 3].map((column) =>
    photographs.reduce((sum, [, figures]) => sum + figures[column], 0),
  );
  const rows: [string, number[]][] = [
    ...photographs,
    ['all photographs', total],
    ['screenshots', of('screens')],
  ];
  printTable(
    `What pack adds to encode at ${effort}, two threads`,
    ['PNGs', 'bytes, as a share of the PNGs', "time, as a share of encode's"],
    rows.map(([name, [pngBytes, addedBytes, seconds, addedSeconds]]) => [
      name,
      percent(addedBytes, pngBytes),
      percent(addedSeconds, seconds),
    ]),
  );
}

export function benchPack(efforts: readonly string[], folder: string): void {
  benchScience(efforts, folder, 'pack');
  for (const effort of efforts) benchPngs(effort, folder);
}

/** One directory for all the frames, as ImageJ writes a large stack. */
function tiffHeader(): Buffer {
  const length = 4096;
  const description = `ImageJ=1.53\nimages=${FRAMES}\n`;
  const size = { ImageWidth: EDGE, ImageLength: EDGE, BitsPerSample: 16, Photometric: 1 };
  const tags = { ...size, StripOffsets: length, StripByteCounts: FRAME_BYTES, ImageDescription: description };
  return Buffer.concat([new TiffBuilder().page(tags).bytes], length);
}

export function benchHugePack(effort: string, folder: string): void {
  const fits = fitsUnit({ SIMPLE: 'T', BITPIX: 16, NAXIS: 3, NAXIS1: EDGE, NAXIS2: EDGE, NAXIS3: FRAMES });
  const rows = Object.entries({ FITS: fits, TIFF: tiffHeader() }).map(([name, header]) => {
    const path = join(folder, name);
    writeFrames(path, header, FRAMES, name === 'FITS');
    const bytes = statSync(path).size;
    const packing = measure(iwt('pack', '--effort', effort, path));
    const share = percent(statSync(`${path}.iwt`).size, bytes);
    rmSync(path);
    // It fails unless the SHA-256 is that of the source.
    const unpacking = measure(iwt('unpack', '--rm', `${path}.iwt`));
    rmSync(path);
    const figures = [packing, unpacking].flatMap(({ seconds, megabytes }) => [
      seconds.toFixed(1),
      megabytes.toFixed(0),
    ]);
    return [`${name} of ${(bytes / 1e6).toFixed(0)} MB`, share, ...figures];
  });
  printTable(
    `Packing a stack at ${effort}, two threads`,
    ['file', 'size', 'pack s', 'MB', 'unpack s', 'MB'],
    rows,
  );
}
