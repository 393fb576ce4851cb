// A uniform quantiser with a dead zone.
import { createRealPlane, type RealPlane } from '../decompositions/decomposition.js';

/** Details crowd towards 0, so a magnitude goes up to the next index only within this share of a step below it. */
const DETAIL_ROUND_UP = 0.37;

/**
 * Integers take whole steps, so that they come back as integers. A step between two is the larger for a share of the
 * band and the smaller for the rest, like a coding pass that is cut short, and so every rate can be met.
 */
function mapWithStep(
  plane: RealPlane,
  step: number,
  integer: boolean,
  change: (value: number, step: number) => number,
): RealPlane {
  const result = createRealPlane(plane);
  const smaller = integer ? Math.floor(step) : step;
  const turn = (step - smaller) * plane.data.length;
  for (let index = 0; index < plane.data.length; index++)
    result.data[index] = change(plane.data[index], index < turn ? smaller + 1 : smaller);
  return result;
}

export function quantize(plane: RealPlane, step: number, integer: boolean, isDetail: boolean): RealPlane {
  const roundUp = isDetail ? DETAIL_ROUND_UP : 0.5;
  return mapWithStep(
    plane,
    step,
    integer,
    (value, size) => Math.sign(value) * Math.floor(Math.abs(value) / size + roundUp),
  );
}

export function dequantize(indices: RealPlane, step: number, integer: boolean): RealPlane {
  return mapWithStep(indices, step, integer, (index, size) => index * size);
}
