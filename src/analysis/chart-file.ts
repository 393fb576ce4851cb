// A chart as the bytes of an SVG or PNG file.
import { extname } from 'node:path';
import { IwtError } from '../errors.js';

/** Call this before any long work, so that a wrong name is refused at once. */
export function chartFormat(path: string): 'svg' | 'png' {
  const extension = extname(path).toLowerCase();
  if (extension === '.svg') return 'svg';
  if (extension === '.png') return 'png';
  throw new IwtError('invalid-option', `a chart is written as .svg or .png, but the name is ${path}`);
}

/** The bytes of a chart's file. */
export async function renderChart(svg: string, format: 'svg' | 'png'): Promise<Uint8Array> {
  const source = Buffer.from(svg);
  if (format === 'svg') return source;
  const { default: sharp } = await import('sharp');
  return sharp(source, { density: 144 }).png().toBuffer();
}
