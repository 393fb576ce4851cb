/** False once a program's bundler has taken this module away from the package's other files. */
export const isInPackage = /\/(src|dist)\/package-file\.[jt]s(\?|$)/.test(import.meta.url ?? '');

/** A file of this package. This module lies one folder down as source, compiled and in our own bundles alike. */
export function packageFile(path: string): URL {
  return new URL(`../${path}`, import.meta.url);
}
