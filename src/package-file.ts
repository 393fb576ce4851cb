/** A file of this package. This module lies one folder down as source, compiled and bundled alike. */
export function packageFile(path: string): URL {
  return new URL(`../${path}`, import.meta.url);
}
