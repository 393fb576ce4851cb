// The basis functions of a transform in two dimensions, seen from above.
import { PNG } from 'pngjs';
import { createRealPlane, type Decomposition, type RealPlane } from './decompositions/decomposition.js';
import { analyze, bandsOf, synthesize } from './levels.js';
import { element, svgDocument, text } from './svg.js';

const LEVELS = 4;
/** Nine samples of the coarsest band of a 2x2 lattice, each way. */
const EDGE = 9 * 2 ** LEVELS;
const MAX_EDGE = 8 * EDGE;
/** What is under this share of the peak would not show. */
const VISIBLE = 0.005;
const PANEL = { edge: 260, gap: 20, top: 64 };
const [POSITIVE, NEGATIVE] = [
  [213, 94, 0],
  [0, 114, 178],
];

export interface BasisFunction {
  band: string;
  plane: RealPlane;
}

/** What a coefficient of 1 in the middle of each band of the coarsest level gives, on a plane that holds it whole. */
export function basisFunctions(decomposition: Decomposition, edge = EDGE): BasisFunction[] {
  const pyramid = analyze(decomposition, createRealPlane({ width: edge, height: edge }), LEVELS);
  const bands = bandsOf(pyramid).filter(({ level }) => level === LEVELS);
  const functions = [...bands.slice(-1), ...bands.slice(0, -1)].map(
    ({ name, plane: { width, height, data } }) => {
      data[(height >> 1) * width + (width >> 1)] = 1;
      const plane = synthesize(decomposition, pyramid);
      data.fill(0);
      return { band: name, plane };
    },
  );
  const isCut = functions.some(({ plane }) =>
    support(plane).some(([first, last]) => first === 0 || last === edge - 1),
  );
  return isCut && edge < MAX_EDGE ? basisFunctions(decomposition, 2 * edge) : functions;
}

const peakOf = ({ data }: RealPlane): number =>
  data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The first and the last column that show, and the same of the rows. */
function support(plane: RealPlane): number[][] {
  const { width, height, data } = plane;
  const least = VISIBLE * peakOf(plane);
  const spans = [
    [width, 0],
    [height, 0],
  ];
  for (const [index, value] of data.entries()) {
    if (Math.abs(value) <= least) continue;
    for (const [axis, place] of [index % width, Math.floor(index / width)].entries())
      spans[axis] = [Math.min(spans[axis][0], place), Math.max(spans[axis][1], place)];
  }
  return spans;
}

/** A PNG of this many columns and rows around the function. */
function picture(plane: RealPlane, [width, height]: number[]): string {
  const [left, top] = support(plane).map(
    ([first, last], axis) => (first + last + 1 - [width, height][axis]) >> 1,
  );
  const peak = peakOf(plane);
  const png = new PNG({ width, height });
  for (let index = 0; index < width * height; index++) {
    const [x, y] = [left + (index % width), top + Math.floor(index / width)];
    const value = (x >= 0 && x < plane.width ? plane.data[y * plane.width + x] : 0) ?? 0;
    png.data.set([...(value < 0 ? NEGATIVE : POSITIVE), 255 * Math.sqrt(Math.abs(value) / peak)], 4 * index);
  }
  return `data:image/png;base64,${PNG.sync.write(png).toString('base64')}`;
}

/** `rowSpacing` is the distance between rows over that between columns. */
export function plotBasis(decomposition: Decomposition, rowSpacing = 1): string {
  const { name } = decomposition;
  const functions = basisFunctions(decomposition);
  const spacings = [1, rowSpacing];
  const extents = functions.flatMap(({ plane }) =>
    support(plane).map(([first, last], axis) => (last - first + 5) * spacings[axis]),
  );
  const size = spacings.map((spacing) => Math.ceil(Math.max(...extents) / spacing));
  const panels = functions.flatMap(({ band, plane }, index) => {
    const frame = {
      x: PANEL.gap + index * (PANEL.edge + PANEL.gap),
      y: PANEL.top,
      width: PANEL.edge,
      height: PANEL.edge,
    };
    return [
      text(frame.x, frame.y - 8, band, { 'font-weight': 'bold' }),
      element('image', { ...frame, preserveAspectRatio: 'none', href: picture(plane, size) }),
      element('rect', { ...frame, fill: 'none', stroke: '#888' }),
    ];
  });
  const bottom = PANEL.top + PANEL.edge;
  return svgDocument(name, PANEL.gap + functions.length * (PANEL.edge + PANEL.gap), bottom + 36, [
    text(PANEL.gap, 26, `${name}: synthesis basis, ${LEVELS} levels`, {
      'font-size': 17,
      'font-weight': 'bold',
    }),
    ...panels,
    text(
      PANEL.gap,
      bottom + 22,
      `${size[0]} samples across; red is positive, blue negative, by the square root of the size`,
      { fill: '#555' },
    ),
  ]);
}
