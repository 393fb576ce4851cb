import { CLEAR_LINE } from './report.js';
import { formatSeconds, inert } from './text.js';

const DELAY_SECONDS = 1;
const REDRAW_MILLISECONDS = 200;
const BAR_WIDTH = 20;

/** A bar on standard error for work that takes over a second. It draws on terminals only. */
export class Progress {
  private file = { label: '', index: 0, count: 1 };
  private share = 0;
  private readonly start = performance.now();
  private readonly timer?: NodeJS.Timeout;

  constructor(quiet = false) {
    if (!quiet && process.stderr.isTTY)
      this.timer = setInterval(() => this.draw(), REDRAW_MILLISECONDS).unref();
  }

  get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  /** Moves on to file number `index` of `count`. */
  begin(label: string, index: number, count: number): void {
    this.file = { label, index, count };
    this.advance(0);
  }

  /** Takes the share of the current file that is done, 0 to 1. */
  advance(share: number): void {
    this.share = (this.file.index + share) / this.file.count;
  }

  clear(): void {
    if (this.timer && this.seconds >= DELAY_SECONDS) process.stderr.write(CLEAR_LINE);
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private draw(): void {
    if (this.seconds < DELAY_SECONDS) return;
    const line = `${progressBar(this.share, this.seconds)}  ${inert(this.file.label)}`;
    // Wrapping is off meanwhile, so that a long name cannot leave lines behind.
    process.stderr.write(`\r\x1b[?7l${line}\x1b[K\x1b[?7h`);
  }
}

function progressBar(share: number, seconds: number): string {
  const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  const left = Math.ceil((seconds * (1 - share)) / share);
  const estimate = share > 0 ? `  ${left < 60 ? `${left} s` : formatSeconds(left)} left` : '';
  return `[${bar}] ${`${Math.floor(share * 100)}`.padStart(3)}%${estimate}`;
}
