// The picture of a bank: its frequency responses, and the functions that its cascades converge to.

import { analysisKernels, type LatticeBank, synthesisKernels } from '../banklab/lattices/bank.js';
import { type Kernel, lineFilter } from '../banklab/lattices/kernel.js';
import { type Laurent, largestTap, magnitude, sum } from '../banklab/laurent.js';
import { range } from '../banklab/lists.js';
import { cascade } from '../banklab/measures.js';
import type { Filters } from '../banklab/polyphase.js';
import {
  type Axis,
  axes,
  element,
  type Frame,
  placeX,
  placeY,
  SERIES_COLORS,
  svgDocument,
  text,
} from './svg.js';

const BANDS = ['low', 'high'] as const;
const LEVELS = 6;
const FREQUENCY_POINTS = 256;
const MAX_CURVE_POINTS = 2048;
const PANEL = { width: 460, height: 290, left: 70, top: 44, plotWidth: 370, plotHeight: 200 };
const HEADER_HEIGHT = 30;
const CHARACTER_WIDTH = 7;

type Curve = [x: number, y: number][];

interface Panel {
  title: string;
  labels: { x: string; y: string };
  /** One for each band. */
  curves: Curve[];
  legend: string[];
}

/** One row of panels for the analysis filters, and one for the synthesis filters if they are finite. */
export function plotBank(name: string, analysis: Filters, synthesis?: Filters): string {
  const rows = [[responsePanel('Analysis', analysis), basisPanel('Analysis', analysis)]];
  if (synthesis) rows.push([responsePanel('Synthesis', synthesis), basisPanel('Synthesis', synthesis)]);
  return drawPanels(name, rows);
}

/** The frequency responses of a bank of several channels, each scaled to its peak. */
export function plotChannels(bank: LatticeBank): string {
  const panel = (side: string, kernels: Kernel[]): Panel => ({
    title: `${side} filters`,
    labels: { x: 'frequency / π', y: 'relative to the peak' },
    curves: kernels.map((kernel) => {
      const curve = responseCurve(lineFilter(kernel));
      const peak = Math.max(...curve.map(([, y]) => y));
      return curve.map(([x, y]) => [x, y / peak]);
    }),
    legend: kernels.map((_, channel) => `${channel}`),
  });
  return drawPanels(bank.name, [
    [panel('Analysis', analysisKernels(bank)), panel('Synthesis', synthesisKernels(bank))],
  ]);
}

function drawPanels(name: string, rows: Panel[][]): string {
  const panels = rows.flatMap((row, down) => row.map((panel, across) => drawPanel(panel, across, down)));
  const title = text(PANEL.width, 26, name, {
    'text-anchor': 'middle',
    'font-size': 17,
    'font-weight': 'bold',
  });
  return svgDocument(name, 2 * PANEL.width, HEADER_HEIGHT + rows.length * PANEL.height, [title, ...panels]);
}

const responseCurve = (filter: Laurent): Curve =>
  range(FREQUENCY_POINTS + 1).map((point) => [
    point / FREQUENCY_POINTS,
    magnitude(filter, (Math.PI * point) / FREQUENCY_POINTS),
  ]);

function responsePanel(side: string, filters: Filters): Panel {
  return {
    title: `${side} filters`,
    labels: { x: 'frequency / π', y: 'magnitude' },
    curves: BANDS.map((band) => responseCurve(filters[band])),
    legend: ['low-pass', 'high-pass'],
  };
}

function basisPanel(side: string, filters: Filters): Panel {
  const coarsest = cascade(filters, LEVELS)[LEVELS - 1];
  const curves = BANDS.map((band) => basisCurve(coarsest[band], sum(coarsest.low.taps) < 0 ? -1 : 1));
  const positions = curves.flat().map(([x]) => x);
  const [start, end] = [Math.min(...positions), Math.max(...positions)];
  return {
    title: `${side} basis, ${LEVELS} levels`,
    labels: { x: 'position, in samples of the band', y: 'relative to the peak' },
    // The shorter function is zero beyond its support, and must not seem to stop there.
    curves: curves.map((curve) => [[start, 0], ...curve, [end, 0]]),
    legend: ['scaling', 'wavelet'],
  };
}

function basisCurve(filter: Laurent, sign: number): Curve {
  const height = sign * largestTap(filter);
  const stride = Math.ceil(filter.taps.length / MAX_CURVE_POINTS);
  const curve: Curve = [0, ...filter.taps, 0].map((tap, index) => [
    (filter.offset + index - 1) / 2 ** LEVELS,
    tap / height,
  ]);
  return curve.filter((_, index) => index % stride === 0);
}

function drawPanel({ title, labels, curves, legend }: Panel, across: number, down: number): string {
  const frame: Frame = {
    x: across * PANEL.width + PANEL.left,
    y: HEADER_HEIGHT + down * PANEL.height + PANEL.top,
    width: PANEL.plotWidth,
    height: PANEL.plotHeight,
  };
  const horizontal = spanning(
    curves.flat().map(([x]) => x),
    labels.x,
    0,
  );
  const vertical = spanning([0, ...curves.flat().map(([, y]) => y)], labels.y, 0.05);
  const parts = curves.flatMap((curve, band) => {
    const points = curve.map(
      ([x, y]) => `${placeX(frame, horizontal, x).toFixed(1)},${placeY(frame, vertical, y).toFixed(1)}`,
    );
    const stroke = SERIES_COLORS[band % SERIES_COLORS.length];
    const after = legend
      .slice(band + 1)
      .reduce((width, label) => width + CHARACTER_WIDTH * (label.length + 1), 0);
    return [
      element('polyline', {
        points: points.join(' '),
        fill: 'none',
        stroke,
        // The first curve is wider, so that it shows where the second covers it.
        'stroke-width': band ? 1.25 : 2.75,
        'stroke-linejoin': 'round',
      }),
      text(frame.x + frame.width - after, frame.y - 8, legend[band], {
        fill: stroke,
        'text-anchor': 'end',
      }),
    ];
  });
  return [
    text(frame.x, frame.y - 8, title, { 'font-weight': 'bold' }),
    axes(frame, horizontal, vertical),
    ...parts,
  ].join('\n');
}

function spanning(values: number[], label: string, margin: number): Axis {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  return { min: min - margin * (max - min), max: max + margin * (max - min), label };
}
