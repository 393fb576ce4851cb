// An Exif block is a TIFF without pixels. It is also how a TIFF's descriptive tags travel.
import { channelCount, type PageInfo } from '../../page.js';
import type { Warn } from '../format.js';
import { listNames } from '../metadata.js';
import type { Resolution } from '../png/portable.js';
import { memorySeekable } from '../seekable.js';
import { dropFalseClaims, findDescription, IMAGEJ, OME, type PlaneSize } from './descriptions.js';
import type { Directory } from './directory.js';
import { unlessBroken } from './errors.js';
import { TiffFile } from './file.js';
import { UIC_TAGS } from './metamorph.js';
import { type Losses, makeMovable } from './movable.js';
import { POSITION_TAGS, RESOLUTION_UNIT, TAG, tagName } from './tags.js';

export interface Exif {
  /** The tags that can be written elsewhere. */
  directory: Directory;
  /** The names of what could not come along. */
  lost: string[];
  unknownNote: Losses['unknownNote'];
}

/** Nothing if the block is malformed. */
export function parseExif(data: Uint8Array): Exif | undefined {
  return unlessBroken(() => {
    const file = new TiffFile(memorySeekable(data));
    const stored = file.read();
    const { tags, unknownNote } = makeMovable(file, stored);
    const lost = [...(stored.next ? ['the Exif thumbnail'] : []), ...tags.map(tagName)];
    return { directory: stored.directory, lost, unknownNote };
  });
}

/** The tags just as they stand in a block, for looking at. */
export function peekExif(data: Uint8Array): Directory | undefined {
  return unlessBroken(() => new TiffFile(memorySeekable(data)).read().directory);
}

/**
 * The block for a file of `count` pages, without stale offsets and false claims. Format 1 files hold both. Only
 * a block that was laid out from a TIFF's tags is touched; a camera's own stays as it is.
 */
export function cleanExif(data: Uint8Array, info: PageInfo, count: number, warn: Warn): Uint8Array {
  const asFound = peekExif(data)?.toBytes();
  const exif = parseExif(data);
  if (!asFound || !exif) return data;
  const falseClaims = dropFalseClaims(exif.directory, planeSize(info), count);
  if (falseClaims.length === 0 && Buffer.compare(asFound, data) !== 0) return data;
  warnOfFalseTags([...exif.lost, ...falseClaims], warn);
  return exif.directory.toBytes();
}

export function warnOfFalseTags(names: readonly string[], warn: Warn): void {
  if (names.length > 0) warn(`left out, since it would be false in this file: ${listNames(names)}`);
}

export function planeSize(info: PageInfo): PlaneSize {
  return { width: info.width, height: info.height, channels: channelCount(info) };
}

/** Names what other programs look for only in a TIFF, and would not find in a PNG's Exif data. */
export function tiffOnlyContent(exif: Uint8Array): string[] {
  const tags = peekExif(exif);
  if (!tags) return [];
  const hasAny = (...list: readonly number[]): boolean => list.some((tag) => tags.fields.has(tag));
  const found = {
    'the GeoTIFF position': hasAny(...POSITION_TAGS, TAG.GeoKeyDirectory),
    'the no-data value': hasAny(TAG.GDALNoData),
    "GDAL's metadata": hasAny(TAG.GDALMetadata),
    "Photoshop's layers": hasAny(TAG.PhotoshopLayers),
    'the OME data': findDescription(tags, OME),
    "ImageJ's calibration and axes": findDescription(tags, IMAGEJ),
    "MetaMorph's data": hasAny(...UIC_TAGS),
  };
  return Object.entries(found).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

export function exifResolution(exif: Uint8Array): Resolution | undefined {
  const directory = peekExif(exif);
  return directory && resolutionOf(directory);
}

export function resolutionOf(directory: Directory): Resolution | undefined {
  const unit = directory.number(TAG.ResolutionUnit, RESOLUTION_UNIT.inch);
  const scale = unit === RESOLUTION_UNIT.inch ? 1 / 0.0254 : unit === RESOLUTION_UNIT.centimetre ? 100 : 1;
  const [x, y] = [TAG.XResolution, TAG.YResolution].map((tag) => {
    const [numerator, denominator] = directory.numbers(tag, 2);
    return Math.round((scale * numerator) / denominator);
  });
  return [x, y].every((value) => value >= 1 && value < 2 ** 31) ? { x, y, metric: scale > 1 } : undefined;
}
