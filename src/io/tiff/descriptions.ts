// What ImageJ, tifffile and OME say in a TIFF's description about the planes of the file.
import { fromLatin1 } from '../bytes.js';
import { type Directory, textOf } from './directory.js';
import { metaMorphPlanes, UIC_TAGS } from './metamorph.js';
import { TAG, tagName } from './tags.js';

export const IMAGEJ = /^(ImageJ|SCIFIO)=/;
export const OME = /<(\w+:)?OME[\s>]/;
/** tifffile's JSON, and its older form. */
export const SHAPED = /^(?:\{.*"shape":\s*\[|shape=\()([\d,\s]*)/s;

const IMAGEJ_STACK_LINES = /^(images|channels|slices|frames|hyperstack|mode)=.*\n?/gm;
export const IMAGEJ_TAGS = [TAG.ImageJByteCounts, TAG.ImageJMetadata];

/** The size of one plane. */
export interface PlaneSize {
  width: number;
  height: number;
  channels: number;
}

export function findDescription(tags: Directory, kind: RegExp): string | undefined {
  return tags.texts(TAG.ImageDescription).find((text) => kind.test(text));
}

/** Rewrites the descriptions of one kind; one that becomes empty is removed. Says whether any changed. */
export function editDescriptions(
  tags: Directory,
  kind: RegExp,
  edit: (text: string) => string = () => '',
): boolean {
  return editTexts(tags, TAG.ImageDescription, (text) => (kind.test(text) ? edit(text) : text));
}

export function editTexts(tags: Directory, tag: number, edit: (text: string) => string): boolean {
  const fields = tags.all(tag);
  let changed = false;
  tags.delete(tag);
  for (const field of fields) {
    const text = edit(textOf(field));
    const isSame = text === textOf(field);
    if (isSame || text) tags.add(tag, isSame ? field : { type: field.type, data: fromLatin1(`${text}\0`) });
    changed ||= !isSame;
  }
  return changed;
}

/** `least` allows for writers that count the samples of a pixel as images. */
export function imageJPlanes(tags: Directory, { channels }: PlaneSize): { planes: number; least: number } {
  const text = findDescription(tags, IMAGEJ) ?? '';
  const value = (key: string): number => Number(new RegExp(`^${key}=(\\d+)`, 'm').exec(text)?.[1] ?? 0) || 1;
  const planes = Math.max(value('images'), value('channels') * value('slices') * value('frames'));
  return { planes, least: value('channels') === channels ? Math.ceil(planes / channels) : planes };
}

/** No whole number if the shape is that of another image. */
export function shapedPlanes(tags: Directory, { width, height, channels }: PlaneSize): number {
  const shape = SHAPED.exec(findDescription(tags, SHAPED) ?? '')?.[1].match(/\d+/g);
  return shape ? shape.reduce((product, size) => product * Number(size), 1) / (width * height * channels) : 1;
}

/** Of all the images that it lists, which may lie in other files too. */
export function omePlanes(tags: Directory, { channels }: PlaneSize): number {
  const images = findDescription(tags, OME)?.match(/<(\w+:)?Pixels\s[^<>]*/g) ?? [];
  const planes = images.map((image) => {
    const [z, c, t] = [...'ZCT'].map((axis) =>
      Number(new RegExp(`Size${axis}=["'](\\d+)`).exec(image)?.[1] ?? 1),
    );
    return z * Math.ceil(c / channels) * t;
  });
  return planes.reduce((sum, count) => sum + count, 0) || 1;
}

/** Removes what speaks of more planes than a file of `count` pages has, and names it. */
export function dropFalseClaims(tags: Directory, size: PlaneSize, count: number): string[] {
  const lost: string[] = [];
  if (imageJPlanes(tags, size).least > count) {
    editDescriptions(tags, IMAGEJ, (text) => text.replace(IMAGEJ_STACK_LINES, ''));
    lost.push("ImageJ's axes", ...dropTags(tags, IMAGEJ_TAGS));
  }
  if (shapedPlanes(tags, size) > count && editDescriptions(tags, SHAPED)) lost.push("tifffile's description");
  if (metaMorphPlanes(tags) > count) lost.push(...dropTags(tags, UIC_TAGS));
  return lost;
}

/** Names those of the tags that were there. */
export function dropTags(directory: Directory, tags: readonly number[]): string[] {
  return tags.filter((tag) => directory.delete(tag)).map(tagName);
}
