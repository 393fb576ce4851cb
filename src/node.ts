// The public API of `iwt/node`: files, by their paths. Everything here is a promise for good.
export {
  type ReadImageOptions,
  readImage,
  readPages,
  type WriteImageOptions,
  writeImage,
} from './node/images.js';
export { type PackOptions, pack, type UnpackOptions, unpack } from './node/packing.js';
