// What passes between the threads.
import type { Tile } from '../../container/tile.js';
import type { DeflateCall } from '../../entropy/deflate/kernel.js';
import type { CoderOptions } from '../../entropy/subbands/coder.js';
import type { IwtErrorCode } from '../../errors.js';
import type { BrickTask } from '../bricks/encoder.js';
import type { DecodedTile, DecodeTask } from '../tile-decoder.js';
import type { EncodeTask } from '../tile-encoder.js';

export type TileTask = EncodeTask | BrickTask | DecodeTask;
export type TileResult = Tile | DecodedTile;
export type ResultOf<Task extends TileTask> = Task extends DecodeTask ? DecodedTile : Tile;

export interface Request {
  task: TileTask;
  progress?: Int32Array;
}

/** To a worker: first the channel on which its pool's threads offer each other work, then tiles and assets.
 * A worker outside the pool gets calls for a Deflate kernel instead. */
export type Order = { channel: string } | Request | { asset: Uint8Array } | { deflate: DeflateCall };

/** From a worker. An error loses its class between threads, so ours travels as data. */
export type Reply = { result: TileResult } | { code: IwtErrorCode; message: string } | { needs: string };

/** A tile's pixels, and the patches read from a file, have buffers of their own, which move without a copy. */
export function transferables(message: TileTask | TileResult): ArrayBuffer[] {
  if ('tile' in message) return message.tile.patches.map(({ bytes }) => bytes.buffer as ArrayBuffer);
  return 'raster' in message ? [message.raster.samples.buffer as ArrayBuffer] : [];
}

/** Loads only the direction that is needed. */
export async function runTask(task: TileTask, options: CoderOptions): Promise<TileResult> {
  if ('isColor' in task) return (await import('../bricks/encoder.js')).encodeBrick(task, options);
  if ('plan' in task) return (await import('../tile-encoder.js')).encodeTile(task, options);
  return (await import('../tile-decoder.js')).decodeTile(task, options);
}
