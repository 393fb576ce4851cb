import { IwtError } from '../../errors.js';

export function invalidTiff(cause: string, options?: ErrorOptions): IwtError {
  return new IwtError('invalid-image', `broken TIFF: ${cause}`, options);
}

export function cutShort(): IwtError {
  return invalidTiff('the file is cut short');
}

export function unsupportedTiff(what: string): IwtError {
  return new IwtError('unsupported', `the TIFF has ${what}, which iwt cannot keep exactly`);
}

/** The result of `read`, or nothing if it finds the TIFF broken. */
export function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof IwtError && error.code === 'invalid-image') return undefined;
    throw error;
  }
}

export function tooManySamples(): IwtError {
  return unsupportedTiff('more samples in its strips than its tags describe');
}
