import { isUtf8 } from 'node:buffer';
import { type Stats, statSync } from 'node:fs';

// A file's name is bytes, and need not be UTF-8. In a path here, each byte that is not stands as the lone
// surrogate U+DC00 plus its value, as in Python. So every call to the file system takes `systemPath(path)`.

const ESCAPE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function pathFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let path = '';
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    path += length ? bytes.toString('utf8', at, at + length) : String.fromCharCode(ESCAPE + bytes[at]);
    at += length ?? 1;
  }
  return path;
}

export function systemPath(path: string): string | Buffer {
  const parts = path.split(ESCAPED_BYTE);
  if (parts.length === 1 || process.platform === 'win32') return path;
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))),
  );
}

/** What is at a path. Any obstacle is left for the later read or write to report. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(systemPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isSameFile(first: Stats | undefined, second: Stats): boolean {
  return first?.dev === second.dev && first.ino === second.ino;
}
