// The subband kernel. The host (src/entropy/subbands) assembles models from these parts and drives them.
// src/entropy/native has the same parts in C, file by file.
export { codeStrip, createBand, placeBand } from './band';
export { boundSamples, createChannel, createLevel, loadLowBand } from './channel';
export { allocate, releaseFrom, reserve } from './heap';
export { createLayer, exportWeights, importWeights } from './layer';
export { createLeastSquares } from './least-squares';
export { createMeanModel } from './mean';
export { createMemory, createTable } from './memory';
export { createNetwork } from './network';
export { createStream, finishCoder, startCoder } from './stream';
export { createSurroundings } from './surroundings';
export { createTapLists, createTaps, listTables, tapTables } from './taps';
export { createTokenModel } from './tokens';
