// The rows of one file, and the means over several.
import { type CodedFile, encodeFile } from '../../analysis/coded-file.js';
import {
  type Analysis,
  commonLevels,
  isEncodable,
  measure,
  type Setup,
  settle,
  takesColor,
  withBits,
} from '../../analysis/measure.js';
import { markBest, meanRow, type Row, toRow } from '../../analysis/report.js';
import type { Subject } from '../../analysis/subject.js';
import { liftedForm } from '../../banklab/lifted.js';
import type { Effort } from '../../codec/options.js';
import { IwtError } from '../../errors.js';
import { reportError } from '../report.js';
import type { NamedVariant } from './variants.js';

export interface CompareOptions {
  effort: Effort;
  levels?: number;
  subbands?: boolean;
  rates?: number[];
  threads?: number;
  maxPixels?: number;
}

/** What each variant gave on one file. One that was refused is missing. */
export type Results = Map<NamedVariant, { row: Row; setup: Setup }>;

/** Variants that a file cannot tell apart share one row. */
export function rowsOf(results: Results): Row[] {
  return [...new Set([...results.values()].map(({ row }) => row))];
}

export class Comparison {
  /** The variants that have coded a file, and so run at full speed. */
  private readonly warm = new Set<NamedVariant>();

  constructor(
    private readonly variants: NamedVariant[],
    private readonly options: CompareOptions,
  ) {}

  async measure(file: string, subject: Subject, onProgress: (share: number) => void): Promise<Results> {
    const { effort, levels, subbands } = this.options;
    const standIn = (variant: NamedVariant): NamedVariant =>
      takesColor(subject, variant.color)
        ? variant
        : (this.variants.find(({ bank, color }) => bank === variant.bank && !takesColor(subject, color)) ??
          variant);
    const distinct = [...new Set(this.variants.map(standIn))];
    const advance = (done: number): void => onProgress(done / (2 * distinct.length));

    const files = new Map<NamedVariant, CodedFile | undefined>();
    await eachVariant(file, distinct, async (variant, index) => {
      files.set(variant, await this.encode(subject, variant, (share) => advance(index + share)));
    });

    const common = commonLevels([...files.values()], levels);
    // By setup, since `auto` mostly comes to one that is also asked for by name.
    const analyses = new Map<string, Analysis>();
    const measured: Results = new Map();
    await eachVariant(file, [...files.keys()], async (variant, index) => {
      advance(distinct.length + index);
      const coded = files.get(variant);
      const setup = settle(subject, variant, common, coded);
      const analysis = analyses.get(JSON.stringify(setup)) ?? measure(subject, setup, this.options);
      analyses.set(JSON.stringify(setup), analysis);
      const row = toRow({ file, bank: variant.bankName, effort }, subject, setup, analysis, coded);
      if (takesColor(subject, variant.color) && variant.color !== 'auto') row.color = variant.colorName;
      if (subbands) row.subbands = withBits(analysis.subbands, coded);
      measured.set(variant, { row, setup });
    });
    markBest(rowsOf(measured));
    return new Map(
      this.variants.flatMap((variant) => {
        const result = measured.get(standIn(variant));
        return result ? [[variant, result]] : [];
      }),
    );
  }

  /** Means over different sets of files would not compare, so a variant that failed anywhere has none. */
  means(files: Results[]): Results {
    const means: Results = new Map();
    for (const variant of this.variants) {
      const results = files.flatMap((file) => file.get(variant) ?? []);
      const isRepeat = [...means.keys()].some((other) =>
        files.every((file) => file.get(other) === file.get(variant)),
      );
      if (results.length < files.length || isRepeat) continue;
      const rows = results.map(({ row }) => row);
      means.set(variant, { row: meanRow(rows, variant.colorName), setup: results[0].setup });
    }
    markBest(rowsOf(means));
    return means;
  }

  private async encode(
    { pages }: Subject,
    variant: NamedVariant,
    onProgress: (share: number) => void,
  ): Promise<CodedFile | undefined> {
    if (!isEncodable(variant)) return undefined;
    const { effort, levels, threads, maxPixels } = this.options;
    const options = {
      bank: liftedForm(variant.bank),
      color: variant.color,
      effort,
      levels,
      threads,
      maxPixels,
      onProgress,
    };
    const coded = await encodeFile(
      pages.map(({ page }) => page),
      options,
      !this.warm.has(variant),
    );
    this.warm.add(variant);
    return coded;
  }
}

/** One bank that would overflow on this file must not cost the comparison of the others. */
async function eachVariant(
  file: string,
  variants: NamedVariant[],
  work: (variant: NamedVariant, index: number) => Promise<void>,
): Promise<void> {
  for (const [index, variant] of variants.entries()) {
    await work(variant, index).catch((error) => {
      if (!(error instanceof IwtError) || error.code !== 'invalid-transform') throw error;
      reportError(error, file);
    });
  }
}
