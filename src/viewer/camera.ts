// Which part of a page is on the stage. The stage is measured in the screen's own pixels.
import type { Rectangle } from '../image.js';
import { type Size, upright } from './orientation.js';

const MOST_SCALE = 128;
/** The share of the stage that a fitted page takes. */
const FILL = 0.96;
/** Fitting enlarges a small page no further than this. */
const MOST_FITTED_SCALE = 8;

export interface Point {
  x: number;
  y: number;
}

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

export class Camera {
  /** Pixels of the screen to one of the page. */
  scale = 1;
  private page = upright({ width: 1, height: 1 }, 1);
  private stage: Size = { width: 1, height: 1 };
  /** The point of the upright page that is in the middle of the stage. */
  private focus: Point = { x: 0, y: 0 };
  private isFitted = true;

  /** From the page as it is stored to the stage. */
  get matrix(): DOMMatrix {
    const { scale, focus, middle } = this;
    const [x, y] = [middle.x - scale * focus.x, middle.y - scale * focus.y].map(Math.round);
    return new DOMMatrix([scale, 0, 0, scale, x, y]).multiply(this.page.matrix);
  }

  get middle(): Point {
    return { x: this.stage.width / 2, y: this.stage.height / 2 };
  }

  /** What the stage covers, in the stored page's coordinates. */
  get view(): Rectangle {
    return mapRectangle(this.matrix.inverse(), { x: 0, y: 0, ...this.stage });
  }

  /** A page of the same size stays where it is, as the slices of a stack should. */
  setPage(size: Size, orientation: number): void {
    const before = this.page;
    this.page = upright(size, orientation);
    if (this.isFitted || before.width !== this.page.width || before.height !== this.page.height) this.fit();
  }

  setStage(size: Size): void {
    this.stage = size;
    if (this.isFitted) this.fit();
  }

  fit(): void {
    this.scale = this.fittedScale();
    this.focus = { x: this.page.width / 2, y: this.page.height / 2 };
    this.isFitted = true;
  }

  /** What is under `anchor` stays there. */
  zoomTo(scale: number, anchor = this.middle): void {
    const [x, y] = [anchor.x - this.middle.x, anchor.y - this.middle.y];
    const before = this.scale;
    this.scale = clamp(scale, Math.min(1, this.fittedScale() / 2), MOST_SCALE);
    const growth = this.scale / before - 1;
    this.pan(x * growth, y * growth);
  }

  /** Moves the stage over the page, by pixels of the screen. Any pixel of the page can reach the middle. */
  pan(x: number, y: number): void {
    const { focus, scale, page } = this;
    this.focus = {
      x: clamp(focus.x + x / scale, 0.5, page.width - 0.5),
      y: clamp(focus.y + y / scale, 0.5, page.height - 0.5),
    };
    this.isFitted = false;
  }

  /** Whole if it enlarges, so that all pixels come out alike. */
  private fittedScale(): number {
    const { stage, page } = this;
    const scale = FILL * Math.min(stage.width / page.width, stage.height / page.height);
    return scale < 1 ? Math.max(scale, 2 ** -24) : Math.min(Math.floor(scale), MOST_FITTED_SCALE);
  }
}

export function mapRectangle(matrix: DOMMatrix, { x, y, width, height }: Rectangle): Rectangle {
  const from = matrix.transformPoint({ x, y });
  const to = matrix.transformPoint({ x: x + width, y: y + height });
  return {
    x: Math.min(from.x, to.x),
    y: Math.min(from.y, to.y),
    width: Math.abs(to.x - from.x),
    height: Math.abs(to.y - from.y),
  };
}
