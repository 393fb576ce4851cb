// The viewer's start: buttons, keys and dropped files, and the file that the page may carry.
import { concatBytes } from '../base/bytes.js';
import { fromBase64 } from '../platform/embedded.js';
import { element } from './dom.js';
import { followGestures } from './gestures.js';
import { Viewer } from './viewer.js';

/** The share of the stage that an arrow key moves. */
const PAN_STEP = 1 / 8;
const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const viewer = new Viewer();
const { camera, look } = viewer;
const stage = element('stage');
const picker = element<HTMLInputElement>('picker');

/** To the next power of two. */
function zoomBy(step: 1 | -1): void {
  camera.zoomTo(2 ** (step * (Math.floor(step * Math.log2(camera.scale) + 0.01) + 1)));
}

function stretchContrast(): void {
  viewer.measure();
  look.setContrast('automatic');
}

function togglePanel(): void {
  element('details').ariaExpanded = String(!element('panel').toggleAttribute('hidden'));
}

const COMMANDS: { button?: string; keys: string[]; run: () => unknown }[] = [
  { button: 'zoom-in', keys: ['+', '='], run: () => zoomBy(1) },
  { button: 'zoom-out', keys: ['-'], run: () => zoomBy(-1) },
  { button: 'fit', keys: ['0'], run: () => camera.fit() },
  { button: 'actual', keys: ['1'], run: () => camera.zoomTo(1) },
  { button: 'previous', keys: ['PageUp', ','], run: () => viewer.turnTo(viewer.page - 1) },
  { button: 'next', keys: ['PageDown', '.'], run: () => viewer.turnTo(viewer.page + 1) },
  { keys: ['Home'], run: () => viewer.turnTo(0) },
  { keys: ['End'], run: () => viewer.turnTo(Infinity) },
  { keys: ['['], run: () => look.stepBand(-1) },
  { keys: [']'], run: () => look.stepBand(1) },
  { button: 'auto', keys: ['a', 'A'], run: stretchContrast },
  { button: 'full', keys: ['r', 'R'], run: () => look.setContrast('full') },
  { button: 'details', keys: ['i', 'I'], run: togglePanel },
  { button: 'save', keys: ['s', 'S'], run: () => viewer.save() },
  { button: 'open', keys: ['o', 'O'], run: () => picker.click() },
  { button: 'choose', keys: [], run: () => picker.click() },
];

for (const { button, run } of COMMANDS) {
  if (!button) continue;
  element(button).onclick = () => {
    run();
    viewer.moved();
  };
}

/** A field keeps all its keys, and a slider its arrows. */
function isForControl({ target, key }: KeyboardEvent): boolean {
  return (target as Element).matches(key in ARROWS ? 'input, select' : 'input[type=number], select');
}

document.onkeydown = (event) => {
  const { key, shiftKey, ctrlKey, altKey, metaKey } = event;
  // Some keyboards type brackets with AltGr, which comes as Ctrl and Alt.
  const isForBrowser = (metaKey || ctrlKey !== altKey) && !/[[\]]/.test(key);
  const command = COMMANDS.find(({ keys }) => keys.includes(key));
  if (isForBrowser || isForControl(event) || !(command || key in ARROWS)) return;
  event.preventDefault();
  if (command) {
    command.run();
    viewer.moved();
    return;
  }
  const step = shiftKey ? camera.scale : PAN_STEP * stage.clientWidth * devicePixelRatio;
  camera.pan(step * ARROWS[key][0], step * ARROWS[key][1]);
  viewer.moved('middle');
};

function openFirst(files?: FileList | null): void {
  if (files?.[0]) viewer.open(files[0].name, files[0]);
}

picker.onchange = () => {
  openFirst(picker.files);
  picker.value = '';
};
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') openFirst(event.dataTransfer?.files);
  });
}

element('page').oninput = ({ target }) => viewer.turnTo((target as HTMLInputElement).valueAsNumber);
followGestures(stage, camera, (pointer) => viewer.moved(pointer));
new ResizeObserver(() => viewer.resize()).observe(stage);

// src/cli/view/page.ts writes these elements.
const name: string | null = JSON.parse(element('carried').textContent);
const parts = [...document.querySelectorAll('.part')];
if (name && parts.length > 0)
  viewer.open(name, concatBytes(parts.map((part) => fromBase64(part.textContent))));
else if (name) element('hint').textContent = `${name} is too large to travel in this page, so drop it here.`;
for (const part of parts) part.remove();
