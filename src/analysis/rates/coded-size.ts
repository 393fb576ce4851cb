// The lab's one use of the subband coder.
import { SUBBAND_MODELS } from '../../codec/model-ids.js';
import type { Effort } from '../../codec/options.js';
import { SubbandCoder } from '../../entropy/subbands/coder.js';
import { gridOfPlanes } from '../../entropy/subbands/grid.js';
import type { Plane } from '../../image.js';

/**
 * The bytes of the streams that the codec makes of a base and of lifted levels, coarse to fine. Each has one plane for
 * each channel, and a level's bands are interleaved.
 */
export function codedSize(base: Plane[], levels: Plane[][], effort: Effort): number {
  const coder = new SubbandCoder(SUBBAND_MODELS.writtenAt(effort));
  const hold = (planes: Plane[]): Plane[] => {
    const held = coder.createPlanes(planes.length, planes[0].width, planes[0].height);
    for (const [channel, { data }] of planes.entries()) held[channel].data.set(data);
    return held;
  };
  const describe = (planes: Plane[], depth: number) => {
    const grid = gridOfPlanes(hold(planes));
    return { grid, depth, bounds: coder.measure(grid), relative: false, interpolating: planes === base };
  };
  const streams = [
    coder.encodeBase(describe(base, levels.length)),
    ...levels.flatMap((planes, index) => coder.encodeLevel(describe(planes, levels.length - 1 - index))),
  ];
  return streams.reduce((sum, { length }) => sum + length, 0);
}
