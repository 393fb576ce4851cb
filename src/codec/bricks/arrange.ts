// Chooses a brick's sheets: which planes predict each other, if a trial shows that it pays, and how the cells lie.
import {
  endOfSheet,
  MAX_SHEET_CHANNELS,
  planeCount,
  type Sheet,
  sheetFits,
  sheetSize,
} from '../../container/sheet.js';
import type { Raster } from '../../image.js';
import { spreadIndices } from '../probes.js';
import { everyNth } from '../raster.js';
import { type Brick, type Cells, layOut, listCells } from './layout.js';

type Link = Pick<Sheet, 'channels' | 'stride'>;

/** Cells side by side cost bytes at their seams, but a sheet that is narrower than this is very slow to code. */
const LEAST_WIDTH = 24;
/** Each channel has its own learner, which needs about this many samples to earn its start. */
const SAMPLES_PER_LEARNER = 2 ** 16;
const LONGEST_STRIDE = 512;
const STRIDE_PROBES = 2048;
/** Frames whose details agree less than this get no trial. */
const LEAST_LIKENESS = 0.12;
const TRIAL_CHANNELS = 4;
const TRIAL_EDGE = 64;
const TRIAL_CELL_PIXELS = 5 * TRIAL_EDGE ** 2;
/** Linked planes must come under this share of their size apart. */
const LEAST_GAIN = 0.995;

const APART: Link = { channels: 1, stride: 1 };

/** About as many channels as have enough to learn from, and so many that few planes are left over. */
function linkAt(brick: Brick, stride: number): Link {
  const chain = Math.floor(planeCount(brick) / stride);
  const learners = Math.max(3, Math.floor(brick.samples.length / SAMPLES_PER_LEARNER));
  const most = Math.min(MAX_SHEET_CHANNELS, learners, chain);
  const choices = everyNth(Math.max(2, Math.ceil(most / 2)), most + 1, 1);
  return {
    channels: choices.reduce((best, count) => (chain % count <= chain % best ? count : best)),
    stride,
  };
}

/** As many planes from `firstPlane` on as fill whole cells. */
function fill(link: Link, brick: Brick, firstPlane = 0): Omit<Sheet, 'columns'> {
  const blocks = Math.floor((planeCount(brick) - firstPlane) / (link.channels * link.stride));
  return { ...link, firstPlane, cells: blocks * link.stride };
}

/** The stride of whole frames at which details agree best: 1 in a film, the depth of a volume in a series of them. */
function findFrameStride(brick: Brick): number | undefined {
  const { width, height, channels, frames, samples } = brick;
  const frameLength = width * height * channels;
  const [left, up] = [width > 1 ? channels : 0, height > 1 ? width * channels : 0];
  // The root keeps a few edges from outweighing all else.
  const detail = (at: number): number => {
    const value = 2 * samples[at] - samples[at - left] - samples[at - up];
    return Math.sign(value) * Math.sqrt(Math.abs(value));
  };
  const probes = spreadIndices(left + up, samples.length, STRIDE_PROBES);
  const details = probes.map(detail);
  let best: { stride?: number; likeness: number } = { likeness: LEAST_LIKENESS };
  for (let stride = 1; stride <= Math.min(frames / 2, LONGEST_STRIDE); stride++) {
    let [products, squares] = [0, 1];
    for (let probe = 0; probes[probe] + stride * frameLength < samples.length; probe++) {
      const later = detail(probes[probe] + stride * frameLength);
      products += 2 * details[probe] * later;
      squares += details[probe] ** 2 + later ** 2;
    }
    // The first `stride` frames have none to be predicted from.
    const likeness = (products / squares) * Math.sqrt(1 - stride / frames);
    if (likeness > best.likeness) best = { stride: stride * channels, likeness };
  }
  return best.stride;
}

/** Each channel predicts the next. */
export function linkChannels(brick: Brick): Link {
  return brick.channels <= MAX_SHEET_CHANNELS ? { channels: brick.channels, stride: 1 } : linkAt(brick, 1);
}

function findLinks(brick: Brick): Link[] {
  const stride = findFrameStride(brick);
  const links = stride ? [linkAt(brick, stride)] : [];
  return brick.channels > 1 ? [linkChannels(brick), ...links] : links;
}

/** The bytes of some linked planes, as a share of those that the same planes take apart. */
function tryLink(brick: Brick, link: Link, measure: (sheet: Raster) => number): number {
  const [width, height] = [Math.min(brick.width, TRIAL_EDGE), Math.min(brick.height, TRIAL_EDGE)];
  const channels = Math.min(link.channels, TRIAL_CHANNELS);
  // No plane may come twice, or the synthetic model would find it again.
  const windows: Cells = listCells(fill(link, brick)).flatMap((planes) =>
    everyNth(0, planes.length - channels + 1, channels).map((first) => planes.slice(first, first + channels)),
  );
  const count = Math.ceil(TRIAL_CELL_PIXELS / (width * height));
  const cells = spreadIndices(0, windows.length, count).map((index) => windows[index]);
  // Few cells make up for it by being larger.
  const grown = Math.min(brick.width, Math.floor(TRIAL_CELL_PIXELS / (cells.length * height)));
  const area = { x: (brick.width - grown) >> 1, y: (brick.height - height) >> 1, width: grown, height };
  const apart = cells.flat().map((plane) => [plane]);
  return measure(layOut(brick, cells, 1, area)) / measure(layOut(brick, apart, 1, area));
}

/** As few as the sheet needs, or somewhat more if that leaves fewer cells blank. */
function chooseColumns(planes: Omit<Sheet, 'columns'>, brick: Brick): Sheet {
  const sheetOf = (columns: number): Sheet => ({ ...planes, columns });
  const pixels = (sheet: Sheet): number => sheet.columns * sheetSize(sheet, brick).height;
  let least = Math.min(planes.cells, Math.ceil(LEAST_WIDTH / brick.width));
  while (least < planes.cells && !sheetFits(sheetOf(least), brick)) least++;
  const sheets = everyNth(least, Math.min(2 * least, planes.cells + 1), 1).map(sheetOf);
  return sheets.filter((sheet) => sheetFits(sheet, brick)).sort((a, b) => pixels(a) - pixels(b))[0];
}

/** `measure` codes a small sheet and gives its bytes. */
export function chooseLink(brick: Brick, measure: (sheet: Raster) => number): Link {
  let best = { link: APART, share: LEAST_GAIN };
  for (const link of findLinks(brick)) {
    const share = tryLink(brick, link, measure);
    if (share < best.share) best = { link, share };
  }
  return best.link;
}

/** Planes that are left over get sheets of fewer channels. */
export function arrange(brick: Brick, { channels, stride }: Link): Sheet[] {
  const sheets: Sheet[] = [];
  for (let plane = 0; plane < planeCount(brick); plane = endOfSheet(sheets[sheets.length - 1])) {
    const chain = Math.min(channels, Math.floor((planeCount(brick) - plane) / stride));
    sheets.push(chooseColumns(fill(chain > 1 ? { channels: chain, stride } : APART, brick, plane), brick));
  }
  return sheets;
}
