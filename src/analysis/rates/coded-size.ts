// The lab's one use of the subband coder.
import { measureBounds } from '../../base/bounds.js';
import { SUBBAND_MODELS } from '../../codec/model-ids.js';
import type { Effort } from '../../codec/options.js';
import { SubbandCoder } from '../../entropy/subbands/coder.js';
import type { Plane } from '../../image.js';

/**
 * The bytes of the streams that the codec makes of a base and of lifted levels, coarse to fine. Each has one plane for
 * each channel, and a level's bands are interleaved.
 */
export function codedSize(base: Plane[], levels: Plane[][], effort: Effort): number {
  const coder = new SubbandCoder(SUBBAND_MODELS.writtenAt(effort));
  const describe = (planes: Plane[], depth: number) => ({
    planes,
    depth,
    bounds: planes.map(measureBounds),
    relative: false,
    interpolating: planes === base,
  });
  const streams = [
    coder.encodeBase(describe(base, levels.length)),
    ...levels.flatMap((planes, index) => coder.encodeLevel(describe(planes, levels.length - 1 - index))),
  ];
  return streams.reduce((sum, { length }) => sum + length, 0);
}
