import { fileURLToPath } from 'node:url';
import { IwtError } from '../errors.js';

/** A caller's path as io/ takes it. To a program, `-` is a file like any other. */
export function filePath(path: string | URL): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '' || path.includes('\0'))
    throw new IwtError('invalid-option', 'a path must be a string that names a file, or a file: URL');
  return path === '-' ? './-' : path;
}
