import { plotBank } from '../../analysis/bank-plot.js';
import { chartFormat, renderChart } from '../../analysis/chart-file.js';
import { analysisFilters, finiteSynthesis } from '../../banklab/subject.js';
import { writeOutput } from '../../io/output-file.js';
import { note } from '../report.js';
import { withSubject } from './source.js';

export async function plot(source: string, output: string, { force }: { force?: boolean }): Promise<void> {
  const format = output === '-' ? 'svg' : chartFormat(output);
  const svg = await withSubject(source, (subject) => {
    const [analysis, synthesis] = [analysisFilters(subject), finiteSynthesis(subject)];
    if (!synthesis) note(`no finite filters invert ${subject.name}, so only its analysis side is drawn`);
    return plotBank(subject.name, analysis, synthesis);
  });
  await writeOutput(output, await renderChart(svg, format), {
    force,
    inputs: [source],
  });
}
