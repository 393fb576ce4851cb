// How much work a tile will be, told without decoding it.
import { trailingZeros } from '../base/bits.js';
import { openTile } from '../container/brick.js';
import { type Header, tileArea } from '../container/header.js';
import { unlessDamaged } from '../container/salvage.js';
import type { Tile } from '../container/tile.js';
import { shortCutDepth } from './bricks/short-cut.js';
import { listCodings } from './codings.js';
import type { Effort } from './options.js';

/** The deepest level to which the tile's decoder has a short cut; when in doubt, 0. */
function deepestShortCut(tile: Tile, header: Header): number {
  const area = tileArea(header, tile.index);
  const brick = openTile(tile, header);
  if (brick.layers[0].sheets[0].patches.length > 1 || header.info.palette) return 0;
  return shortCutDepth(brick, area, trailingZeros(area.x | area.y));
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
