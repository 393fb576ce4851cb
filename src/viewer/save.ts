// Saves a page as it is shown: upright, with the chosen bands and contrast, in 8 bits.
import { type DisplayOptions, toImageData } from '../codec/display.js';
import { canvasOf, contextOf, createCanvas } from './dom.js';
import type { Batch, IwtFile } from './file.js';
import { orientationOf, upright } from './orientation.js';

/** Browsers make no larger canvas, or make it badly. */
const MOST_EDGE = 32767;
const MOST_PIXELS = 2 ** 27;
const DOWNLOAD_MS = 60_000;

/** Returns a remark if the page had to be made smaller. */
export async function savePng(
  file: IwtFile,
  batch: Batch,
  index: number,
  options: DisplayOptions,
): Promise<string> {
  const { info, first, metadata } = batch;
  const edge = Math.max(info.width, info.height);
  const fit = Math.floor(Math.min(MOST_EDGE, edge * Math.sqrt(MOST_PIXELS / (info.width * info.height))));
  const page = (await file.decode(batch, { fit }))[index - first];
  const { width, height, matrix } = upright(page, orientationOf(metadata[index - first]));
  const canvas = createCanvas(width, height);
  contextOf(canvas).setTransform(matrix);
  contextOf(canvas).drawImage(canvasOf(toImageData(page, options)), 0, 0);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error(`this browser cannot save ${width} × ${height} pixels; use iwt decode`);
  const href = URL.createObjectURL(png);
  const download = `${file.name.replace(/(\.png)?\.iwt$/i, '')}${file.pageCount > 1 ? `-${index}` : ''}.png`;
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  return fit < edge ? `Saved at ${width} × ${height}. For the full size, use iwt decode.` : '';
}
