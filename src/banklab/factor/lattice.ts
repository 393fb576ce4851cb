// An orthogonal bank is a cascade of rotations, each between one sample and its neighbour on alternate sides, and
// a rotation is three steps (Daubechies and Sweldens, "Factoring Wavelet Transforms into Lifting Steps", 7.2).
// That takes twice the steps of Euclid's algorithm, but they stay small at any length.
import { dot } from '../../color/matrix.js';
import { degree, monomial, scale, sum } from '../laurent.js';
import { leastBy, range } from '../lists.js';
import { type Filters, orthogonalPartner } from '../polyphase.js';
import { mergeSteps, type Step, stepFilters } from '../steps.js';

/** Of the samples at 2n + first and 2n + first + 1. */
interface Rotation {
  first: 0 | -1;
  angle: number;
}

/** Half a turn only changes both signs. */
const withinQuarterTurn = (angle: number): number => angle - Math.PI * Math.round(angle / Math.PI);

/** `low` is orthogonal to its even shifts. Unless it is `placed`, the steps centre it between x[2n] and x[2n+1]. */
export function factorLattice({ low }: Filters, placed: boolean): Step[] {
  const unit = scale(low, 1 / Math.hypot(...low.taps));
  let rows = [unit.taps, orthogonalPartner(unit).taps];
  const rotations: Rotation[] = [];
  for (let start = placed ? low.offset : 0 - (degree(low) >> 1); rows[0].length > 0; start++) {
    const first = start & 1 ? -1 : 0;
    const angle = withinQuarterTurn(rows[0].length > 2 ? shorteningAngle(rows) : lastAngle(rows[0], first));
    rotations.push({ first, angle });
    rows = rows.map((taps) => rotatePairs(taps, angle).slice(1, -1));
  }
  if (sum(stepFilters(rotations.flatMap(toThreeSteps)).low.taps) < 0) {
    const widest = leastBy(rotations, ({ angle }) => -Math.abs(angle));
    widest.angle -= Math.PI * Math.sign(widest.angle);
  }
  return mergeSteps(rotations.flatMap(toThreeSteps));
}

/** The angle that best cancels the first and the last tap of both filters. */
function shorteningAngle(rows: (readonly number[])[]): number {
  const x = rows.flatMap((taps) => [taps[0], taps[taps.length - 1]]);
  const y = rows.flatMap((taps) => [taps[1], -taps[taps.length - 2]]);
  return Math.atan2(-2 * dot(x, y), dot(y, y) - dot(x, x)) / 2;
}

/** The angle that leaves the low band in the even sample. */
const lastAngle = ([a, b]: readonly number[], first: number): number =>
  first ? Math.atan2(-a, b) : Math.atan2(b, a);

function rotatePairs(taps: readonly number[], angle: number): number[] {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return range(taps.length).map(
    (index) => cosine * taps[index] + (index & 1 ? -1 : 1) * sine * taps[index ^ 1],
  );
}

function toThreeSteps({ first, angle }: Rotation): Step[] {
  const turn = first ? -angle : angle;
  const outer: Step = { type: 'predict', filter: monomial(-Math.tan(turn / 2), 0 - first) };
  return [outer, { type: 'update', filter: monomial(Math.sin(turn), first) }, outer];
}
