import type { PageInfo } from '../../page.js';
import {
  dropTags,
  editDescriptions,
  editTexts,
  findDescription,
  IMAGEJ,
  IMAGEJ_TAGS,
  OME,
  omePlanes,
  SHAPED,
} from './descriptions.js';
import type { Directory } from './directory.js';
import { parseExif, planeSize } from './exif.js';
import { UIC_TAGS } from './metamorph.js';
import { POSITION_TAGS, TAG, TYPE } from './tags.js';

/** How a decoded page differs from the stored one. */
export interface View {
  cropped: boolean;
  /** Stored pixels to one of the view, along each axis. NaN if that is not known. */
  shrink: number;
  gray: boolean;
  /** The page is taken by itself. */
  alone: boolean;
}

/** Tags with a value for each channel. */
const CHANNEL_TAGS = [TAG.MinSampleValue, TAG.MaxSampleValue, TAG.SMinSampleValue, TAG.SMaxSampleValue];
const GDAL_BAND_ITEM = /[ \t]*<Item [^<>]*sample="[^<]*<\/Item>\n?/g;
const GDAL_STATISTIC = /[ \t]*<Item name="STATISTICS_[^<]*<\/Item>\n?/g;

/** An Exif block without what would be false of a view, whose names are added to `lost`. */
export function fitExif(data: Uint8Array, info: PageInfo, view: View, lost: string[]): Uint8Array {
  const exif = parseExif(data);
  if (!exif) return data;
  const tags = exif.directory;
  const before = tags.toBytes();
  const moved = view.cropped || view.shrink !== 1;
  const altered = moved || view.gray;
  if (moved) lost.push(...fitGeometry(tags, info, view));
  if (view.gray) lost.push(...fitChannels(tags));
  if (altered) {
    lost.push(...dropTags(tags, [TAG.PhotoshopLayers]));
    if (editDescriptions(tags, SHAPED)) lost.push("tifffile's description");
  }
  const isPartOfOme = altered || (view.alone && omePlanes(tags, planeSize(info)) > 1);
  if (isPartOfOme && editDescriptions(tags, OME)) lost.push('the OME data');
  if (view.alone && tags.numbers(TAG.PageNumber).some((number, index) => number > index))
    tags.delete(TAG.PageNumber);
  // Among what is lost is the thumbnail, which shows the whole.
  if (Buffer.compare(before, tags.toBytes()) === 0 && !(view.cropped && exif.lost.length > 0)) return data;
  lost.push(...exif.lost, ...(exif.unknownNote ? ['any offsets in the maker note'] : []));
  return tags.toBytes();
}

function fitChannels(tags: Directory): string[] {
  const lost = dropTags(
    tags,
    CHANNEL_TAGS.filter((tag) => tags.numbers(tag, 2).length > 1),
  );
  const withoutBands = (text: string): string =>
    text.includes('sample="1"') ? text.replace(GDAL_BAND_ITEM, '') : text;
  return editTexts(tags, TAG.GDALMetadata, withoutBands) ? [...lost, "GDAL's data on each band"] : lost;
}

function fitGeometry(tags: Directory, { width, height }: PageInfo, { shrink }: View): string[] {
  // ImageJ's tags hold selections and overlays, and MetaMorph's the scale and the place on the sensor.
  const lost = dropTags(tags, [...POSITION_TAGS, ...IMAGEJ_TAGS, ...UIC_TAGS]);
  if (editTexts(tags, TAG.GDALMetadata, (text) => text.replace(GDAL_STATISTIC, '')))
    lost.push("GDAL's statistics");
  if (findDescription(tags, IMAGEJ)) {
    if (editDescriptions(tags, IMAGEJ, (text) => text.replace(/^[xy]origin=.*\n?/gm, '')))
      lost.push("ImageJ's origin");
    if (shrink !== 1) lost.push(...fitScale(tags, shrink));
  }
  const camera = tags.children.get(TAG.ExifIFD);
  if (camera?.delete(TAG.PixelXDimension)) camera.set(TAG.PixelXDimension, TYPE.long, [width]);
  if (camera?.delete(TAG.PixelYDimension)) camera.set(TAG.PixelYDimension, TYPE.long, [height]);
  return lost;
}

/** To ImageJ the resolution is a measurement: pixels to a micrometre, say. */
function fitScale(tags: Directory, shrink: number): string[] {
  return [TAG.XResolution, TAG.YResolution].flatMap((tag) => {
    const [pixels, units] = tags.numbers(tag, 2);
    const scaled = units * shrink < 2 ** 32 ? [pixels, units * shrink] : [Math.round(pixels / shrink), units];
    if (!scaled.every((number) => number >= 1)) return dropTags(tags, [tag]);
    tags.set(tag, TYPE.rational, scaled);
    return [];
  });
}
