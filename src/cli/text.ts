/**
 * Shows control and direction characters as escapes, so that a name cannot steer the terminal. A path's
 * bytes that are not UTF-8 are escaped too.
 */
export function inert(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, escapeCharacter);
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Prints a value as indented JSON, with the characters that JSON.stringify leaves live escaped too. */
export function printJson(value: unknown): void {
  printLines(JSON.stringify(value, undefined, 2).split('\n'));
}

/** Prints to standard output, made inert. */
export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${inert(line)}\n`).join(''));
}

/** Lines up cells in columns. `alignment` has an `l` or `r` for each column; the default is `l`. */
export function formatTable(rows: readonly (readonly string[])[], alignment = ''): string[] {
  const cells = rows.map((row) => row.map(inert));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}

/** "1 file", "2 files". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 10_000) return counted(bytes, 'byte');
  const power = Math.min(4, Math.floor(Math.log10(bytes) / 3));
  return `${(bytes / 1000 ** power).toPrecision(4)} ${'kMGT'[power - 1]}B`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60
    ? `${minutes} min ${whole % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
