// How much work a tile will be, told without decoding it.
import { trailingZeros } from '../base/bits.js';
import { openTile } from '../container/brick.js';
import { type Header, tileArea } from '../container/header.js';
import { unlessDamaged } from '../container/salvage.js';
import type { Tile } from '../container/tile.js';
import { channelCount } from '../page.js';
import { listCodings } from './codings.js';
import type { Effort } from './options.js';
import { isDirect } from './values/restore.js';

/** The deepest level to which the tile's decoder has a short cut; when in doubt, 0. */
function deepestShortCut(tile: Tile, header: Header): number {
  const { x, y, width, height } = tileArea(header, tile.index);
  const { info, frames } = header;
  const { maps, layers } = openTile(tile, header);
  const [{ patches, distinct, sheet }] = layers;
  if (layers.length > 1 || patches.length > 1 || distinct || info.palette || !maps.every(isDirect)) return 0;
  const hasCells = sheet.channels < channelCount(info) * frames;
  return trailingZeros(x | y | (hasCells ? width | height : 0));
}

/** `levelsLeftOut` are those that decoding at 1/2^reduce of the size spares. */
export function forecast(
  tile: Tile,
  header: Header,
  reduce: number,
): { effort: Effort; levelsLeftOut: number } {
  const found = unlessDamaged(() => {
    const [{ effort = 'fast', levels = 0 }] = listCodings(tile, header);
    return { effort, levelsLeftOut: reduce && Math.min(reduce, levels, deepestShortCut(tile, header)) };
  });
  return found ?? { effort: 'fast', levelsLeftOut: 0 };
}
