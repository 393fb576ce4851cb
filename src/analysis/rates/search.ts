// Finds the quantiser's step for a given size.

/** A size this close below the target is taken. */
const TOLERANCE = 0.002;
const MAX_TRIES = 16;
/** Sizes fall about as the step rises, so no guess need be further than this factor from the last. */
const MAX_LEAP = Math.log(16);

export interface Trial {
  step: number;
  bytes: number;
}

/** The size falls as the step grows, though not strictly. Each search starts from what the earlier ones tried. */
export class StepSearch {
  private readonly trials: Trial[] = [];

  constructor(
    private readonly bytesAt: (step: number) => number,
    private readonly steps: { finest: number; usual: number; coarsest: number },
  ) {}

  /** The largest size found that does not pass the target, or the smallest of all if each does. */
  find(target: number): Trial {
    const aim = target * (1 - TOLERANCE / 2);
    const isGood = ({ bytes }: Trial): boolean => bytes <= target && bytes >= target * (1 - TOLERANCE);
    for (let tries = 0; tries < MAX_TRIES && !this.trials.some(isGood); tries++) {
      const step = Math.max(this.steps.finest, Math.min(this.steps.coarsest, this.guess(aim)));
      if (this.trials.some((trial) => trial.step === step)) break;
      this.trials.push({ step, bytes: this.bytesAt(step) });
    }
    const bySize = this.trials.toSorted((a, b) => a.bytes - b.bytes || b.step - a.step);
    return bySize.findLast(({ bytes }) => bytes <= target) ?? bySize[0];
  }

  /** By the secant through the two nearest trials, in logarithms; by bisection where that leaves the bracket. */
  private guess(aim: number): number {
    const points = this.trials.map(({ step, bytes }) => ({
      x: Math.log(step),
      y: Math.log((bytes + 1) / (aim + 1)),
    }));
    const [near, next] = points.toSorted((a, b) => Math.abs(a.y) - Math.abs(b.y));
    if (!near) return this.steps.usual;
    const slope = next ? (next.y - near.y) / (next.x - near.x) : -1;
    const low = Math.max(...points.filter(({ y }) => y > 0).map(({ x }) => x));
    const high = Math.min(...points.filter(({ y }) => y <= 0).map(({ x }) => x));
    const secant = near.x + Math.max(-MAX_LEAP, Math.min(MAX_LEAP, -near.y / slope));
    if (secant > low && secant < high) return Math.exp(secant);
    if (Number.isFinite(low + high)) return Math.exp((low + high) / 2);
    return Math.exp(Number.isFinite(low) ? low + MAX_LEAP : high - MAX_LEAP);
  }
}
