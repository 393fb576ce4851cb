import type { Command } from 'commander';
import type { FileInfo, PageGroup, PagesInfo } from '../codec/info.js';
import { bitDepth } from '../image.js';
import { examples, jsonOption } from './options.js';
import { displayName, forEachFile } from './report.js';
import { counted, formatTable, printJson, printLines } from './text.js';

type Report = FileInfo & PagesInfo & { file: string; bpp: number };

/** Further groups of pages are left to --json. */
const LISTED_GROUPS = 12;

export function registerInfo(program: Command): void {
  program
    .command('info')
    .summary('show what .iwt files hold')
    .description('Show what .iwt files hold and how they were coded, without decoding them.')
    .argument('<files...>', '.iwt files or folders; - is standard input')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples({ 'one file': 'iwt info photo.iwt', 'a whole tree, for a script': 'iwt info --json coded' }),
    )
    .action(run);
}

async function run(files: string[], { json }: { json?: boolean }): Promise<void> {
  const [{ readInfo }, { withInput }, { findIwtFiles }] = await Promise.all([
    import('../codec/info.js'),
    import('../io/input.js'),
    import('./jobs.js'),
  ]);
  const sources = findIwtFiles(files);
  const problems = new Map(sources.map(({ input, problem }) => [input, problem]));
  const reports = await forEachFile(
    sources.map(({ input }) => input),
    async (file) => {
      if (problems.get(file)) throw problems.get(file);
      const info = await withInput(file, readInfo);
      const report = { file, ...info, bpp: (8 * info.bytes) / countPixels(info) };
      if (!json) printLines([displayName(file), ...formatTable(rows(report)).map((line) => `  ${line}`)]);
      return report;
    },
  );
  if (json) printJson(reports);
}

function countPixels({ groups }: PagesInfo): number {
  return groups.reduce((sum, { width, height, count }) => sum + width * height * count, 0);
}

function rows(report: Report): string[][] {
  const { bytes, bpp, pages, tiles, tileWidth, tileHeight, codings, metadata, version } = report;
  const blocks = metadata.map((block) => `${block.name} (${counted(block.bytes, 'byte')})`);
  const ofPages = [
    ['tiles', `${tiles}${pages > 1 ? ', the first' : ''} of ${tileWidth}x${tileHeight}`],
    ...codings.map((coding) => ['coding', describeCoding(coding, report)]),
    ['metadata', `${blocks.join(', ') || 'none'}${pages > 1 ? ' on page 0' : ''}`],
  ];
  return [
    ...pageRows(report),
    ['size', `${counted(bytes, 'byte')}${pages > 0 ? `, ${bpp.toFixed(3)} bpp` : ''}`],
    ...packedRows(report),
    ...(pages > 0 ? ofPages : []),
    ['format', `${version}`],
  ];
}

function packedRows({ source, recipeBytes }: Report): string[][] {
  if (!source) return [];
  return [
    [
      'packed',
      `a file of ${counted(source.bytes, 'byte')}, with a recipe of ${counted(recipeBytes, 'byte')}`,
    ],
    ['sha256', source.sha256],
  ];
}

function pageRows({ pages, groups, paletteSize }: Report): string[][] {
  if (pages <= 1) return [['image', pages === 0 ? 'none' : describePage(groups[0], paletteSize)]];
  const listed = groups.slice(0, LISTED_GROUPS).map((group) => {
    const { first, count } = group;
    return [count === 1 ? `page ${first}` : `pages ${first}-${first + count - 1}`, describePage(group)];
  });
  const rest = groups.at(LISTED_GROUPS);
  return rest ? [...listed, ['', `and ${counted(pages - rest.first, 'more page')}`]] : listed;
}

function describePage(page: PageGroup, paletteSize = 0): string {
  const { width, height, layout, maxValue, signed, float, extraChannels, premultiplied } = page;
  const kind = paletteSize > 0 ? `palette of ${counted(paletteSize, 'colour')}` : layout;
  const extras = extraChannels ? ` and ${counted(extraChannels, 'more channel')}` : '';
  const depth = bitDepth(maxValue);
  const range = maxValue === 2 ** depth - 1 ? '' : ` (0 to ${maxValue})`;
  const type = float ? `${float}-bit floats` : `${counted(depth, 'bit')}${signed ? ' signed' : ''}${range}`;
  return `${width}x${height}, ${kind}${premultiplied ? ' (premultiplied)' : ''}${extras}, ${type}`;
}

function describeCoding(coding: Report['codings'][number], report: Report): string {
  const { method, effort, bank, color, levels, reductions, pixels, bytes } = coding;
  const settings = Object.entries({ effort, bank, color, levels }).filter(([, value]) => value !== undefined);
  const text = [method, ...settings.map(([name, value]) => `${name} ${value}`), ...reductions].join(', ');
  const share = Math.round((100 * pixels) / countPixels(report));
  return report.codings.length > 1 ? `${text}: ${share}% of the pixels, ${counted(bytes, 'byte')}` : text;
}
