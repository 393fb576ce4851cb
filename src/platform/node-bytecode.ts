// Parsing a bundle takes nearly as long as Node's own start, so the build stores V8's bytecode beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const CHECKSUM_BYTES = 4;

const bytecodePath = (bundle: string): string => `${bundle}.bytecode`;

const compile = (filename: string, source: Buffer, cachedData?: Buffer): Script =>
  new Script(source.toString(), { filename, cachedData });

/** V8 would run bytecode that is damaged, or made from another text, or by another Node with the same V8. */
const checksum = (source: Buffer, bytecode: Buffer): number =>
  crc32(bytecode, crc32(source, crc32(`${process.version} ${process.platform} ${process.arch}`)));

function readBytecode(bundle: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(bytecodePath(bundle));
    const bytecode = stored.subarray(CHECKSUM_BYTES);
    return stored.readUInt32LE() === checksum(source, bytecode) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Compiled from its bytecode if that can be used, else from its text. */
export function loadBundle(bundle: string): Script {
  const source = readFileSync(bundle);
  return compile(bundle, source, readBytecode(bundle, source));
}

export function writeBytecode(bundle: string): void {
  const source = readFileSync(bundle);
  const bytecode = compile(bundle, source).createCachedData();
  const head = Buffer.alloc(CHECKSUM_BYTES);
  head.writeUInt32LE(checksum(source, bytecode));
  writeFileSync(bytecodePath(bundle), Buffer.concat([head, bytecode]));
}
