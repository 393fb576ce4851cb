// The value under the pointer.
import { sampleMeaning } from '../codec/display.js';
import { overlap } from '../image.js';
import { channelCount } from '../page.js';
import type { Point } from './camera.js';
import type { Piece } from './picture.js';
import { channelName, formatValue } from './words.js';

/** Of more channels than this, only those that are shown are listed. */
const MOST_LISTED = 8;

/** `point` is in the stored page. Only a piece at full size gives exact values; others are marked. */
export function describePoint(pieces: Piece[], point: Point, shown?: readonly number[]): string {
  const [x, y] = [point.x, point.y].map(Math.floor);
  const piece = pieces.findLast(({ area }) => overlap(area, { x, y, width: 1, height: 1 }));
  if (!piece) return '';
  const { area, level, pixels } = piece;
  const column = Math.floor(((x - area.x) * pixels.width) / area.width);
  const row = Math.floor(((y - area.y) * pixels.height) / area.height);
  const count = channelCount(pixels);
  const all = Array.from({ length: Math.min(count, MOST_LISTED) }, (_, channel) => channel);
  const samples = pixels.samples.subarray((row * pixels.width + column) * count);
  const values = (count > MOST_LISTED && shown ? shown : all).map((channel) => {
    const value = formatValue(sampleMeaning(pixels)(samples[channel]), pixels.float);
    return `${channelName(pixels, channel)}${level > 0 ? ' ≈' : ':'} ${value}`;
  });
  const color = pixels.palette?.subarray(3 * samples[0], 3 * samples[0] + 3);
  return [`x ${x}, y ${y}`, ...values, ...(color ? [`RGB: ${color.join(' ')}`] : [])].join('     ');
}
