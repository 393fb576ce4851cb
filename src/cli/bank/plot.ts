import { plotBank, plotChannels } from '../../analysis/bank-plot.js';
import { plotBasis } from '../../analysis/basis-plot.js';
import { chartFormat, renderChart } from '../../analysis/chart-file.js';
import { findHexagonal, ROW_SPACINGS } from '../../analysis/decompositions/hexagonal.js';
import { latticeDecomposition } from '../../analysis/decompositions/lattices.js';
import { analysisFilters, finiteSynthesis, type Subject } from '../../banklab/subject.js';
import { writeOutput } from '../../io/output-file.js';
import { note } from '../report.js';
import { withSubject } from './source.js';

export async function plot(source: string, output: string, { force }: { force?: boolean }): Promise<void> {
  const format = output === '-' ? 'svg' : chartFormat(output);
  const svg = await withSubject(source, draw);
  await writeOutput(output, await renderChart(svg, format), { force, inputs: [source] });
}

function draw(subject: Subject): string {
  const { name, listing, lattice: bank } = subject;
  if (bank)
    return bank.lattice === 'quincunx' ? plotBasis(latticeDecomposition(bank, true)) : plotChannels(bank);
  const onGrid = findHexagonal(listing?.name, true);
  if (onGrid) return plotBasis(onGrid, ROW_SPACINGS[name]);
  const [analysis, synthesis] = [analysisFilters(subject), finiteSynthesis(subject)];
  if (!synthesis) note(`no finite filters invert ${name}, so only its analysis side is drawn`);
  return plotBank(name, analysis, synthesis);
}
