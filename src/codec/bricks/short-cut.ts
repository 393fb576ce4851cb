import type { CodedBrick } from '../../container/brick.js';
import type { Rectangle } from '../../image.js';
import { alignedDepth } from '../raster.js';
import { isDirect } from '../values/restore.js';

/** The deepest level, up to the wanted one, at which a brick's sheet holds that level of each of its planes. */
export function shortCutDepth(
  { maps, layers }: CodedBrick,
  { width, height }: Rectangle,
  wanted: number,
): number {
  const [{ distinct, sheets }] = layers;
  if (layers.length > 1 || sheets.length > 1 || distinct || !maps.every(isDirect)) return 0;
  return sheets[0].cells > 1 ? alignedDepth(wanted, width | height) : wanted;
}
