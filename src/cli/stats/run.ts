import { drawStats, type Specimen } from '../../analysis/chart.js';
import { chartFormat, renderChart } from '../../analysis/chart-file.js';
import { measure, prepareSubject, type Setup, type Subject, takesColor } from '../../analysis/measure.js';
import { byRank, markBest, meanRow, type Row, toRow } from '../../analysis/report.js';
import type { Effort } from '../../codec/options.js';
import { IwtError } from '../../errors.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import { readImage } from '../../io/read-image.js';
import { Progress } from '../progress.js';
import { displayName, forEachFile, reportError } from '../report.js';
import { printJson } from '../text.js';
import { printCsv, printTables } from './print.js';
import { type NamedVariant, parseVariants } from './variants.js';

interface Flags {
  bank: string;
  color: string;
  effort: Effort;
  levels?: number;
  subbands?: boolean;
  csv?: boolean;
  json?: boolean;
  plot?: string;
  threads?: number;
  maxPixels?: number;
  force?: boolean;
  quiet?: boolean;
}

/** What each variant gave on one image. One that the codec refused is missing. */
type Results = Map<NamedVariant, { row: Row; setup: Setup }>;

export async function runStats(files: string[], flags: Flags): Promise<void> {
  const variants = await parseVariants(flags.bank, flags.color);
  const output = { force: flags.force, inputs: files };
  const plot = flags.plot === undefined ? undefined : { path: flags.plot, format: chartFormat(flags.plot) };
  if (plot) checkOutput(plot.path, output);

  const progress = new Progress(flags.quiet);
  let started = 0;
  let first: Omit<Specimen, 'setup'> | undefined;
  const images = await forEachFile(files, async (file) => {
    progress.begin(displayName(file), started++, files.length);
    const subject = prepareSubject(await readImage(file, { maxPixels: flags.maxPixels }));
    if (plot) first ??= { file: displayName(file), subject };
    return measureImage(file, subject, variants, flags, progress);
  });
  progress.stop();

  const sections = images.length > 1 ? [...images, meanResults(images, variants)] : images;
  const rows = sections.flatMap(rowsOf);
  if (flags.json) printJson(rows);
  else if (rows.length > 0) (flags.csv ? printCsv : printTables)(rows);

  const summary = sections.at(-1);
  if (!plot || !first || !summary?.size) return;
  const title = images.length > 1 ? `Mean of ${images.length} images` : first.file;
  const svg = drawStats(title, rowsOf(summary), specimenOf(first, summary));
  await writeOutput(plot.path, await renderChart(svg, plot.format), output);
}

/** Variants that an image cannot tell apart share one row. */
function rowsOf(results: Results): Row[] {
  return [...new Set([...results.values()].map(({ row }) => row))];
}

async function measureImage(
  file: string,
  subject: Subject,
  variants: NamedVariant[],
  { effort, levels, subbands, threads, maxPixels }: Flags,
  progress: Progress,
): Promise<Results> {
  const results: Results = new Map();
  for (const [index, variant] of variants.entries()) {
    const hasColor = takesColor(subject, variant.color);
    const twin = [...results].find(
      ([other]) => other.bank === variant.bank && !hasColor && !takesColor(subject, other.color),
    );
    if (twin) {
      results.set(variant, twin[1]);
      continue;
    }
    const onProgress = (share: number): void => progress.advance((index + share) / variants.length);
    const { bank, bankName, color, colorName } = variant;
    try {
      const options = { effort, levels, threads, maxPixels, onProgress };
      const measurement = await measure(subject, { bank, color }, options);
      const row = toRow({ file, bank: bankName, effort }, subject.image, measurement);
      if (hasColor && color !== 'auto') row.color = colorName;
      if (subbands) row.subbands = measurement.subbands;
      results.set(variant, { row, setup: measurement.setup });
    } catch (error) {
      // One bank that would overflow on this image must not cost the comparison of the others.
      if (!(error instanceof IwtError) || error.code !== 'invalid-transform') throw error;
      reportError(error, file);
    }
  }
  markBest(rowsOf(results));
  return results;
}

/** Means over different sets of images would not compare, so a variant that failed anywhere has none. */
function meanResults(images: Results[], variants: NamedVariant[]): Results {
  const means: Results = new Map();
  for (const variant of variants) {
    const results = images.flatMap((image) => image.get(variant) ?? []);
    const isRepeat = [...means.keys()].some((other) =>
      images.every((image) => image.get(other) === image.get(variant)),
    );
    if (results.length < images.length || isRepeat) continue;
    const rows = results.map(({ row }) => row);
    means.set(variant, { row: meanRow(rows, variant.colorName), setup: results[0].setup });
  }
  markBest(rowsOf(means));
  return means;
}

/** The first image under the best variant that has any levels to show. */
function specimenOf(first: Omit<Specimen, 'setup'>, summary: Results): Specimen {
  const ranked = [...summary.values()].sort((a, b) => byRank(a.row, b.row));
  return { ...first, setup: (ranked.find(({ setup }) => setup.levels > 0) ?? ranked[0]).setup };
}
