// The subband kernel. The host (src/entropy/subbands) assembles models from these parts and drives them.
export { finishDecoder, finishEncoder, startDecoder, startEncoder } from '../range-coder';
export { boundBand, codeStrip, createBand, placeBand } from './band';
export { allocate, releaseFrom, reserve } from './heap';
export { createLayer, layerWeights, publishWeights } from './layer';
export { createLeastSquares } from './least-squares';
export { createMeanModel } from './mean';
export { createNetwork } from './network';
export { createTaps, tapTables } from './taps';
export { createTokenModel } from './tokens';
