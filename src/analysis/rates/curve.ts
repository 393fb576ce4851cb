import type { Effort } from '../../codec/options.js';
import type { Setup } from '../measure.js';
import { colorFor, type Subject } from '../subject.js';
import { LossyPage } from './lossy-page.js';
import { StepSearch } from './search.js';

export interface RatePoint {
  bpp: number;
  /** In decibels; null if nothing is lost. */
  psnr: number | null;
}

/** One point at or just below each rate, with the same step for all pages. */
export function rateCurve(
  subject: Subject,
  setup: Setup,
  rates: readonly number[],
  effort: Effort,
): RatePoint[] {
  const { pixels, peak } = subject;
  const coded = subject.pages.filter(({ planes }) => planes.length > 0);
  const samples = coded.reduce((sum, { planes }) => sum + planes.length * planes[0].data.length, 0);
  const pages = coded.map(
    (page) => new LossyPage(page.planes, peak, { ...setup, color: colorFor(page, setup.color) }),
  );
  const total = (of: (page: LossyPage) => number): number => pages.reduce((sum, page) => sum + of(page), 0);
  const search = new StepSearch((step) => total((page) => page.bytes(step, effort)), {
    finest: 1 / 64,
    usual: Math.max(1, peak / 16),
    coarsest: peak * 2 ** 16,
  });
  return rates.map((rate) => {
    const { step, bytes } = search.find((rate * pixels) / 8);
    const error = total((page) => page.squaredError(step));
    return {
      bpp: (8 * bytes) / pixels,
      psnr: error > 0 ? 10 * Math.log10((peak ** 2 * samples) / error) : null,
    };
  });
}

/** The mean of curves for the same rates. Where one loses nothing, so that its PSNR is infinite, the mean's is too. */
export function meanCurve(curves: RatePoint[][]): RatePoint[] {
  return curves[0].map((_, rate) => {
    const mean = (field: keyof RatePoint): number =>
      curves.reduce((sum, curve) => sum + (curve[rate][field] ?? Number.POSITIVE_INFINITY), 0) /
      curves.length;
    return { bpp: mean('bpp'), psnr: Number.isFinite(mean('psnr')) ? mean('psnr') : null };
  });
}
