// A page's form is what other programs see of its storage: its role, its tiles and planes, its place among the
// directories. It travels as the `tiff` block, a directory of only those tags that iwt would not write by itself.
import type { MetadataBlock } from '../../image.js';
import { channelCount, type PageInfo } from '../../page.js';
import { BLOCK } from '../metadata.js';
import { photometricOf } from './describe.js';
import { Directory } from './directory.js';
import { peekExif } from './exif.js';
import type { Grid } from './pieces.js';
import { describeSamples } from './sample-tags.js';
import { PHOTOMETRIC, PLANAR, TAG, TYPE } from './tags.js';

/** iwt's own fields, under numbers that TIFF does not use. They are stored in .iwt files, so they never change. */
export const FORM = {
  /** How many SubIFDs tags lead to the page's directory. */
  level: 1,
  /** So many pages, this one first, lie under one directory. */
  planes: 2,
  /** On the first of several pages: all of them together need no BigTIFF. */
  fitsClassic: 3,
} as const;

export type Place = Partial<Record<keyof typeof FORM, number>>;

/** What the channels mean. A field without values stands for a tag that the source did not have. */
const MEANING_TAGS = [TAG.Photometric, TAG.ExtraSamples, TAG.ColorMap];
const YCBCR_TAGS = [
  TAG.YCbCrCoefficients,
  TAG.YCbCrSubSampling,
  TAG.YCbCrPositioning,
  TAG.ReferenceBlackWhite,
];
const ROLE_TAGS = [TAG.NewSubfileType, TAG.SubfileType];
const MAX_TILE_PIXELS = 2 ** 22;
const TILE_UNIT = 16;

/** None for an ordinary page. */
export function formBlocks(tags: Directory, grid: Grid, info: PageInfo, place: Place): MetadataBlock[] {
  const form = new Directory();
  for (const [name, tag] of Object.entries(FORM)) {
    const value = place[name as keyof Place];
    if (value) form.set(tag, TYPE.long, [value]);
  }
  if (tags.number(TAG.NewSubfileType, 0) !== 0) form.copy(tags, [TAG.NewSubfileType]);
  if (tags.number(TAG.SubfileType, 1) !== 1) form.copy(tags, [TAG.SubfileType]);
  if (grid.tiled) form.copy(tags, [TAG.TileWidth, TAG.TileLength]);
  if (grid.planes > 1) form.copy(tags, [TAG.PlanarConfiguration]);
  if (grid.depth > 1 && place.planes) form.copy(tags, [TAG.ImageDepth]);
  const usual = new Directory();
  describeSamples(usual, info);
  for (const tag of MEANING_TAGS) {
    const numbers = tag === TAG.Photometric ? [photometricOf(tags)] : tags.numbers(tag);
    if (numbers.join() === usual.numbers(tag).join()) continue;
    form.set(tag, TYPE.short, numbers);
    form.set(TAG.SamplesPerPixel, TYPE.short, [channelCount(info)]);
  }
  if (photometricOf(tags) === PHOTOMETRIC.yCbCr) form.copy(tags, YCBCR_TAGS);
  return form.isEmpty ? [] : [{ name: BLOCK.tiff, data: form.toBytes() }];
}

export function formOf({ metadata }: PageInfo): Directory {
  const block = metadata?.find(({ name }) => name === BLOCK.tiff);
  return (block && peekExif(block.data)) ?? new Directory();
}

/** Sets the tags that say what a page's samples are, and its role unless it is `alone` in its file. */
export function describeInForm(tags: Directory, info: PageInfo, form: Directory, alone: boolean): void {
  describeSamples(tags, info);
  const channels = channelCount(info);
  // A grey view has other channels than those that the form speaks of.
  if (form.number(TAG.SamplesPerPixel, 0) === channels) {
    tags.copy(form, [...MEANING_TAGS, ...YCBCR_TAGS]);
    for (const tag of MEANING_TAGS) if (tags.numbers(tag, 1).length === 0) tags.delete(tag);
  }
  if (channels > 1 && form.number(TAG.PlanarConfiguration, 0) === PLANAR.separate)
    tags.copy(form, [TAG.PlanarConfiguration]);
  if (!alone) tags.copy(form, ROLE_TAGS);
  else if (tags.number(TAG.Photometric, -1) === PHOTOMETRIC.mask)
    tags.set(TAG.Photometric, TYPE.short, [PHOTOMETRIC.blackIsZero]);
}

/** Gives the page its source's tiles, if it had any that a TIFF should have. Says whether it did. */
export function setTiles(tags: Directory, form: Directory): boolean {
  const sides = [TAG.TileWidth, TAG.TileLength].map((tag) => form.number(tag, 0));
  if (!sides.every((side) => side > 0 && side % TILE_UNIT === 0) || sides[0] * sides[1] > MAX_TILE_PIXELS)
    return false;
  tags.set(TAG.TileWidth, TYPE.long, [sides[0]]);
  tags.set(TAG.TileLength, TYPE.long, [sides[1]]);
  return true;
}
