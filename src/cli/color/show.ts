import { type ColorTransform, resolveColor } from '../../color/index.js';
import { identity, type Matrix } from '../../color/matrix.js';
import { type ColorStep, isGeneralizedS, linearMatrix, roundingErrors } from '../../color/transform.js';
import { blameFile, nameOrJson, readJsonObject } from '../json-argument.js';
import { counted, formatTable, printJson, printLines } from '../text.js';

const MAX_SHOWN_DENOMINATOR = 256;

/** A small fraction if it is one, otherwise five decimals. */
function formatEntry(value: number): string {
  for (let denominator = 1; denominator <= MAX_SHOWN_DENOMINATOR; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(value - numerator / denominator) < 1e-12)
      return denominator === 1 ? `${numerator}` : `${numerator}/${denominator}`;
  }
  return value.toFixed(5);
}

function matrixLines(label: string, matrix: Matrix): string[] {
  const rows = matrix.map((row, index) => [index === 0 ? `${label} =` : '', ...row.map(formatEntry)]);
  return ['', ...formatTable(rows, `l${'r'.repeat(matrix.length)}`)];
}

function stepLine({ channel, weights, divisor }: ColorStep, rounding: string): string {
  const terms = weights.flatMap((weight, source) => {
    const factor = Math.abs(weight) === 1 ? '' : `${Math.abs(weight)} `;
    return weight === 0 ? [] : `${weight < 0 ? '-' : '+'} ${factor}u${source}`;
  });
  const sum = terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-');
  const quotient = `${terms.length > 1 ? `(${sum})` : sum} / ${divisor}`;
  return `u${channel} += ${divisor === 1 ? sum : `${rounding}(${quotient})`}`;
}

/** A = B·C, where B is the product of the steps. */
function describe(transform: ColorTransform) {
  const { name, matrix, steps, rounding } = transform;
  return {
    name,
    generalizedS: isGeneralizedS(transform),
    A: linearMatrix(transform),
    B: linearMatrix({ ...transform, matrix: identity(matrix.length) }),
    C: matrix,
    rounding,
    steps,
    errorBounds: roundingErrors(transform),
  };
}

export async function showColor(source: string, { json }: { json?: boolean }): Promise<void> {
  const given = await (source === '-' ? readJsonObject : nameOrJson)(source);
  const report = describe(blameFile(source, given, resolveColor));
  const { name, generalizedS, A, B, C, rounding, steps, errorBounds } = report;
  if (json) return printJson(report);
  if (C.length === 0) return printLines([`${name}: every channel stays as it is`]);
  const kind = generalizedS
    ? 'generalized S transform'
    : `block transform in ${counted(steps.length, 'lifting step')}`;
  printLines([
    `${name}: a ${kind} on ${C.length} channels, which approximates A = BC`,
    ...Object.entries({ A, B, C }).flatMap(([label, matrix]) => matrixLines(label, matrix)),
    '',
    'u = C x',
    ...steps.map((step) => stepLine(step, rounding)),
    '',
    `u differs from A x by at most ${errorBounds.map((bound) => Number(bound.toFixed(2))).join(', ')}`,
  ]);
}
