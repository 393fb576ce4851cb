import {
  axes,
  element,
  type Frame,
  placeX,
  placeY,
  SERIES_COLORS,
  svgDocument,
  text,
} from '../../src/analysis/svg.js';

export interface ChartPoint {
  name: string;
  bpp: number;
  /** As multiples of OpenJPEG's times. */
  encode: number;
  decode: number;
}

const PANEL = { y: 36, width: 370, height: 250 };

function panel(points: ChartPoint[], way: 'encode' | 'decode', frame: Frame): string[] {
  const sizes = points.map(({ bpp }) => bpp);
  const time = {
    min: 0,
    max: 1.45 * Math.max(...points.map((point) => point[way])),
    label: `time to ${way}, × OpenJPEG's`,
  };
  const size = { min: Math.min(...sizes) - 0.25, max: Math.max(...sizes) + 0.25, label: 'bits per pixel' };
  let lastLabel = Number.NEGATIVE_INFINITY;
  const marks = points
    .toSorted((a, b) => b.bpp - a.bpp)
    .flatMap((point) => {
      const [x, y] = [placeX(frame, time, point[way]), placeY(frame, size, point.bpp)];
      const fill = point.name.startsWith('iwt') ? SERIES_COLORS[0] : '#777';
      lastLabel = Math.max(y + 4, lastLabel + 12);
      return [element('circle', { cx: x, cy: y, r: 4, fill }), text(x + 8, lastLabel, point.name, { fill })];
    });
  return [axes(frame, time, size), ...marks];
}

/** Size against time, for encoding and for decoding. */
export function drawChart(points: ChartPoint[]): string {
  return svgDocument('Size against speed', 900, 335, [
    text(
      64,
      20,
      'A 6-megapixel mosaic of Kodak photographs on two threads; lower and further left is better',
    ),
    ...panel(points, 'encode', { ...PANEL, x: 64 }),
    ...panel(points, 'decode', { ...PANEL, x: 510 }),
  ]);
}
