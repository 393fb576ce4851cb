// Puts a page's pieces on the stage.
import { type DisplayOptions, toImageData } from '../codec/display.js';
import type { Rectangle } from '../image.js';
import { type Camera, mapRectangle } from './camera.js';
import { canvasOf, contextOf, createCanvas } from './dom.js';
import type { Size } from './orientation.js';
import type { Piece } from './picture.js';

const SQUARE = 8;
/** From this zoom on, pixels are shown as squares. */
const LEAST_CRISP_SCALE = 2;

const painted = new WeakMap<Piece, { canvas: HTMLCanvasElement; options: DisplayOptions }>();

function paint(piece: Piece, options: DisplayOptions): HTMLCanvasElement {
  const known = painted.get(piece);
  if (known?.options === options) return known.canvas;
  const canvas = canvasOf(toImageData(piece.pixels, options));
  painted.set(piece, { canvas, options });
  return canvas;
}

/** The rectangle with its edges on the screen's pixels, so that no seam shows between neighbours. */
function snap(matrix: DOMMatrix, area: Rectangle): Rectangle {
  const { x, y, width, height } = mapRectangle(matrix, area);
  const [left, top, right, bottom] = [x, y, x + width, y + height].map(Math.round);
  return { x: left, y: top, width: right - left, height: bottom - top };
}

const chequers = createCanvas(2 * SQUARE, 2 * SQUARE);
for (const [index, color] of ['#29292b', '#222223', '#222223', '#29292b'].entries()) {
  contextOf(chequers).fillStyle = color;
  contextOf(chequers).fillRect(SQUARE * (index & 1), SQUARE * (index >> 1), SQUARE, SQUARE);
}

/** All that decided the last drawing. The pointer moves far more often than any of it. */
let drawn: unknown[] = [];

export function draw(
  stage: HTMLCanvasElement,
  camera: Camera,
  page: Size,
  pieces: Piece[],
  options: DisplayOptions,
): void {
  const [context, { matrix, scale }] = [contextOf(stage), camera];
  const inputs = [`${stage.width} ${stage.height} ${matrix}`, page, options, ...pieces];
  if (inputs.length === drawn.length && inputs.every((input, index) => input === drawn[index])) return;
  drawn = inputs;
  context.reset();
  context.imageSmoothingQuality = 'high';
  context.setTransform(matrix);
  for (const piece of pieces) {
    const { x, y, width, height } = mapRectangle(matrix.inverse(), snap(matrix, piece.area));
    context.imageSmoothingEnabled = piece.level > 0 || scale < LEAST_CRISP_SCALE;
    // A coarser piece must not shine through a transparent one.
    context.clearRect(x, y, width, height);
    context.drawImage(paint(piece, options), x, y, width, height);
  }
  const { x, y, width, height } = snap(matrix, { x: 0, y: 0, width: page.width, height: page.height });
  context.resetTransform();
  context.globalCompositeOperation = 'destination-over';
  context.fillStyle = context.createPattern(chequers, 'repeat') as CanvasPattern;
  context.fillRect(x, y, width, height);
}
