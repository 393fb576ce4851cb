// Tags leave the file that they were read from, so none may keep an offset into it.
import type { Directory, Field } from './directory.js';
import type { StoredDirectory, TiffFile } from './file.js';
import { anchorMakerNote } from './maker-note.js';
import { gatherMetaMorph, UIC_TAGS } from './metamorph.js';
import { readUnsigned } from './numbers.js';
import { STORAGE_TAGS, TAG, TYPE } from './tags.js';

/** Tags that are known to hold offsets, whatever their type says. */
const OFFSET_TAGS = new Set([
  400, // the global parameters of a fax
  ...[512, 513, 514, 515, 517, 518, 519, 520, 521], // the tables and stream of old-style JPEG
  33424, // Kodak
  33560, // Olympus SIS
  34412, // Zeiss LSM
  37706, // TVIPS
  50740, // a raw converter's private data
  ...[65426, 65432], // Hamamatsu NDPI
]);
const FIRST_PRIVATE_TAG = 32768;
const NAMED_TAGS = new Set<number>(Object.values(TAG));

export interface Losses {
  /** Unreadable, or holding offsets that cannot be kept true. */
  tags: number[];
  bytes: number;
  /** A maker note stays whose form is unknown. */
  unknownNote: boolean;
}

/**
 * Marks the offsets in a directory that can be kept true, and removes the tags that hold others. `isLeftBehind`
 * tells the places in the file whose bytes are not carried; a private tag that leads only to such is an offset.
 */
export function makeMovable(
  file: TiffFile,
  stored: StoredDirectory,
  isLeftBehind: (offset: number) => boolean = () => false,
): Losses {
  const root = stored.directory;
  const losses: Losses = { tags: [...stored.unreadable], bytes: 0, unknownNote: false };
  const remove = (directory: Directory, tag: number): void => {
    for (const { data } of directory.all(tag)) losses.bytes += data.length;
    if (directory.delete(tag)) losses.tags.push(tag);
  };
  if (!gatherMetaMorph(file, stored)) for (const tag of UIC_TAGS) remove(root, tag);
  for (const directory of root.tree()) {
    for (const [tag, field] of directory.fields) {
      if (STORAGE_TAGS.includes(tag)) continue;
      if (tag === TAG.MakerNote) {
        const note = anchorMakerNote(field, directory.littleEndian);
        if (note === 'broken') remove(directory, tag);
        else if (note === 'unknown') losses.unknownNote = true;
        else directory.fields.set(tag, note);
      } else if (OFFSET_TAGS.has(tag) || (directory === root && leadsTo(root, tag, field, isLeftBehind))) {
        remove(directory, tag);
      } else if (directory.all(tag).some(({ type }) => type >= TYPE.ifd) && !narrow(directory, tag, field)) {
        remove(directory, tag);
      }
    }
  }
  return losses;
}

function leadsTo(
  directory: Directory,
  tag: number,
  { type }: Field,
  isTarget: (offset: number) => boolean,
): boolean {
  const mayHoldOffsets = type === TYPE.long || type === TYPE.signedLong || type === TYPE.long8;
  if (tag < FIRST_PRIVATE_TAG || NAMED_TAGS.has(tag) || !mayHoldOffsets) return false;
  // An offset often comes with a length, or as the first of a list.
  return directory.numbers(tag, 2).some(isTarget);
}

/** Exif and classic TIFF have no 64-bit integers. Says whether 32 bits hold the field. */
function narrow(directory: Directory, tag: number, { type, data }: Field): boolean {
  const { littleEndian } = directory;
  if ((type !== TYPE.long8 && type !== TYPE.signedLong8) || directory.all(tag).length > 1) return false;
  const lows: number[] = [];
  for (let start = 0; start < data.length; start += 8) {
    const halves = [start, start + 4].map((place) => readUnsigned(data, place, 4, littleEndian));
    const [low, high] = littleEndian ? halves : halves.reverse();
    if (high !== (type === TYPE.signedLong8 && low >= 2 ** 31 ? 2 ** 32 - 1 : 0)) return false;
    lows.push(low);
  }
  directory.set(tag, type === TYPE.long8 ? TYPE.long : TYPE.signedLong, lows);
  return true;
}
