// Mouse, wheel and fingers on the stage.
import type { Camera, Point } from './camera.js';

/** The wheel's travel, in pixels, that doubles the size. A touchpad's pinch comes as a far shorter one. */
const WHEEL_DOUBLING = 400;
const PINCH_DOUBLING = 100;
const LINE_PIXELS = 32;

const distance = (from: Point, to: Point): number => Math.hypot(to.x - from.x, to.y - from.y);

/** `onChange` hears where the pointer is, if it is on the stage. */
export function followGestures(
  stage: HTMLElement,
  camera: Camera,
  onChange: (pointer?: Point) => void,
): void {
  const held = new Map<number, Point>();
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: (clientX - left) * devicePixelRatio, y: (clientY - top) * devicePixelRatio };
  };
  stage.onpointerdown = (event) => {
    if (event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    held.set(event.pointerId, placeOf(event));
    onChange(placeOf(event));
  };
  stage.onpointermove = (event) => {
    const [from, to] = [held.get(event.pointerId), placeOf(event)];
    if (from) {
      held.set(event.pointerId, to);
      const other = [...held.values()].find((point) => point !== to);
      if (other)
        camera.zoomTo((camera.scale * (distance(other, to) || 1)) / (distance(other, from) || 1), other);
      else camera.pan(from.x - to.x, from.y - to.y);
    }
    onChange(to);
  };
  stage.onlostpointercapture = ({ pointerId }) => held.delete(pointerId);
  stage.onpointerleave = () => onChange();
  stage.ondblclick = (event) => {
    camera.zoomTo(camera.scale < 1 ? 1 : 2 * camera.scale, placeOf(event));
    onChange(placeOf(event));
  };
  stage.onwheel = (event) => {
    event.preventDefault();
    const travel = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS);
    camera.zoomTo(
      camera.scale / 2 ** (travel / (event.ctrlKey ? PINCH_DOUBLING : WHEEL_DOUBLING)),
      placeOf(event),
    );
    onChange(placeOf(event));
  };
}
