// The numbers that the host and its kernels must agree on. The WebAssembly kernel imports this file, and the build
// passes it to the C compiler.

/** The most samples in a run, and so the height of a strip. */
export const LANES = 32;
/** No tap lies further than this from its sample, in samples of a band. */
export const MARGIN = 4;
/** A network's inputs that describe the sample itself, and those that follow trends along its row and column. */
export const SAMPLE_FEATURES = 12;
export const TREND_FEATURES = 4;
/** The range coder moves words, so this many readable bytes follow a stream; zeros in the decoder. */
export const STREAM_PADDING = 16;
