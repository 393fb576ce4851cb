// The few pieces that every chart needs. All text passes through `text`, which escapes it.

export type Attributes = Record<string, string | number>;

export interface Frame {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Axis {
  min: number;
  max: number;
  label: string;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const SERIES_COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'] as const;

/** Control characters are not allowed in XML, even escaped, so they are replaced. */
function escapeXml(value: string): string {
  return value
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '?')
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** `children` is markup; attribute values are escaped. */
export function element(name: string, attributes: Attributes, children = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escapeXml(value)}"`,
  );
  return `<${name}${pairs.join('')}${children ? `>${children}</${name}>` : '/>'}`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escapeXml(content));
}

/** The title is for screen readers; it is not drawn. */
export function svgDocument(title: string, width: number, height: number, parts: string[]): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    'font-family': 'DejaVu Sans, Verdana, sans-serif',
    'font-size': 12,
    fill: '#222',
  };
  const background = element('rect', { width, height, fill: '#fff' });
  return `${element('svg', attributes, ['', element('title', {}, escapeXml(title)), background, ...parts, ''].join('\n'))}\n`;
}

function share({ min, max }: Axis, value: number): number {
  return max > min ? (value - min) / (max - min) : 0.5;
}

export function placeX(frame: Frame, axis: Axis, value: number): number {
  return frame.x + frame.width * share(axis, value);
}

export function placeY(frame: Frame, axis: Axis, value: number): number {
  return frame.y + frame.height * (1 - share(axis, value));
}

/** Up to seven round values: multiples of 1, 2 or 5 times a power of ten. */
function ticks({ min, max }: Axis): number[] {
  if (!(max > min)) return [min];
  const rough = (max - min) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(min / step - 1e-9);
  const count = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/** The border, grid, tick values and labels of a plot. Leave 60 px to its left and 40 px below it. */
export function axes(frame: Frame, horizontal: Axis, vertical?: Axis): string {
  const [right, bottom] = [frame.x + frame.width, frame.y + frame.height];
  const grid = (x1: number, y1: number, x2: number, y2: number): string =>
    element('line', { x1, y1, x2, y2, stroke: '#e2e2e2' });
  const centred = { 'text-anchor': 'middle' };
  const parts = ticks(horizontal).flatMap((value) => {
    const x = placeX(frame, horizontal, value);
    return [grid(x, frame.y, x, bottom), text(x, bottom + 16, String(value), centred)];
  });
  parts.push(text(frame.x + frame.width / 2, bottom + 34, horizontal.label, centred));
  if (vertical) {
    for (const value of ticks(vertical)) {
      const y = placeY(frame, vertical, value);
      parts.push(
        grid(frame.x, y, right, y),
        text(frame.x - 6, y + 4, String(value), { 'text-anchor': 'end' }),
      );
    }
    const turn = { ...centred, transform: 'rotate(-90)' };
    parts.push(text(-(frame.y + frame.height / 2), frame.x - 46, vertical.label, turn));
  }
  return [...parts, element('rect', { ...frame, fill: 'none', stroke: '#888' })].join('\n');
}
