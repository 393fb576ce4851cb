import { extname } from 'node:path';
import { IwtError } from '../errors.js';
import type { ImageInfo, ImageStream } from '../image.js';
import { FORMATS, type Format, type Warn, type Writer } from './format.js';
import { BLOCK } from './metadata.js';

const PNM_KINDS = ['pbm', 'pgm', 'ppm', 'pam'] as const;

/** A format, or one member of the PNM family. */
export type FileType = Format | (typeof PNM_KINDS)[number];

const READ_ONLY_EXTENSIONS = /^(jpe?g|jxl|jp2|webp|gif|avif|heic|bmp|tga|exr|svg|pdf|iwt)$/;

/** The type that `--format` and the name of the output ask for, if they ask for any. */
export function requestedType(path: string | undefined, format?: Format): FileType | undefined {
  const extension = extname(path ?? '')
    .slice(1)
    .toLowerCase()
    .replace(/^tif$/, 'tiff');
  const kind = PNM_KINDS.find((candidate) => candidate === extension);
  if (format) return format === 'pnm' ? (kind ?? format) : format;
  if (READ_ONLY_EXTENSIONS.test(extension)) {
    throw new IwtError(
      'invalid-option',
      `iwt does not decode to .${extension}; name a .png, .pnm or .tif file`,
    );
  }
  return kind ?? FORMATS.find((candidate) => candidate === extension);
}

/** The requested type if it can hold the samples, or without a request the most usual one that can. */
export async function chooseType(info: ImageInfo, requested?: FileType): Promise<FileType> {
  const obstacle = requested && (await loadWriter(requested)).obstacle(info);
  if (requested && !obstacle) return requested;
  const able = await firstAble(info, preferences(info, requested));
  if (able && !requested) return able;
  const refusal = `${requested?.toUpperCase() ?? 'PNG'} cannot hold ${obstacle ?? 'these samples'}`;
  const advice = able
    ? `decode to a .${extensionOf(able, info)} file (--format ${able})`
    : 'nor can the others';
  throw new IwtError('unsupported', `${refusal}; ${advice}`);
}

export function extensionOf(type: FileType, { layout, maxValue, metadata }: ImageInfo): string {
  if (type !== 'pnm') return type === 'tiff' ? 'tif' : type;
  if (metadata?.some(({ name }) => name === BLOCK.tupleType)) return 'pam';
  if (layout === 'gray') return maxValue === 1 ? 'pbm' : 'pgm';
  return layout === 'rgb' ? 'ppm' : 'pam';
}

/** The file, piece by piece. The type must come from `chooseType`. */
export async function* imageBytes(
  image: ImageStream,
  type: FileType,
  warn: Warn,
): AsyncGenerator<Uint8Array> {
  yield* (await loadWriter(type)).write(image, warn);
}

/** After PNG comes PNM, which any tool reads at any depth, unless TIFF would keep more. */
function preferences({ layout, metadata = [] }: ImageInfo, requested?: FileType): Format[] {
  if (PNM_KINDS.some((kind) => kind === requested)) return ['pnm', 'png', 'tiff'];
  const losesMetadata = metadata.some(({ name }) => name !== BLOCK.comment && name !== BLOCK.tupleType);
  return losesMetadata || layout.startsWith('cmyk') ? ['png', 'tiff', 'pnm'] : ['png', 'pnm', 'tiff'];
}

async function firstAble(info: ImageInfo, formats: readonly Format[]): Promise<Format | undefined> {
  for (const format of formats) if (!(await loadWriter(format)).obstacle(info)) return format;
  return undefined;
}

async function loadWriter(type: FileType): Promise<Writer> {
  if (type === 'png') return (await import('./png/write.js')).pngWriter;
  if (type === 'tiff') return (await import('./tiff/write.js')).tiffWriter;
  return (await import('./pnm/write.js')).pnmWriter(type);
}
