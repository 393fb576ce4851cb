import { extname } from 'node:path';
import { IwtError } from '../errors.js';
import type { ImageStream } from '../image.js';
import { type PageInfo, type PageSequence, type PageStream, sequenceOf } from '../page.js';
import { FORMATS, type Format, type ImageWriter, unlessPlain, type Warn, type Writer } from './format.js';
import { BLOCK } from './metadata.js';
import { mapPages, openSequence } from './sequences.js';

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

/**
 * The requested type if it can hold the samples, or without a request the most usual one that can. `info` is
 * the first page.
 */
export async function chooseType(info: PageInfo, requested?: FileType, several = false): Promise<FileType> {
  const first = several ? info : undefined;
  const type = requested ?? (await firstAble(preferences(info, several), info, first)) ?? 'tiff';
  await checkPage(type, info, first);
  return type;
}

export function extensionOf(type: FileType, { layout, maxValue, metadata }: PageInfo): string {
  if (type !== 'pnm') return type === 'tiff' ? 'tif' : type;
  if (metadata?.some(({ name }) => name === BLOCK.tupleType)) return 'pam';
  if (layout === 'gray') return maxValue === 1 ? 'pbm' : 'pgm';
  return layout === 'rgb' ? 'ppm' : 'pam';
}

/** The file, piece by piece. The type must come from `chooseType`; later pages are checked as they come. */
export async function* pageBytes(
  pages: PageSequence,
  type: FileType,
  warn: Warn,
): AsyncGenerator<Uint8Array> {
  const sequence = await openSequence(pages);
  const checked = mapPages(sequence, async (page, index) => {
    if (index > 0) await checkPage(type, page.info, sequence.first);
    return page;
  });
  yield* (await loadWriter(type)).write(checked, warn);
}

export function imageBytes(page: PageStream, type: FileType, warn: Warn): AsyncGenerator<Uint8Array> {
  return pageBytes(sequenceOf(page), type, warn);
}

async function checkPage(type: FileType, info: PageInfo, first?: PageInfo): Promise<void> {
  const obstacle = (await loadWriter(type)).obstacle(info, first);
  if (!obstacle) return;
  const isPnm = PNM_KINDS.some((kind) => kind === type);
  const able = await firstAble(
    [...(isPnm ? ['pnm' as const] : []), ...preferences(info, Boolean(first))],
    info,
    first,
  );
  const advice = able
    ? `decode to a .${extensionOf(able, info)} file (--format ${able})`
    : 'nor can the others';
  const alone = first ? ', or take one page with --page' : '';
  throw new IwtError('unsupported', `${type.toUpperCase()} cannot hold ${obstacle}; ${advice}${alone}`);
}

/** After PNG comes PNM, which any tool reads at any depth, unless TIFF would keep more. */
function preferences({ layout, metadata = [] }: PageInfo, several: boolean): Format[] {
  const losesMetadata = metadata.some(({ name }) => name !== BLOCK.comment && name !== BLOCK.tupleType);
  return several || losesMetadata || layout.startsWith('cmyk')
    ? ['png', 'tiff', 'pnm']
    : ['png', 'pnm', 'tiff'];
}

async function firstAble(
  formats: readonly Format[],
  info: PageInfo,
  first?: PageInfo,
): Promise<Format | undefined> {
  for (const format of formats) if (!(await loadWriter(format)).obstacle(info, first)) return format;
  return undefined;
}

async function loadWriter(type: FileType): Promise<Writer> {
  if (type === 'png') return onePage((await import('./png/write.js')).pngWriter);
  if (type === 'tiff') return (await import('./tiff/write.js')).tiffWriter;
  return onePage((await import('./pnm/write.js')).pnmWriter(type));
}

function onePage({ obstacle, write }: ImageWriter): Writer {
  return {
    obstacle: (info, first) => (first ? 'several pages' : (unlessPlain(info) ?? obstacle(info))),
    async *write({ pages }, warn) {
      for await (const page of pages) yield* write(page as ImageStream, warn);
    },
  };
}
