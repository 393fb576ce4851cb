// The luminance view of an image, by the weights of ITU-R BT.601.
import { allocateSamples, CHANNEL_COUNTS, type ImageInfo, type ImageStream, type Samples } from '../image.js';

const luminance = (red: number, green: number, blue: number): number =>
  (299 * red + 587 * green + 114 * blue) / 1000;

/** Gives the luminance of the pixel that starts at `at`. */
function luminanceReader({ layout, maxValue, palette }: ImageInfo): (samples: Samples, at: number) => number {
  const ofRgb = (samples: Samples, at: number): number =>
    luminance(samples[at], samples[at + 1], samples[at + 2]);
  if (palette)
    return (samples, at) => (3 * samples[at] < palette.length ? ofRgb(palette, 3 * samples[at]) : 0);
  if (!layout.startsWith('cmyk')) return ofRgb;
  return (samples, at) => ((maxValue - ofRgb(samples, at)) * (maxValue - samples[at + 3])) / maxValue;
}

export function toGray(image: ImageStream): ImageStream {
  const { palette, ...info } = image.info;
  if (info.layout.startsWith('gray')) return image;
  const channels = CHANNEL_COUNTS[info.layout];
  const hasAlpha = info.layout === 'rgba' || info.layout === 'cmyk-alpha';
  const maxValue = palette ? 256 ** palette.BYTES_PER_ELEMENT - 1 : info.maxValue;
  const read = luminanceReader(image.info);
  async function* strips(): AsyncGenerator<Samples> {
    for await (const strip of image.strips) {
      const gray = allocateSamples(maxValue, (strip.length / channels) * (hasAlpha ? 2 : 1));
      for (let at = 0, index = 0; at < strip.length; at += channels) {
        gray[index++] = Math.round(read(strip, at));
        if (hasAlpha) gray[index++] = strip[at + channels - 1];
      }
      yield gray;
    }
  }
  return { info: { ...info, layout: hasAlpha ? 'gray-alpha' : 'gray', maxValue }, strips: strips() };
}
