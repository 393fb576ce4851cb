// The pages that the locators have found, read from their blocks.
import { stripHeights } from '../io/strips.js';
import { copyPixels, type Words, wordsOf } from '../io/tiff/words.js';
import {
  allocatePageSamples,
  arrayTypeOf,
  channelCount,
  type PageSamples,
  type PageSequence,
  type PageStream,
} from '../page.js';
import { rowsWithin, toWords, windowInPage, windowInRows } from './block.js';
import type { Findings, Series } from './findings.js';

export function foundPages({ series, pageCount }: Findings): PageSequence {
  async function* pages(): AsyncGenerator<PageStream> {
    for (const alike of series) {
      for (let index = 0; index < alike.count; index++) {
        const info = index === 0 ? alike.info : { ...alike.info, metadata: [] };
        yield { info, strips: readStrips(alike, index) };
      }
    }
  }
  return { count: pageCount, pages: pages() };
}

async function* readStrips(series: Series, page: number): AsyncGenerator<PageSamples> {
  const { info, blank } = series;
  const waiting = series.blocks.toSorted((a, b) => b.block.y - a.block.y);
  let begun: Series['blocks'] = [];
  let top = 0;
  for (const rows of stripHeights(info.height, info.width * channelCount(info))) {
    const count = rows * info.width * channelCount(info);
    const strip = blank
      ? new (arrayTypeOf(info))(blank(count).buffer as ArrayBuffer)
      : allocatePageSamples(info, count);
    while (waiting.length > 0 && waiting[waiting.length - 1].block.y < top + rows)
      begun.push(waiting.pop() as Series['blocks'][0]);
    for (const stored of begun) paste(stored, series, page, wordsOf(strip), top, rows);
    top += rows;
    begun = begun.filter(({ block }) => block.y + (block.height - 1) * block.stepY >= top);
    yield strip;
  }
}

function paste(
  { bytes, offset, block }: Series['blocks'][0],
  { info }: Series,
  page: number,
  strip: Words,
  top: number,
  rows: number,
): void {
  const [first, end] = rowsWithin(block, top, top + rows);
  if (first >= end) return;
  const before = page * block.height + (block.bottomUp ? block.height - end : first);
  const words = toWords(
    block,
    bytes.readAt(offset + before * block.rowBytes, (end - first) * block.rowBytes),
  );
  const from = windowInRows(block, words, end - first);
  copyPixels(
    from,
    { ...windowInPage(block, info, top, first), words: strip },
    block.width,
    end - first,
    from.pixelStep,
  );
}
