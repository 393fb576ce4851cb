import { writingOrder } from './cut.js';
import { type Grid, listTags } from './pieces.js';
import type { Plan } from './plan.js';
import { type Dialect, directoryBytes, offsetType } from './serialize.js';
import { TAG } from './tags.js';

/** A planned directory, and its pieces as they follow each other in the data. */
export interface Entry extends Pick<Plan, 'tags' | 'grid' | 'level'> {
  /** Of the first piece, from the start of the data. */
  offset: number;
  lengths: number[];
}

/**
 * The directories of some pages, linked to each other and to their data, which follows them at once. They begin at
 * `start`. `dataBytes` is given if another directory comes after the data. `reach` is the end of the last piece.
 */
export function linkDirectories(
  entries: readonly Entry[],
  dialect: Dialect,
  start: number,
  dataBytes?: number,
): { bytes: Uint8Array; reach: number } {
  const { siblings, children } = relate(entries);
  const starts = new Array<number>(entries.length + 1).fill(start);
  let reach = 0;
  const layOut = (index: number): Uint8Array => {
    const { tags, grid, offset, lengths } = entries[index];
    const dataStart = starts[entries.length];
    const listed = listPieces(grid, dataStart + offset, lengths);
    const [offsetsTag, lengthsTag] = listTags(grid.tiled);
    tags.set(offsetsTag, offsetType(dialect), listed.offsets);
    tags.set(lengthsTag, offsetType(dialect), listed.lengths);
    if (children[index].length > 0)
      tags.set(
        TAG.SubIFDs,
        offsetType(dialect),
        children[index].map((child) => starts[child]),
      );
    reach = listed.end;
    const sibling = siblings[index];
    const next =
      sibling < entries.length ? starts[sibling] : dataBytes === undefined ? 0 : dataStart + dataBytes;
    return directoryBytes(tags, dialect, starts[index], sibling ? next : 0);
  };
  // No size depends on an offset, so a first round with wrong offsets finds the right ones.
  for (const index of entries.keys()) starts[index + 1] = starts[index] + layOut(index).length;
  return { bytes: Buffer.concat(entries.map((_, index) => layOut(index))), reach };
}

/** The index of each entry's next sibling, or 0, and of its sub-directories. The last page's sibling is the end. */
function relate(entries: readonly Entry[]): { siblings: number[]; children: number[][] } {
  const siblings = entries.map(() => 0);
  const children = entries.map((): number[] => []);
  const path: number[] = [];
  for (const [index, entry] of entries.entries()) {
    const level = Math.min(entry.level, path.length);
    if (level < path.length) siblings[path[level]] = index;
    if (level > 0) children[path[level - 1]].push(index);
    path.splice(level, Infinity, index);
  }
  siblings[path[0]] = entries.length;
  return { siblings, children };
}

/** From writing order to that of the tags. Only the first plane of a stack is listed, unless it is a volume. */
function listPieces(grid: Grid, start: number, written: readonly number[]) {
  const [offsets, lengths]: number[][] = [[], []];
  let [end, count] = [start, 0];
  for (let slice = 0; slice < grid.depth; slice++) {
    for (const { index } of writingOrder(grid, slice)) {
      [offsets[index], lengths[index]] = [end, written[count++]];
      end += lengths[index];
    }
  }
  return { offsets, lengths, end };
}
