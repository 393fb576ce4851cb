// The luminance view of a page, by the weights of ITU-R BT.601. Extra channels have no part in it.
import { CHANNEL_COUNTS } from '../image.js';
import { channelCount, hasAlpha, type PageInfo, type PageSamples, type PageStream } from '../page.js';
import { fromNumbers, toNumbers } from './numbers.js';

type Reader = (samples: ArrayLike<number>, at: number) => number;

const ofRgb: Reader = (samples, at) =>
  (299 * samples[at] + 587 * samples[at + 1] + 114 * samples[at + 2]) / 1000;

/** Gives the luminance of the pixel that starts at `at`. */
function luminanceReader({ layout, maxValue, float, palette }: PageInfo): Reader {
  if (palette)
    return (samples, at) => (3 * samples[at] < palette.length ? ofRgb(palette, 3 * samples[at]) : 0);
  if (layout.startsWith('gray')) return (samples, at) => samples[at];
  if (layout.startsWith('rgb')) return ofRgb;
  const full = float ? 1 : maxValue;
  return (samples, at) => ((full - ofRgb(samples, at)) * (full - samples[at + 3])) / full;
}

export function toGray(page: PageStream): PageStream {
  const { palette, extraChannels, ...rest } = page.info;
  if (rest.layout.startsWith('gray') && !extraChannels) return page;
  const channels = channelCount(page.info);
  const alpha = hasAlpha(rest.layout) ? CHANNEL_COUNTS[rest.layout] - 1 : undefined;
  const maxValue = palette ? 256 ** palette.BYTES_PER_ELEMENT - 1 : rest.maxValue;
  const info: PageInfo = { ...rest, layout: alpha ? 'gray-alpha' : 'gray', maxValue };
  const read = luminanceReader(page.info);
  async function* strips(): AsyncGenerator<PageSamples> {
    for await (const strip of page.strips) {
      const numbers = toNumbers(strip, info);
      const gray = new Float64Array((strip.length / channels) * channelCount(info));
      for (let at = 0, index = 0; at < strip.length; at += channels) {
        gray[index++] = read(numbers, at);
        if (alpha) gray[index++] = numbers[at + alpha];
      }
      yield fromNumbers(gray, info);
    }
  }
  return { info, strips: strips() };
}
