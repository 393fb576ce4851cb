// A file as `stats` analyses it: planes of integers of up to 16 bits.
import { measureBounds } from '../base/bounds.js';
import { bytesOf } from '../base/bytes.js';
import { type ColorTransform, forwardColor, NO_COLOR } from '../color/index.js';
import type { Plane } from '../image.js';
import { isWide, type Page } from '../page.js';
import { equalBytes } from '../platform/index.js';
import { pagePlanes } from './channels.js';
import { toIntegers } from './decompositions/decomposition.js';

const MAX_NARROW = 65535;
/** Floats beyond this mark missing data, as NaN does. */
const MAX_DATUM = 1e30;

export interface SubjectPage {
  page: Page;
  /** The channels that the codec would code: none that is constant or a copy of another. */
  planes: Plane[];
  /** So many of the first channels are all among them. */
  leading: number;
}

export interface Subject {
  pages: SubjectPage[];
  pixels: number;
  /** The planes lie in 0 to this. */
  peak: number;
  /** Wide samples have lost precision on their way into the planes. */
  scaled: boolean;
}

/** Takes wide samples to `(value - least) * factor`, in 0 to `peak`. */
interface Narrowing {
  least: number;
  factor: number;
  peak: number;
  scaled: boolean;
}

const isDatum = (value: number): boolean => Math.abs(value) < MAX_DATUM;

/** Whole numbers that span no more than 16 bits are only shifted. */
function chooseNarrowing(pages: Page[]): Narrowing {
  let [least, greatest, areWhole] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, true];
  for (const page of pages) {
    for (const { data } of pagePlanes(page)) {
      for (const value of data.filter(isDatum)) {
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        areWhole &&= Number.isInteger(value);
      }
    }
  }
  const span = Math.max(0, greatest - least);
  const scaled = span > MAX_NARROW || (span > 0 && !areWhole);
  return {
    least,
    factor: scaled ? MAX_NARROW / span : 1,
    peak: scaled ? MAX_NARROW : Math.max(1, span),
    scaled,
  };
}

function narrowPlanes(page: Page, { least, factor }: Narrowing): Plane[] {
  if (!isWide(page)) return pagePlanes({ ...page, signed: false }).map(toIntegers);
  return pagePlanes(page).map((plane) =>
    toIntegers({
      ...plane,
      data: plane.data.map((value) => (isDatum(value) ? (value - least) * factor : 0)),
    }),
  );
}

function isNeedless(plane: Plane, channel: number, planes: Plane[]): boolean {
  const { least, greatest } = measureBounds(plane.data);
  const isSame = ({ data }: Plane): boolean => equalBytes(bytesOf(data), bytesOf(plane.data));
  return least === greatest || planes.slice(0, channel).some(isSame);
}

export function prepareSubject(pages: Page[]): Subject {
  const narrowing = chooseNarrowing(pages.filter(isWide));
  return {
    pages: pages.map((page) => {
      const channels = narrowPlanes(page, narrowing);
      const needless = channels.map(isNeedless);
      const planes = channels.filter((_, channel) => !needless[channel]);
      return { page, planes, leading: [...needless, true].indexOf(true) };
    }),
    pixels: pages.reduce((sum, { width, height }) => sum + width * height, 0),
    peak: pages.reduce((most, page) => Math.max(most, isWide(page) ? narrowing.peak : page.maxValue), 0),
    scaled: narrowing.scaled,
  };
}

/** The transform, or none if the page lacks a channel that it takes. */
export function colorFor({ leading }: SubjectPage, color: ColorTransform): ColorTransform {
  return color.matrix.length <= leading ? color : NO_COLOR;
}

/** The planes after the colour transform. Those that it changes are copies. */
export function colorPlanes(page: SubjectPage, wanted: ColorTransform): Plane[] {
  const color = colorFor(page, wanted);
  const planes = page.planes.map((plane, channel) =>
    channel < color.matrix.length ? { ...plane, data: plane.data.slice() } : plane,
  );
  forwardColor(color, planes);
  return planes;
}
