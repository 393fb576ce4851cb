import type { MetadataBlock } from '../../image.js';
import type { Warn } from '../format.js';
import { BLOCK, listNames, warnOfUnwritten } from '../metadata.js';
import { parseResolution, portableBlock, type Resolution } from '../png/portable.js';
import { Directory } from './directory.js';
import { parseExif, type TiffFile } from './file.js';
import { PHOTOMETRIC, STORAGE_TAGS, TAG, TYPE, tagName } from './tags.js';

/** Tags that travel as blocks of their own, since other formats have a place for them. */
const BLOCK_TAGS = [
  { name: BLOCK.icc, tag: TAG.ICCProfile, type: TYPE.undefined },
  { name: BLOCK.xmp, tag: TAG.XMP, type: TYPE.byte },
  { name: BLOCK.photoshop, tag: TAG.Photoshop, type: TYPE.byte },
];

const UNIT = { none: 1, inch: 2, centimetre: 3 } as const;

/** Everything that describes the image. What has no block of its own goes into an Exif block, as it is. */
export function tagsToBlocks(file: TiffFile, warn?: Warn): MetadataBlock[] {
  const directory = descriptiveTags(file, (names) =>
    warn?.(`not kept, being unreadable or unmovable: ${names}`),
  );
  const blocks: MetadataBlock[] = [];
  for (const { name, tag } of BLOCK_TAGS) {
    const field = directory.fields.get(tag);
    if (field) blocks.push({ name, data: field.data });
    directory.fields.delete(tag);
  }
  const isEmpty = directory.fields.size + directory.children.size === 0;
  return isEmpty ? blocks : [...blocks, { name: BLOCK.exif, data: directory.toBytes() }];
}

/** A directory with all the metadata that TIFF can hold. */
export function blocksToTags(metadata: readonly MetadataBlock[], warn: Warn): Directory {
  const blocks = metadata.map(portableBlock);
  const exif = blocks.find(({ name }) => name === BLOCK.exif);
  const file = exif && parseExif(exif.data);
  const leaveOut = (names: string): void => warn(`left out of the Exif data: ${names}`);
  if (file?.hasNext) leaveOut('its thumbnail');
  const directory = file ? descriptiveTags(file, leaveOut) : new Directory();
  const unwritten = blocks.filter((block) => !(file && block === exif) && !addBlock(directory, block));
  warnOfUnwritten('TIFF', unwritten, warn);
  return directory;
}

export function exifResolution(exif: Uint8Array): Resolution | undefined {
  const directory = parseExif(exif)?.directory;
  if (!directory) return undefined;
  const unit = directory.number(TAG.ResolutionUnit, UNIT.inch);
  const scale = unit === UNIT.inch ? 1 / 0.0254 : unit === UNIT.centimetre ? 100 : 1;
  const [x, y] = [TAG.XResolution, TAG.YResolution].map((tag) => {
    const [numerator, denominator] = directory.numbers(tag);
    return Math.round((scale * numerator) / denominator);
  });
  return [x, y].every((value) => value >= 1 && value < 2 ** 31) ? { x, y, metric: scale > 1 } : undefined;
}

/** A file's directory without what belongs to that file alone. What else has to go is reported. */
function descriptiveTags(file: TiffFile, report: (names: string) => void): Directory {
  const directory = file.directory.clone();
  if (directory.number(TAG.Photometric, PHOTOMETRIC.yCbCr) === PHOTOMETRIC.yCbCr) {
    directory.fields.delete(TAG.ReferenceBlackWhite);
  }
  for (const tag of STORAGE_TAGS) directory.fields.delete(tag);
  const lost = [...file.unreadable, ...removeUnmovable(directory)];
  if (lost.length > 0) report(listNames(lost.map(tagName)));
  return directory;
}

/** Removes offsets into the old file, and the 64-bit types that only BigTIFF has. */
function removeUnmovable({ fields, children }: Directory): number[] {
  const isOldJpegOffset = (tag: number): boolean => tag >= 512 && tag <= 521;
  const tags = [...fields].filter(([tag, { type }]) => type >= TYPE.ifd || isOldJpegOffset(tag));
  for (const [tag] of tags) fields.delete(tag);
  return [...tags.map(([tag]) => tag), ...[...children.values()].flatMap(removeUnmovable)];
}

/** Says whether the block found a place. */
function addBlock(directory: Directory, { name, data }: MetadataBlock): boolean {
  const own = BLOCK_TAGS.find((candidate) => candidate.name === name);
  const resolution = name === 'pHYs' ? parseResolution(data) : undefined;
  if (own && !directory.fields.has(own.tag)) {
    directory.fields.set(own.tag, { type: own.type, data });
  } else if (name === BLOCK.comment && !directory.fields.has(TAG.ImageDescription)) {
    directory.fields.set(TAG.ImageDescription, {
      type: TYPE.ascii,
      data: Buffer.concat([data], data.length + 1),
    });
  } else if (resolution) {
    addResolution(directory, resolution);
  } else {
    return name === BLOCK.notAlpha;
  }
  return true;
}

/** Exif's own figures, where they agree with pHYs, are the more exact and stay. */
function addResolution(directory: Directory, { x, y, metric }: Resolution): void {
  const present = exifResolution(directory.toBytes());
  if (present?.x === x && present.y === y && present.metric === metric) return;
  directory.set(TAG.XResolution, TYPE.rational, [x, metric ? 100 : 1]);
  directory.set(TAG.YResolution, TYPE.rational, [y, metric ? 100 : 1]);
  directory.set(TAG.ResolutionUnit, TYPE.short, [metric ? UNIT.centimetre : UNIT.none]);
}
