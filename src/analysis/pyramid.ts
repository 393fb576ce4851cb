// A picture of the bands in the usual nested layout, the coarsest at the top left.
import { PNG } from 'pngjs';
import { type RealPlane, toIntegers } from './decompositions/decomposition.js';
import { type BandName, bandGrid } from './decompositions/dyadic.js';
import { summarize } from './entropy.js';
import type { Band } from './levels.js';
import { element, type Frame, text } from './svg.js';

/** Pixels of the embedded picture to one of the chart, so that it stays sharp on dense screens. */
const DENSITY = 2;
/** Bands narrower or lower than this go without a label, and without a border under a quarter of it. */
const LABELLED_EDGE = 40;

/** Where a band lies in a picture of this size. LL takes what the details leave. */
function bandFrame({ level, name }: Band, width: number, height: number): Frame {
  const { column, row } = bandGrid(name as BandName);
  const extent = (size: number, isHigh: number): number[] => {
    const [middle, end] = [Math.round(size / 2 ** level), Math.round(size / 2 ** (level - 1))];
    return isHigh ? [middle, end - middle] : [0, middle];
  };
  const [[x, across], [y, down]] = [extent(width, column), extent(height, row)];
  return { x, y, width: across, height: down };
}

/** LL runs from black to white. A detail is black at 0 and brightens with the logarithm of its magnitude. */
function shader({ name, plane }: Band, span: number): (value: number) => number {
  if (name !== 'LL') {
    const unit = Math.max(1, span) / 255;
    return (value) => Math.min(255, 40 * Math.log2(1 + Math.abs(value) / unit));
  }
  const { min, max } = summarize(toIntegers(plane).data);
  return (value) => (max > min ? (255 * (value - min)) / (max - min) : 128);
}

function paint(picture: PNG, frame: Frame, plane: RealPlane, shade: (value: number) => number): void {
  for (let y = 0; y < frame.height; y++) {
    const start = Math.floor((y * plane.height) / frame.height) * plane.width;
    for (let x = 0; x < frame.width; x++) {
      const value = plane.data[start + Math.floor((x * plane.width) / frame.width)];
      picture.data[(frame.y + y) * picture.width + frame.x + x] = shade(value);
    }
  }
}

function outline(band: Band, frame: Frame): string[] {
  const { x, y, width, height } = bandFrame(band, frame.width, frame.height);
  const place = { x: frame.x + x, y: frame.y + y, width, height };
  const edge = Math.min(width, height);
  const border = element('rect', { ...place, fill: 'none', stroke: '#e69f00', 'stroke-width': 0.5 });
  const label = [
    element('rect', { ...place, width: 32, height: 15, fill: '#e69f00' }),
    text(place.x + 3, place.y + 11.5, `${band.name}${band.level || ''}`, { 'font-size': 11, fill: '#000' }),
  ];
  return [...(edge >= LABELLED_EDGE / 4 ? [border] : []), ...(edge >= LABELLED_EDGE ? label : [])];
}

/** The SVG elements of the pyramid, filling `frame`, whose sides are whole numbers. `span` is that of the samples. */
export function drawPyramid(bands: Iterable<Band>, span: number, frame: Frame): string[] {
  const picture = new PNG({ width: DENSITY * frame.width, height: DENSITY * frame.height });
  picture.data = Buffer.alloc(picture.width * picture.height);
  const outlines: string[] = [];
  for (const band of bands) {
    paint(picture, bandFrame(band, picture.width, picture.height), band.plane, shader(band, span));
    outlines.push(...outline(band, frame));
  }
  const png = PNG.sync.write(picture, { colorType: 0, inputColorType: 0, inputHasAlpha: false });
  return [
    element('image', { ...frame, href: `data:image/png;base64,${png.toString('base64')}` }),
    ...outlines,
  ];
}
