import { extname } from 'node:path';
import { IwtError } from '../errors.js';
import { type PageInfo, type PageSequence, type PageStream, sequenceOf } from '../page.js';
import { FORMATS, type Format, type Warn, type Writer } from './format.js';
import { BLOCK, hasBlock } from './metadata.js';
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
    .replace(/^tif$/, 'tiff')
    .replace(/^apng$/, 'png');
  const kind = PNM_KINDS.find((candidate) => candidate === extension);
  if (format) return format === 'pnm' ? (kind ?? format) : format;
  if (READ_ONLY_EXTENSIONS.test(extension)) {
    throw new IwtError(
      'invalid-option',
      `iwt does not decode to .${extension}; name a .png, .pnm, .tif or .npy file`,
    );
  }
  return kind ?? FORMATS.find((candidate) => candidate === extension);
}

/**
 * The requested type if it can hold the samples, or without a request the most usual one that can. `info` is
 * the first page, and `later` has the size and type of those after it.
 */
export async function chooseType(
  info: PageInfo,
  requested?: FileType,
  later: readonly PageInfo[] = [],
): Promise<FileType> {
  const first = later.length > 0 ? info : undefined;
  const type =
    requested ?? (await firstAble(preferences(info, Boolean(first)), info, first, later)) ?? 'tiff';
  await checkPage(type, info, first);
  return type;
}

export function extensionOf(type: FileType, info: PageInfo): string {
  const { layout, maxValue } = info;
  if (type !== 'pnm') return type === 'tiff' ? 'tif' : type;
  if (info.extraChannels || hasBlock(info, BLOCK.tupleType)) return 'pam';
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

/**
 * An array goes back to NPY unless it is simply a picture. For the rest, after PNG comes PNM, which any tool
 * reads at any depth, unless TIFF would keep more.
 */
function preferences(info: PageInfo, several: boolean): Format[] {
  if (hasBlock(info, BLOCK.npy))
    return hasBlock(info, BLOCK.shape) ? ['npy', 'tiff'] : ['png', 'npy', 'tiff'];
  const losesMetadata = info.metadata?.some(({ name }) => name !== BLOCK.comment && name !== BLOCK.tupleType);
  const isUnusual = several || info.extraChannels || info.layout.startsWith('cmyk');
  const suitsTiff = losesMetadata || (isUnusual && !hasBlock(info, BLOCK.tupleType));
  return suitsTiff ? ['png', 'tiff', 'pnm', 'npy'] : ['png', 'pnm', 'tiff', 'npy'];
}

async function firstAble(
  formats: readonly Format[],
  info: PageInfo,
  first?: PageInfo,
  later: readonly PageInfo[] = [],
): Promise<Format | undefined> {
  for (const format of formats) {
    const { obstacle } = await loadWriter(format);
    // Whether a page is a frame of a PNG, or has a palette that fits, does not show in its size and type.
    const known = format === 'png' ? [] : later.filter(({ layout }) => layout !== 'palette');
    if (![info, ...known].some((page) => obstacle(page, first))) return format;
  }
  return undefined;
}

async function loadWriter(type: FileType): Promise<Writer> {
  if (type === 'png') return (await import('./png/write.js')).pngWriter;
  if (type === 'npy') return (await import('./npy/write.js')).npyWriter;
  if (type === 'tiff') return (await import('./tiff/write.js')).tiffWriter;
  return (await import('./pnm/write.js')).pnmWriter(type);
}
