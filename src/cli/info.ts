import type { Command } from 'commander';
import type { FileInfo } from '../codec/info.js';
import { bitDepth } from '../image.js';
import { examples, jsonOption } from './options.js';
import { displayName, forEachFile } from './report.js';
import { counted, formatTable, printJson, printLines } from './text.js';

type Report = FileInfo & { file: string; bpp: number };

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
      const report = { file, ...info, bpp: (8 * info.bytes) / (info.width * info.height) };
      if (!json) printLines([displayName(file), ...formatTable(rows(report)).map((line) => `  ${line}`)]);
      return report;
    },
  );
  if (json) printJson(reports);
}

function rows(report: Report): string[][] {
  const { width, height, bytes, bpp, tiles, tileWidth, tileHeight, codings, metadata, version } = report;
  const blocks = metadata.map((block) => `${block.name} (${counted(block.bytes, 'byte')})`);
  return [
    ['image', `${width}x${height}, ${describeSamples(report)}`],
    ['size', `${counted(bytes, 'byte')}, ${bpp.toFixed(3)} bpp`],
    ['tiles', `${tiles} of ${tileWidth}x${tileHeight}`],
    ...codings.map((coding) => ['coding', describeCoding(coding, report)]),
    ['metadata', blocks.join(', ') || 'none'],
    ['format', `${version}`],
  ];
}

function describeSamples({ layout, maxValue, signed, paletteSize }: Report): string {
  const depth = bitDepth(maxValue);
  const range = maxValue === 2 ** depth - 1 ? '' : ` (0 to ${maxValue})`;
  const kind = layout === 'palette' ? `palette of ${counted(paletteSize, 'colour')}` : layout;
  return `${kind}, ${counted(depth, 'bit')}${signed ? ' signed' : ''}${range}`;
}

function describeCoding(coding: Report['codings'][number], { width, height, codings }: Report): string {
  const { method, effort, bank, color, levels, reductions, pixels, bytes } = coding;
  const settings = Object.entries({ effort, bank, color, levels }).filter(([, value]) => value !== undefined);
  const text = [method, ...settings.map(([name, value]) => `${name} ${value}`), ...reductions].join(', ');
  const share = Math.round((100 * pixels) / (width * height));
  return codings.length > 1 ? `${text}: ${share}% of the pixels, ${counted(bytes, 'byte')}` : text;
}
