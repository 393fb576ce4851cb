// A picture of the bands in the usual nested layout, the coarsest at the top left.
import { PNG } from 'pngjs';
import { measureBounds } from '../base/bounds.js';
import { type RealPlane, toIntegers } from './decompositions/decomposition.js';
import { type Band, LOW_BAND, type Pyramid } from './levels.js';
import { element, type Frame, text } from './svg.js';

/** Pixels of the embedded picture to one of the chart, so that it stays sharp on dense screens. */
const DENSITY = 2;
/** Bands narrower or lower than this go without a label, and without a border under a quarter of it. */
const LABELLED_EDGE = 40;

/** A band, and where it lies as shares of the picture. */
type PlacedBand = Band & Frame;

/** Each level fills a square grid, whose first cell holds the levels below. */
function placeBands({ levels, low }: Pyramid): PlacedBand[] {
  let [width, height] = [1, 1];
  const details = levels.flatMap((level, index) => {
    const entries = Object.entries(level.details);
    const columns = Math.ceil(Math.sqrt(entries.length + 1));
    [width, height] = [width / columns, height / Math.ceil((entries.length + 1) / columns)];
    return entries.map(([name, plane], before) => {
      const [x, y] = [width * ((before + 1) % columns), height * Math.floor((before + 1) / columns)];
      return { level: index + 1, name, plane, x, y, width, height };
    });
  });
  const last = { level: levels.length, name: LOW_BAND, plane: low, x: 0, y: 0, width, height };
  return [...details.filter(({ plane }) => plane.data.length > 0), last];
}

/** In whole pixels of a picture of this size. */
function bandFrame(band: Frame, width: number, height: number): Frame {
  const [x, y] = [Math.round(band.x * width), Math.round(band.y * height)];
  const [right, bottom] = [
    Math.round((band.x + band.width) * width),
    Math.round((band.y + band.height) * height),
  ];
  return { x, y, width: right - x, height: bottom - y };
}

/** LL runs from black to white. A detail is black at 0 and brightens with the logarithm of its magnitude. */
function shader({ name, plane }: Band, span: number): (value: number) => number {
  if (name !== LOW_BAND) {
    const unit = Math.max(1, span) / 255;
    return (value) => Math.min(255, 40 * Math.log2(1 + Math.abs(value) / unit));
  }
  const { least: min, greatest: max } = measureBounds(toIntegers(plane).data);
  return (value) => (max > min ? Math.max(0, Math.min(255, (255 * (value - min)) / (max - min))) : 128);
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

function outline(band: PlacedBand, frame: Frame): string[] {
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
export function drawPyramid(pyramid: Pyramid, span: number, frame: Frame): string[] {
  const picture = new PNG({ width: DENSITY * frame.width, height: DENSITY * frame.height });
  picture.data = Buffer.alloc(picture.width * picture.height);
  const outlines: string[] = [];
  for (const band of placeBands(pyramid)) {
    paint(picture, bandFrame(band, picture.width, picture.height), band.plane, shader(band, span));
    outlines.push(...outline(band, frame));
  }
  const png = PNG.sync.write(picture, { colorType: 0, inputColorType: 0, inputHasAlpha: false });
  return [
    element('image', { ...frame, href: `data:image/png;base64,${png.toString('base64')}` }),
    ...outlines,
  ];
}
