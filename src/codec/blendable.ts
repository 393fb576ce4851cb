// Indices, few levels and a transparent key cannot show what lies between two pixels. Colours, 8 bits and alpha can.
import { CHANNEL_COUNTS } from '../image.js';
import {
  allocatePageSamples,
  channelCount,
  isWide,
  type PageInfo,
  type PageSamples,
  type PageStream,
} from '../page.js';
import { blockOf, isNamed, transparentKey } from './known-blocks.js';

/** Writes the channels that the pixel at `at` becomes, and returns where they end. */
type Painter = (from: PageSamples, at: number, to: PageSamples, index: number) => number;

function repaint(
  { info: source, strips }: PageStream,
  info: PageInfo,
  absorbed: string,
  paint: Painter,
): PageStream {
  const [step, own] = [channelCount(source), CHANNEL_COUNTS[source.layout]];
  async function* painted(): AsyncGenerator<PageSamples> {
    for await (const strip of strips) {
      const samples = allocatePageSamples(info, (strip.length / step) * channelCount(info));
      for (let at = 0, index = 0; at < strip.length; at += step) {
        index = paint(strip, at, samples, index);
        for (let extra = own; extra < step; extra++)
          samples[index++] = (strip[at + extra] * info.maxValue) / source.maxValue;
      }
      yield samples;
    }
  }
  const metadata = info.metadata?.filter((block) => !isNamed(block, absorbed));
  return { info: metadata ? { ...info, metadata } : info, strips: painted() };
}

function lookUp(page: PageStream, palette: Uint8Array | Uint16Array): PageStream {
  const { palette: _, ...rest } = page.info;
  const opacities = blockOf(rest, 'alpha');
  const maxValue = 256 ** palette.BYTES_PER_ELEMENT - 1;
  return repaint(
    page,
    { ...rest, layout: opacities ? 'rgba' : 'rgb', maxValue },
    'alpha',
    (from, at, to, start) => {
      let index = start;
      for (let color = 0; color < 3; color++) to[index++] = palette[3 * from[at] + color] ?? 0;
      if (opacities) to[index++] = ((opacities[from[at]] ?? 255) * maxValue) / 255;
      return index;
    },
  );
}

export function blendable(page: PageStream): PageStream {
  const { info } = page;
  if (info.palette) return lookUp(page, info.palette);
  const key = transparentKey(info);
  if (isWide(info) || info.signed || (!key && info.maxValue >= 255)) return page;
  const maxValue = Math.max(info.maxValue, 255);
  const layout = key ? (info.layout === 'gray' ? 'gray-alpha' : 'rgba') : info.layout;
  return repaint(page, { ...info, layout, maxValue }, 'tRNS', (from, at, to, start) => {
    let index = start;
    for (let channel = 0; channel < CHANNEL_COUNTS[info.layout]; channel++) {
      to[index++] = Math.round((from[at + channel] * maxValue) / info.maxValue);
    }
    if (key) to[index++] = key.every((value, channel) => value === from[at + channel]) ? 0 : maxValue;
    return index;
  });
}
