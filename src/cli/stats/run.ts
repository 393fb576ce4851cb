import { drawStats, type Specimen } from '../../analysis/chart.js';
import { chartFormat, renderChart } from '../../analysis/chart-file.js';
import { byRank } from '../../analysis/report.js';
import { prepareSubject } from '../../analysis/subject.js';
import { IwtError } from '../../errors.js';
import { collectImage } from '../../image.js';
import { withInput } from '../../io/input.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import { isImage, parsePages } from '../../io/read-image.js';
import type { Page } from '../../page.js';
import { findSources } from '../jobs.js';
import { isJsonName } from '../json-argument.js';
import { Progress } from '../progress.js';
import { displayName, forEachFile, reportError } from '../report.js';
import { printJson } from '../text.js';
import { type CompareOptions, Comparison, type Results, rowsOf } from './compare.js';
import { printCsv, printTables } from './print.js';
import { parseVariants } from './variants.js';

interface Flags extends CompareOptions {
  bank: string;
  color: string;
  real?: boolean;
  undecimated?: boolean;
  csv?: boolean;
  json?: boolean;
  plot?: string;
  force?: boolean;
  quiet?: boolean;
}

export async function runStats(paths: string[], flags: Flags): Promise<void> {
  const comparison = new Comparison(await parseVariants(flags), flags);
  const files = await findImages(paths);
  const spared = [flags.bank, flags.color].flatMap((list) => list.split(',')).filter(isJsonName);
  const output = { force: flags.force, inputs: files, spared };
  const plot = flags.plot === undefined ? undefined : { path: flags.plot, format: chartFormat(flags.plot) };
  if (plot) checkOutput(plot.path, output);

  const progress = new Progress(flags.quiet);
  let started = 0;
  let first: Omit<Specimen, 'setup'> | undefined;
  const images = await forEachFile(files, async (file) => {
    progress.begin(displayName(file), started++, files.length);
    const subject = prepareSubject(await readPages(file, flags.maxPixels));
    const results = await comparison.measure(file, subject, (share) => progress.advance(share));
    if (plot) first ??= { file: displayName(file), page: subject.pages[0] };
    return results;
  });
  progress.stop();

  const sections = images.length > 1 ? [...images, comparison.means(images)] : images;
  const rows = sections.flatMap(rowsOf);
  if (flags.json) printJson(rows);
  else if (rows.length > 0 && flags.csv) printCsv(rows, flags.rates);
  else if (rows.length > 0)
    printTables(
      sections.flatMap((section) => rowsOf(section).sort(byRank)),
      flags.rates,
    );

  const summary = sections.at(-1);
  if (!plot || !first || !summary?.size) return;
  const title = images.length > 1 ? `Mean of ${images.length} images` : first.file;
  const svg = drawStats(title, rowsOf(summary), specimenOf(first, summary));
  await writeOutput(plot.path, await renderChart(svg, plot.format), output);
}

/** A folder stands for the images in it and in its subfolders. */
async function findImages(paths: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const path of paths) {
    const before = files.length;
    for (const { input, problem } of findSources([path], { takes: () => true }).jobs) {
      if (problem) reportError(problem, input);
      else if (input === path || (await isImage(input))) files.push(input);
    }
    if (files.length === before) reportError(new IwtError('io', 'the folder holds no image'), path);
  }
  return files;
}

function readPages(path: string, maxPixels?: number): Promise<Page[]> {
  return withInput(path, async (input) => {
    const pages: Page[] = [];
    for await (const page of (await parsePages(input, { maxPixels })).pages)
      pages.push(await collectImage(page));
    return pages;
  });
}

/** The first image under the best variant that has any levels to show. */
function specimenOf(first: Omit<Specimen, 'setup'>, summary: Results): Specimen {
  const ranked = [...summary.values()].sort((a, b) => byRank(a.row, b.row));
  return { ...first, setup: (ranked.find(({ setup }) => setup.levels > 0) ?? ranked[0]).setup };
}
