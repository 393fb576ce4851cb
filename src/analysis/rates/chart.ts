// The curves of `stats --rates --plot`.
import {
  type Attributes,
  type Axis,
  axes,
  element,
  type Frame,
  placeX,
  placeY,
  SERIES_COLORS,
  text,
} from '../svg.js';
import type { RatePoint } from './curve.js';

export interface Curve {
  label: string;
  /** In the same order for every curve. */
  points: RatePoint[];
}

export const CURVES_SIZE = { width: 1080, height: 400 };

const PLOT = { width: 340, height: 330 };
const AXIS_ROOM = 70;
const LEGEND_LINE = 18;
const DASHES = ['none', '7 3', '2 3'];
const MAX_CURVES = DASHES.length * SERIES_COLORS.length;

type Point = [bpp: number, decibels: number];

function styleOf(index: number): Attributes {
  const dashes = DASHES[Math.floor(index / SERIES_COLORS.length)];
  return {
    stroke: SERIES_COLORS[index % SERIES_COLORS.length],
    'stroke-width': 1.5,
    'stroke-dasharray': dashes,
    fill: 'none',
  };
}

function axisOver(values: number[], label: string): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const slack = 0.05 * (most - least) || 0.05;
  return { min: least - slack, max: most + slack, label };
}

function drawPlot(frame: Frame, lines: Point[][], label: string): string[] {
  const [horizontal, vertical] = ['bits per pixel', label].map((name, axis) =>
    axisOver(
      lines.flat().map((point) => point[axis]),
      name,
    ),
  );
  const marks = lines.flatMap((line, index) => {
    const style = styleOf(index);
    const places = line
      .toSorted(([a], [b]) => a - b)
      .map(([x, y]) => ({ cx: placeX(frame, horizontal, x), cy: placeY(frame, vertical, y) }));
    const points = places.map(({ cx, cy }) => `${cx.toFixed(1)},${cy.toFixed(1)}`).join(' ');
    return [
      element('polyline', { points, ...style }),
      ...places.map((place) => element('circle', { ...place, r: 2.5, fill: style.stroke })),
    ];
  });
  return [axes(frame, horizontal, vertical), ...marks];
}

/** Banks differ by tenths of a decibel, which only the second plot can show. The best curves are drawn, best first. */
export function drawCurves(curves: Curve[], left: number, top: number): string[] {
  const bests = curves[0].points.map((_, rate) =>
    Math.max(0, ...curves.map(({ points }) => points[rate].psnr ?? 0)),
  );
  const lineOf = ({ points }: Curve, origins: number[] = []): Point[] =>
    points.flatMap(({ bpp, psnr }, rate) => (psnr === null ? [] : [[bpp, psnr - (origins[rate] ?? 0)]]));
  const lead = (curve: Curve): number => lineOf(curve, bests).reduce((sum, [, gap]) => sum + gap, 0);
  const drawn = curves
    .filter((curve) => lineOf(curve).length > 0)
    .sort((a, b) => lead(b) - lead(a))
    .slice(0, MAX_CURVES);
  if (drawn.length === 0) return [text(left, top + 20, 'Nothing is lost at these rates')];

  const across = (column: number): number => left + AXIS_ROOM + column * (PLOT.width + AXIS_ROOM);
  const frame = (column: number): Frame => ({ x: across(column), y: top + 20, ...PLOT });
  const legend = drawn.flatMap(({ label }, index) => {
    const [x, y] = [across(2) - AXIS_ROOM + 20, top + 30 + LEGEND_LINE * index];
    return [
      element('line', { x1: x, y1: y, x2: x + 28, y2: y, ...styleOf(index) }),
      text(x + 34, y + 4, label),
    ];
  });
  return [
    text(left, top + 6, 'Rate against distortion', { 'font-size': 14, 'font-weight': 'bold' }),
    ...drawPlot(
      frame(0),
      drawn.map((curve) => lineOf(curve)),
      'PSNR in dB',
    ),
    ...drawPlot(
      frame(1),
      drawn.map((curve) => lineOf(curve, bests)),
      'dB against the best at each rate',
    ),
    ...legend,
  ];
}
