import { IwtError } from '../errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up; free some space',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file would pass the size limit of this disk or process',
  EIO: 'the device reports an error',
  EISDIR: 'it is a folder',
  ELOOP: 'too many symbolic links',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full; free some space',
  ENOTDIR: 'part of the path is not a folder',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Puts a failed system call into words, as "cannot `action`: cause". Other errors pass unchanged. */
export function explainSystemError(error: unknown, action: string): unknown {
  const code = systemCode(error);
  return code ? new IwtError('io', `cannot ${action}: ${CAUSES[code] ?? code}`, { cause: error }) : error;
}
