import { fileURLToPath } from 'node:url';
import { checkCallback } from '../codec/options.js';
import { IwtError } from '../errors.js';
import { sayingOnce, type Warn } from '../io/format.js';

/** A caller's path as io/ takes it. To a program, `-` is a file like any other. */
export function filePath(path: string | URL): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '' || path.includes('\0'))
    throw new IwtError('invalid-option', 'a path must be a string that names a file, or a file: URL');
  return path === '-' ? './-' : path;
}

export interface WarningOptions {
  /** Hears of whatever is not kept, a line at a time. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export function warnerFor(path: string | URL, onWarning: WarningOptions['onWarning']): Warn {
  checkCallback('onWarning', onWarning);
  return sayingOnce(onWarning ?? ((message) => process.emitWarning(`${path}: ${message}`, 'IwtWarning')));
}
