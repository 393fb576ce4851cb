import { samplesPerRow } from '../../image.js';
import { allocatePageSamples, type Page, type PageSamples, type PageStream } from '../../page.js';

export function streamPage({ samples, ...info }: Page): PageStream {
  async function* strips(): AsyncGenerator<PageSamples> {
    yield samples;
  }
  return { info, strips: strips() };
}

export async function collectPage({ info, strips }: PageStream): Promise<Page> {
  const samples = allocatePageSamples(info, samplesPerRow(info) * info.height);
  let filled = 0;
  for await (const strip of strips) {
    samples.set(strip, filled);
    filled += strip.length;
  }
  return { ...info, samples };
}
