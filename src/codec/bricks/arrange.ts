// Chooses a brick's sheet: which planes predict each other, if a trial shows that it pays, and how the cells lie.
import {
  cellCount,
  MAX_SHEET_CHANNELS,
  planeCount,
  type Sheet,
  sheetFits,
  sheetSize,
} from '../../container/sheet.js';
import type { Raster } from '../../image.js';
import { spreadIndices } from '../probes.js';
import { type Brick, type Cells, layOut, listCells } from './layout.js';

type Link = Pick<Sheet, 'channels' | 'stride'>;

/** The coder's runs are full only in a raster of about this width. */
const GOOD_WIDTH = 256;
/** Each channel has its own learner, which needs about this many samples to earn its start. */
const SAMPLES_PER_LEARNER = 2 ** 16;
const LONGEST_STRIDE = 512;
const STRIDE_PROBES = 2048;
/** Frames whose details agree less than this get no trial. */
const LEAST_LIKENESS = 0.12;
const TRIAL_CHANNELS = 4;
const TRIAL_EDGE = 64;
const TRIAL_CELL_PIXELS = 4 * TRIAL_EDGE ** 2;
/** Linked planes must come under this share of their size apart. */
const LEAST_GAIN = 0.995;

const APART: Link = { channels: 1, stride: 1 };

/** As many channels as have enough to learn from, and then as few as leave the same number of cells. */
function linkAt(brick: Brick, stride: number): Link {
  const chain = Math.ceil(planeCount(brick) / stride);
  const most = Math.min(
    MAX_SHEET_CHANNELS,
    Math.max(3, Math.floor(brick.samples.length / SAMPLES_PER_LEARNER)),
  );
  return { channels: Math.ceil(chain / Math.ceil(chain / most)), stride };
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

function findLinks(brick: Brick): Link[] {
  const stride = findFrameStride(brick);
  const links = stride ? [linkAt(brick, stride)] : [];
  if (brick.channels === 1) return links;
  return [
    brick.channels <= MAX_SHEET_CHANNELS ? { channels: brick.channels, stride: 1 } : linkAt(brick, 1),
    ...links,
  ];
}

/** The bytes of some linked planes, as a share of those that the same planes take apart. */
function tryLink(brick: Brick, link: Link, measure: (sheet: Raster) => number): number {
  const [width, height] = [Math.min(brick.width, TRIAL_EDGE), Math.min(brick.height, TRIAL_EDGE)];
  const channels = Math.min(link.channels, TRIAL_CHANNELS);
  const windows: Cells = listCells(link, brick).flatMap((planes) =>
    planes.slice(channels - 1).map((_, first) => planes.slice(first, first + channels)),
  );
  const count = Math.ceil(TRIAL_CELL_PIXELS / (width * height));
  const cells = spreadIndices(0, windows.length, count).map((index) => windows[index]);
  // Few cells make up for it by being larger.
  const grown = Math.min(brick.width, Math.floor(TRIAL_CELL_PIXELS / (cells.length * height)));
  const area = { x: (brick.width - grown) >> 1, y: (brick.height - height) >> 1, width: grown, height };
  const apart = cells.flat().map((plane) => [plane]);
  return measure(layOut(brick, cells, 1, area)) / measure(layOut(brick, apart, 1, area));
}

/** A column of cells has the fewest seams, so the sheet is only as wide as it must be, and has few blank cells. */
function chooseColumns(link: Link, brick: Brick): Sheet | undefined {
  const cells = cellCount(link, planeCount(brick));
  const sheetOf = (columns: number): Sheet => ({ ...link, columns });
  const pixels = (sheet: Sheet): number => sheet.columns * sheetSize(sheet, brick).height;
  let least = Math.min(cells, Math.ceil(GOOD_WIDTH / brick.width));
  while (least <= cells && !sheetFits(sheetOf(least), brick)) least++;
  const sheets = Array.from({ length: least }, (_, more) => sheetOf(Math.min(cells, least + more)));
  return sheets.filter((sheet) => sheetFits(sheet, brick)).sort((a, b) => pixels(a) - pixels(b))[0];
}

/** `measure` codes a small sheet and gives its bytes. `together` links the channels without a trial, where they fit. */
export function arrange(brick: Brick, measure: (sheet: Raster) => number, together = false): Sheet {
  const { channels } = brick;
  const linked = together && channels <= MAX_SHEET_CHANNELS && chooseColumns({ channels, stride: 1 }, brick);
  if (linked) return linked;
  const trials = findLinks(brick).map((link) => ({ link, share: tryLink(brick, link, measure) }));
  const worthy = trials.filter(({ share }) => share < LEAST_GAIN).sort((a, b) => a.share - b.share);
  return [...worthy.map(({ link }) => link), APART].flatMap((link) => chooseColumns(link, brick) ?? [])[0];
}
