// A program written against release 1. It is never run: `npm run typecheck` proves that it still compiles.
import {
  type Coding,
  type DecodeOptions,
  decode,
  type Effort,
  type EncodeOptions,
  encode,
  type FileInfo,
  type Image,
  IwtError,
  type IwtErrorCode,
  type Layout,
  type MetadataBlock,
  type Rectangle,
  readInfo,
  type Samples,
} from '../../src/index.js';

export const efforts: Effort[] = ['fast', 'balanced', 'max'];
export const layouts: Layout[] = ['gray', 'gray-alpha', 'rgb', 'rgba', 'cmyk', 'cmyk-alpha', 'palette'];
export const methods: Coding['method'][] = ['wavelet', 'synthetic', 'stored'];
export const codes: IwtErrorCode[] = [
  'invalid-option',
  'invalid-image',
  'invalid-transform',
  'unsupported',
  'not-iwt',
  'newer-format',
  'damaged',
  'too-large',
  'io',
];
export const error: Error & { code: IwtErrorCode } = new IwtError('io', 'a message', { cause: 1 });

const samples: Samples[] = [new Uint8Array(3), new Uint16Array(3)];
const block: MetadataBlock = { name: 'note', data: new Uint8Array(1) };
const region: Rectangle = { x: 0, y: 0, width: 1, height: 1 };
const least: Image = { width: 3, height: 1, layout: 'gray', maxValue: 255, samples: samples[0] };
const most: Image = { ...least, signed: false, palette: samples[1], metadata: [block] };
const run = { threads: 1, maxPixels: 3, onProgress: (share: number) => share };
const encoding: EncodeOptions = { ...run, effort: 'max', bank: '5/3', color: 'rct', levels: 1, tile: 16 };
const decoding: DecodeOptions = { ...run, reduce: 1, region, gray: true, onDamage: (loss) => loss.length };

export const files: Uint8Array[] = [
  await encode(least),
  await encode(most, encoding),
  await encode(most, { bank: { steps: [] }, color: { matrix: [] } }),
];

export const images: {
  width: number;
  height: number;
  layout: Layout;
  maxValue: number;
  signed?: boolean;
  palette?: Uint8Array | Uint16Array;
  metadata?: { name: string; data: Uint8Array }[];
  samples: Uint8Array | Uint16Array;
}[] = [await decode(files[0]), await decode(files[0], decoding)];

interface ReleasedInfo {
  version: number;
  width: number;
  height: number;
  layout: Layout;
  maxValue: number;
  signed: boolean;
  paletteSize: number;
  metadata: { name: string; bytes: number }[];
  tileWidth: number;
  tileHeight: number;
  tiles: number;
  bytes: number;
  codings: {
    method: Coding['method'];
    effort?: Effort;
    bank?: string;
    color?: string;
    levels?: number;
    reductions: string[];
    pixels: number;
    bytes: number;
  }[];
}

const info: FileInfo = await readInfo(files[0]);
export const infos: ReleasedInfo[] = [info, ...(await Promise.all(files.map(readInfo)))];
