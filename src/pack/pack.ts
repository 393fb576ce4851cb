// Any file to a .iwt file. Nothing that the locators say is trusted: the result is read back, and if it does not give
// the source, or is no gain, the source's bytes are kept as they are.
import { encodeSequence } from '../codec/encode.js';
import type { Effort } from '../codec/options.js';
import { type SourceFile, writeRecipeHead } from '../container/recipe-head.js';
import { IwtError } from '../errors.js';
import type { Warn } from '../io/format.js';
import type { Input } from '../io/input.js';
import type { OutputOptions } from '../io/output-file.js';
import type { Seekable } from '../io/seekable.js';
import { describe } from './describe.js';
import { Findings, isHarmless } from './findings.js';
import { foundPages } from './found-pages.js';
import { largestPacked } from './limits.js';
import { locate } from './locate.js';
import { writePieces } from './recipe.js';
import { misfit } from './steps.js';
import { checkUnpacking, identify, type UnpackOptions, unpackFile } from './unpack.js';

export interface PackOptions extends UnpackOptions {
  effort?: Effort;
  /** Decode the pages too when reading the result back. */
  verify?: boolean;
  /** Hears why samples that were found could not be used, unless the reason lies in the source. */
  warn?: Warn;
}

/** Writes an output whole or not at all, and returns its size. It may be called again after it has thrown. */
export type Write = (
  pieces: AsyncIterable<Uint8Array>,
  options: Pick<OutputOptions, 'check'>,
) => Promise<number>;

export interface Packed {
  source: SourceFile;
  bytes: number;
  /** 0 if the source is kept as it is. */
  pages: number;
}

export async function packFile(input: Input, write: Write, options: PackOptions = {}): Promise<Packed> {
  const file = await input.seekable();
  const source = await identify(file);
  const writeWith = async (findings: Findings): Promise<Packed> => {
    const check = async (written: Input): Promise<void> => {
      await confirm(await written.seekable(), findings, options);
      input.checkUnchanged();
    };
    const bytes = await write(input.unchangedDuring(assemble(source, findings, options)), { check });
    return { source, bytes, pages: findings.pageCount };
  };
  const findings = new Findings(file);
  try {
    await locate(findings);
    if (findings.pageCount > 0) return await writeWith(findings);
  } catch (error) {
    if (!isHarmless(error)) throw error;
    const isSourcesFault =
      error instanceof IwtError && ['invalid-image', 'unsupported', 'too-large'].includes(error.code);
    if (!isSourcesFault)
      options.warn?.(`kept as it is, since coding its samples failed: ${(error as Error).message}`);
  } finally {
    findings.close();
  }
  return writeWith(new Findings(file));
}

async function* assemble(
  source: SourceFile,
  findings: Findings,
  options: PackOptions,
): AsyncGenerator<Uint8Array> {
  const { effort = 'balanced', verify, warn, onProgress, ...running } = options;
  async function* recipe(): AsyncGenerator<Uint8Array> {
    yield writeRecipeHead(source);
    yield* writePieces(describe(findings.file, effort), effort);
  }
  let bytes = 0;
  for await (const piece of encodeSequence(
    { ...foundPages(findings), recipe: recipe() },
    {
      ...running,
      effort,
      maxPixels: Number.MAX_SAFE_INTEGER,
      onProgress: (share) => onProgress?.(share * codingShare(options)),
    },
  )) {
    bytes += piece.length;
    if (bytes > largestPacked(source.bytes)) throw misfit('the result is larger than the source');
    yield piece;
  }
}

/** Roughly, of the time. */
function codingShare({ verify }: PackOptions): number {
  return verify ? 0.5 : 0.9;
}

async function confirm(written: Seekable, findings: Findings, options: PackOptions): Promise<void> {
  const { effort, verify, warn, onProgress, ...running } = options;
  const done = codingShare(options);
  const unpacking = { ...running, onProgress: (share: number) => onProgress?.(done + share * (1 - done)) };
  try {
    await checkUnpacking(await unpackFile(written, unpacking, verify ? undefined : foundPages(findings)));
  } catch (cause) {
    if (!isHarmless(cause)) throw cause;
    throw new IwtError('damaged', 'the result does not unpack to the input, and was discarded', { cause });
  }
}
