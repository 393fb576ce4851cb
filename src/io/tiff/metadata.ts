import type { MetadataBlock } from '../../image.js';
import type { Warn } from '../format.js';
import { BLOCK, warnOfUnwritten } from '../metadata.js';
import { parseResolution, portableBlocks, type Resolution } from '../png/portable.js';
import { Directory } from './directory.js';
import { parseExif, resolutionOf, warnOfFalseTags } from './exif.js';
import { PHOTOMETRIC, RESOLUTION_UNIT, STORAGE_TAGS, TAG, TYPE } from './tags.js';

export const UNKNOWN_NOTE =
  'the maker note is of an unknown kind; any offsets in it are wrong once it is moved';

/** Tags that travel as blocks of their own, since other formats have a place for them. */
const BLOCK_TAGS = [
  { name: BLOCK.icc, tag: TAG.ICCProfile, type: TYPE.undefined },
  { name: BLOCK.xmp, tag: TAG.XMP, type: TYPE.byte },
  { name: BLOCK.photoshop, tag: TAG.Photoshop, type: TYPE.byte },
];

/** Everything that describes the image. What has no block of its own goes into an Exif block, as it is. */
export function tagsToBlocks(tags: Directory): MetadataBlock[] {
  const rest = descriptiveTags(tags);
  const blocks = BLOCK_TAGS.flatMap(({ name, tag }) => {
    const fields = rest.all(tag);
    rest.delete(tag);
    return fields.map(({ data }) => ({ name, data }));
  });
  return rest.isEmpty ? blocks : [...blocks, { name: BLOCK.exif, data: rest.toBytes() }];
}

/** A directory with all the metadata that TIFF can hold. */
export function blocksToTags(metadata: readonly MetadataBlock[], warn: Warn): Directory {
  const blocks = portableBlocks(metadata);
  const block = blocks.find(({ name }) => name === BLOCK.exif);
  const exif = block && parseExif(block.data);
  warnOfFalseTags(exif?.lost ?? [], warn);
  if (exif?.unknownNote) warn(UNKNOWN_NOTE);
  const directory = exif ? descriptiveTags(exif.directory) : new Directory();
  const unwritten = blocks.filter((other) => !(exif && other === block) && !addBlock(directory, other));
  warnOfUnwritten('TIFF', unwritten, warn);
  return directory;
}

/** A copy without what says how one file stores its samples. */
function descriptiveTags(tags: Directory): Directory {
  const isYCbCr =
    tags.number(TAG.Photometric, -1) === PHOTOMETRIC.yCbCr || tags.fields.has(TAG.YCbCrPositioning);
  const copy = new Directory(tags.littleEndian);
  for (const [tag, field] of [...tags.fields, ...tags.repeats]) {
    if (!STORAGE_TAGS.includes(tag) && !(isYCbCr && tag === TAG.ReferenceBlackWhite)) copy.add(tag, field);
  }
  for (const [tag, child] of tags.children) copy.children.set(tag, child);
  return copy;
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
  const present = resolutionOf(directory);
  if (present?.x === x && present.y === y && present.metric === metric) return;
  directory.set(TAG.XResolution, TYPE.rational, [x, metric ? 100 : 1]);
  directory.set(TAG.YResolution, TYPE.rational, [y, metric ? 100 : 1]);
  directory.set(TAG.ResolutionUnit, TYPE.short, [metric ? RESOLUTION_UNIT.centimetre : RESOLUTION_UNIT.none]);
}
