// An image to a file: cut into tiles, code each, write them in order.
import { concatBytes } from '../base/bytes.js';
import { tileSamples, writeHeader } from '../container/header.js';
import { writeMetadata } from '../container/metadata.js';
import { SIGNATURE } from '../container/sections.js';
import { writeTile } from '../container/tile.js';
import { checkPixelCount, type Image, type ImageStream, samplesPerRow, streamImage } from '../image.js';
import { checkInfo, checkStrips } from './check-image.js';
import { checkRunOptions, type EncodeOptions } from './options.js';
import { makePlan } from './plan.js';
import { type RunnerOptions, TileRunner } from './threads/runner.js';
import { chooseTiles, cutTiles, planTiles } from './tiling.js';

/** The file, piece by piece. */
export async function* encodeStream(
  { info, strips }: ImageStream,
  options: EncodeOptions & RunnerOptions = {},
): AsyncGenerator<Uint8Array> {
  checkRunOptions(options);
  checkInfo(info);
  checkPixelCount(info.width, info.height, options.maxPixels);
  const plan = makePlan(info, options);
  const runner = new TileRunner(samplesPerRow(info) * info.height, options);
  const planned = planTiles(info, plan.effort, options.tile);
  runner.prepare(plan.effort, tileSamples(planned));
  const tiling = await chooseTiles({ info, strips: checkStrips(info, strips) }, planned, plan, options.tile);
  yield concatBytes([SIGNATURE, writeHeader(tiling.header)]);
  if (info.metadata?.length) yield writeMetadata(info.metadata);
  for await (const tile of runner.run(cutTiles(tiling.header, tiling.strips, plan))) yield* writeTile(tile);
}

/** Compresses an image to the bytes of a .iwt file. */
export async function encode(image: Image, options?: EncodeOptions): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of encodeStream(streamImage(image), options)) pieces.push(piece);
  return concatBytes(pieces);
}
