import type { ImageInfo, MetadataBlock } from '../image.js';
import { latin1 } from './bytes.js';
import type { Warn } from './format.js';

/**
 * The names of metadata blocks that are not PNG chunks; those go by their type. The names are stored in
 * .iwt files, so they never change. docs/image-formats.md says what each block holds.
 */
export const BLOCK = {
  icc: 'icc',
  exif: 'exif',
  xmp: 'xmp',
  photoshop: 'photoshop',
  comment: 'comment',
  paletteAlpha: 'alpha',
  tupleType: 'tupltype',
  whiteIsZero: 'white-is-zero',
  notAlpha: 'not-alpha',
  tiff: 'tiff',
  npy: 'npy',
  shape: 'shape',
  animation: 'animation',
  frame: 'frame',
} as const;

/** The blocks that say how pages make up a TIFF, an array or an animation. */
const STRUCTURE: readonly string[] = [BLOCK.tiff, BLOCK.npy, BLOCK.shape, BLOCK.animation, BLOCK.frame];

export function findBlock({ metadata }: ImageInfo, name: string): Uint8Array | undefined {
  return metadata?.find((block) => block.name === name)?.data;
}

export function hasBlock(info: ImageInfo, name: string): boolean {
  return findBlock(info, name) !== undefined;
}

/** Drops all metadata but what says which pixels are transparent, and how the pages belong together. */
export function stripMetadata(info: ImageInfo): ImageInfo {
  const stays = (block: MetadataBlock): boolean => isOfTransparency(block) || STRUCTURE.includes(block.name);
  return { ...info, metadata: info.metadata?.filter(stays) };
}

export function isOfTransparency({ name }: MetadataBlock): boolean {
  return name === 'tRNS' || name === BLOCK.paletteAlpha || name === BLOCK.notAlpha;
}

/** Such a block only says how a file stored its samples, so nothing is lost with it in another format. */
export function isOfStorage({ name }: MetadataBlock): boolean {
  return name === BLOCK.whiteIsZero || name === BLOCK.tiff || name === BLOCK.npy;
}

/** A block as a warning names it: a PNG text chunk with its keyword, and transparency as such. */
export function describeBlock({ name, data }: MetadataBlock): string {
  if (name === 'tRNS' || name === BLOCK.paletteAlpha) return 'transparency (tRNS)';
  if (name === BLOCK.notAlpha) return 'the mark that the last channel is not alpha';
  if (name === BLOCK.shape) return `the array's shape (${latin1(data, 0, 80)})`;
  if (name === BLOCK.animation || name === BLOCK.frame) return "the animation's timing and places";
  const type = name.replace(/\++$/, '');
  return /^(tEXt|zTXt|iTXt)$/.test(type) ? `${type} "${latin1(data, 0, 79).split('\0')[0]}"` : type;
}

export function listNames(names: readonly string[]): string {
  return [...new Set(names)].join(', ');
}

/** Warns of the parts of a source that are not carried over. Those of one name are counted together. */
export function warnOfParts(parts: readonly (readonly [name: string, bytes: number])[], warn?: Warn): void {
  const sizes = new Map<string, number>();
  for (const [name, bytes] of parts) sizes.set(name, (sizes.get(name) ?? 0) + bytes);
  const names = [...sizes].map(([name, bytes]) => `${name} (${bytes} bytes)`);
  if (names.length > 0) warn?.(`not kept: ${names.join(', ')}`);
}

/** Warns of the blocks that a format has no place for. */
export function warnOfUnwritten(format: string, blocks: readonly MetadataBlock[], warn: Warn): void {
  const lost = blocks.filter((block) => !isOfStorage(block));
  if (lost.length === 0) return;
  const suitsTiff = format !== 'TIFF' && lost.some(({ name }) => name === BLOCK.exif);
  const advice = suitsTiff ? '; --format tiff keeps the tags' : '';
  warn(`left out, since ${format} has no place for it: ${listNames(lost.map(describeBlock))}${advice}`);
}
