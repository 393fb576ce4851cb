// The picture that `stats --plot` draws: the banks ranked on the left, a subband pyramid on the right, and any
// curves of rate against distortion below.

import { measureBounds } from '../base/bounds.js';
import { analyze } from './levels.js';
import type { Setup } from './measure.js';
import { drawPyramid } from './pyramid.js';
import { CURVES_SIZE, drawCurves } from './rates/chart.js';
import { byRank, type Row } from './report.js';
import { colorPlanes, type SubjectPage } from './subject.js';
import {
  type Attributes,
  type Axis,
  axes,
  element,
  type Frame,
  placeX,
  SERIES_COLORS,
  svgDocument,
  text,
} from './svg.js';

const MARGIN = 20;
const TOP = 64;
const ROW_HEIGHT = 19;
const CHARACTER_WIDTH = 7.5;
const PLOT_WIDTH = 360;
const COLUMN_WIDTH = 76;
const PYRAMID_EDGE = 520;
const MAX_TITLE_LENGTH = 56;
const [CODED_COLOR, ENTROPY_COLOR] = SERIES_COLORS;
const CODED_DOT = { r: 4, fill: CODED_COLOR };
const ENTROPY_RING = { r: 4, fill: 'none', stroke: ENTROPY_COLOR, 'stroke-width': 1.5 };

/** An image, and the transform to show it under. */
export interface Specimen {
  file: string;
  page: SubjectPage;
  setup: Setup;
}

function heading(x: number, title: string, subtitle: string): string[] {
  const short = title.length > MAX_TITLE_LENGTH ? `...${title.slice(3 - MAX_TITLE_LENGTH)}` : title;
  return [
    text(x, 26, short, { 'font-size': 14, 'font-weight': 'bold' }),
    text(x, 44, subtitle, { fill: '#555' }),
  ];
}

function rowLabels(rows: Row[]): string[] {
  const showsColor = rows.some(({ color }) => color !== rows[0].color);
  return rows.map(({ bank, color, choices }) => {
    // Without this, a screenshot's best row would seem to be a bank's.
    const name = bank === 'auto' && choices.length > 0 ? `auto (${choices[0]})` : bank;
    return showsColor ? `${name}, ${color}` : name;
  });
}

/** Dots, not bars: banks differ by a few per cent, and a bar would have to start at zero. */
function drawRanking(rows: Row[], frame: Frame): string[] {
  // A stats-only entropy can be ten times the others, so it is listed but not allowed to stretch the axis.
  const coded = rows.filter(({ bpp }) => bpp !== null);
  const values = (coded.length > 0 ? coded : rows).flatMap(({ bpp, entropy }) => [bpp ?? entropy, entropy]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const slack = 0.05 * (most - least) || 0.05;
  const axis: Axis = { min: Math.max(0, least - slack), max: most + slack, label: 'bits per pixel' };
  const right = frame.x + frame.width;
  const column = (index: number, y: number, content: string, fill: string): string =>
    text(right + COLUMN_WIDTH * (index + 1), y, content, { 'text-anchor': 'end', fill });

  const labels = rowLabels(rows);
  const marks = rows.flatMap(({ bpp, entropy, best }, index) => {
    const y = frame.y + ROW_HEIGHT * (index + 0.5);
    const dot = (value: number | null, style: Attributes): string[] =>
      value === null || value < axis.min || value > axis.max
        ? []
        : [element('circle', { cx: placeX(frame, axis, value), cy: y, ...style })];
    return [
      element('line', { x1: frame.x, y1: y, x2: right, y2: y, stroke: '#eee' }),
      text(frame.x - 8, y + 4, labels[index], {
        'text-anchor': 'end',
        'font-weight': best ? 'bold' : 'normal',
      }),
      ...dot(bpp, CODED_DOT),
      ...dot(entropy, ENTROPY_RING),
      column(0, y + 4, bpp?.toFixed(3) ?? 'stats only', CODED_COLOR),
      column(1, y + 4, entropy.toFixed(3), ENTROPY_COLOR),
    ];
  });
  const key = (index: number, label: string, fill: string, mark: Attributes): string[] => {
    const cx = right + COLUMN_WIDTH * (index + 1) - CHARACTER_WIDTH * (label.length + 1);
    return [element('circle', { cx, cy: frame.y - 10, ...mark }), column(index, frame.y - 6, label, fill)];
  };
  return [
    axes(frame, axis),
    ...key(0, 'coded', CODED_COLOR, CODED_DOT),
    ...key(1, 'entropy', ENTROPY_COLOR, ENTROPY_RING),
    ...marks,
  ];
}

function drawSpecimen({ file, page, setup }: Specimen, frame: Frame): string[] {
  const { transform, color, levels } = setup;
  const [first] = colorPlanes(page, color);
  if (!first) return heading(frame.x, file, 'Every channel is constant, so there are no subbands');
  const subtitle =
    levels === 0
      ? 'Channel 0, which is coded without wavelet levels'
      : `Subbands of channel 0: bank ${transform.name}${color.matrix.length > 0 ? `, colour transform ${color.name}` : ''}`;
  // Scans often use a small part of their 16 bits, and would come out black if shaded by the whole.
  const { least, greatest } = measureBounds(first.data);
  return [
    ...heading(frame.x, file, subtitle),
    ...drawPyramid(analyze(transform, first, levels), greatest - least, frame),
  ];
}

/** `rows` are those of one image, or the means; `title` says which. */
export function drawStats(title: string, rows: Row[], specimen: Specimen): string {
  const ranked = rows.toSorted(byRank);
  const labelWidth = CHARACTER_WIDTH * Math.max(8, ...rowLabels(ranked).map(({ length }) => length));
  const plot = {
    x: Math.round(MARGIN + labelWidth),
    y: TOP,
    width: PLOT_WIDTH,
    height: ROW_HEIGHT * rows.length,
  };

  const { width, height } = specimen.page.page;
  const scaled = (side: number): number =>
    Math.max(32, Math.round((PYRAMID_EDGE * side) / Math.max(width, height)));
  const pyramid = {
    x: plot.x + PLOT_WIDTH + 2 * COLUMN_WIDTH + 1.5 * MARGIN,
    y: TOP,
    width: scaled(width),
    height: scaled(height),
  };

  const right = pyramid.x + PYRAMID_EDGE + MARGIN;
  const bottom = TOP + Math.max(plot.height + 30, pyramid.height) + MARGIN;
  const parts = [
    ...heading(MARGIN, title, `Banks by coded size at effort ${rows[0].effort}, smallest first`),
    ...drawRanking(ranked, plot),
    ...drawSpecimen(specimen, pyramid),
  ];
  if (!rows[0].rates) return svgDocument(title, right, bottom, parts);
  const curves = rowLabels(ranked).map((label, index) => ({ label, points: ranked[index].rates ?? [] }));
  return svgDocument(title, Math.max(right, CURVES_SIZE.width), bottom + MARGIN + CURVES_SIZE.height, [
    ...parts,
    ...drawCurves(curves, MARGIN, bottom + MARGIN),
  ]);
}
