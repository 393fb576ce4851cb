/** What went wrong, for programs; the message says it for people. */
export type IwtErrorCode =
  /** An option or argument has a value that makes no sense. */
  | 'invalid-option'
  /** The input is no image, or a broken one. */
  | 'invalid-image'
  /** A filter bank or colour transform is malformed, does not invert, or could overflow. */
  | 'invalid-transform'
  /** The input is sound, but holds something that could not be kept exactly. */
  | 'unsupported'
  /** The bytes do not begin like a .iwt file. */
  | 'not-iwt'
  /** The file needs a later release of iwt. */
  | 'newer-format'
  /** The .iwt file is cut short or altered. */
  | 'damaged'
  /** The input passes a stated cap, such as `maxPixels`. */
  | 'too-large'
  /** A file could not be read or written. */
  | 'io';

/** The one error that iwt throws on purpose. Its message is a single line that names the bad value. */
export class IwtError extends Error {
  override readonly name = 'IwtError';

  constructor(
    readonly code: IwtErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
