// TIFF's LZW. Every writer takes the longest string that its table has, so only its clear codes need describing.
import { ByteWriter } from '../../base/bytes.js';
import { expandLzw } from '../../io/tiff/compression/lzw.js';
import { MAX_EXPANDED_BYTES } from '../limits.js';
import { badRecipe, misfit, type Peel, STEP, varints, type Wrap } from '../steps.js';
import { expandWhole, readWhole } from './whole.js';

const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const TABLE_SIZE = 4096;
/** The last field says that the end code and zeros follow the last string, or else is 1 + the bits that do. */
const PROPER_END = 0;

/** The codes of a stream, in either direction. Before TIFF 6 they began at the low bit, and widened one code later. */
abstract class Codes {
  protected held = 0;
  protected bits = 0;
  /** Strings since the last clear code. */
  count = 0;

  constructor(protected readonly isOld: boolean) {}

  /** Whether a clear code comes next. */
  abstract clears(): boolean;
  abstract put(code: number): void;

  protected get width(): number {
    return Math.min(32 - Math.clz32(FIRST_FREE + this.count - Number(this.isOld)), 12);
  }
}

/** Puts the longest string of the table again and again, until the text is used up. */
function parse(text: Uint8Array, codes: Codes): void {
  // Open addressing. An entry is its prefix and last byte, times 4096, plus its code.
  const table = new Int32Array(2 * TABLE_SIZE);
  for (let position = 0; position < text.length; ) {
    while (codes.clears()) {
      codes.put(CLEAR);
      if (codes.count > 0) table.fill(0);
      codes.count = 0;
    }
    let code = text[position++];
    for (; position < text.length; position++) {
      const key = (code << 8) | text[position];
      let slot = Math.imul(key, 0x9e3779b1) >>> 19;
      while (table[slot] !== 0 && table[slot] >>> 12 !== key) slot = (slot + 1) % table.length;
      if (table[slot] === 0) {
        if (FIRST_FREE + codes.count < TABLE_SIZE) table[slot] = (key << 12) | (FIRST_FREE + codes.count);
        break;
      }
      code = table[slot] & (TABLE_SIZE - 1);
    }
    codes.put(code);
    codes.count++;
  }
}

/** Checks that a stream has the codes that it is given. */
class Checker extends Codes {
  /** How many strings stand before each clear code. */
  readonly runs: number[] = [];
  used = 0;

  constructor(private readonly stream: Uint8Array) {
    super(stream[0] === 0 && (stream[1] & 1) === 1);
  }

  clears(): boolean {
    return this.peek(this.width) === CLEAR;
  }

  put(code: number): void {
    if (this.peek(this.width) !== code) throw misfit('the LZW stream passes over a longer string');
    if (code === CLEAR) this.runs.push(this.count);
    this.skip(this.width);
  }

  /** The step's fields. */
  finish(): Uint8Array {
    const { used, bits, width } = this;
    // Looking for a clear code loads no more than the last string's code did.
    const spare = this.peek(bits);
    let ending = 1 + spare;
    if (this.peek(width) === END) {
      this.skip(width);
      if (this.peek(this.bits) === 0) ending = PROPER_END;
    }
    if (ending !== PROPER_END) this.used = used;
    const writer = new ByteWriter().bytes(varints(Number(this.isOld), ending));
    for (const run of this.runs) writer.varint(run);
    return writer.finish();
  }

  /** -1 beyond the end. */
  private peek(width: number): number {
    for (; this.bits < width; this.bits += 8) {
      if (this.used === this.stream.length) return -1;
      const byte = this.stream[this.used++];
      this.held = this.isOld ? this.held | (byte << this.bits) : (this.held << 8) | byte;
    }
    return (this.isOld ? this.held : this.held >> (this.bits - width)) & ((1 << width) - 1);
  }

  private skip(width: number): void {
    this.bits -= width;
    if (this.isOld) this.held >>= width;
  }
}

class Writer extends Codes {
  private readonly output = new ByteWriter();

  constructor(
    isOld: boolean,
    private readonly nextRun: () => number,
    private run = nextRun(),
  ) {
    super(isOld);
  }

  clears(): boolean {
    if (this.count !== this.run) return false;
    this.run = this.nextRun();
    return true;
  }

  put(code: number, width = this.width): void {
    this.held = this.isOld ? this.held | (code << this.bits) : (this.held << width) | code;
    for (this.bits += width; this.bits >= 8; this.bits -= 8) {
      this.output.byte(this.isOld ? this.held : this.held >> (this.bits - 8));
      if (this.isOld) this.held >>= 8;
    }
  }

  finish(ending: number): Uint8Array {
    if (this.run >= 0) throw badRecipe('an LZW stream has clear codes to spare');
    if (ending === PROPER_END) this.put(END);
    const spare = -this.bits & 7;
    this.put(ending === PROPER_END ? 0 : (ending - 1) % (1 << spare), spare);
    return this.output.finish();
  }
}

/** `capacity` is the most that the stream is to give. */
export function peelLzw(capacity: number): Peel {
  return async (outer, scratch) => {
    const { stream, text } = expandWhole(outer, capacity, expandLzw);
    const checker = new Checker(stream);
    parse(text, checker);
    const fields = checker.finish();
    return { step: STEP.lzw, fields, used: checker.used, inner: await scratch.collect([text]) };
  };
}

export const wrapLzw: Wrap = async function* (fields, inner) {
  const isOld = fields.varint("LZW's kind", 0, 1) === 1;
  const ending = fields.varint("LZW's ending", 0, 128);
  const writer = new Writer(isOld, () =>
    fields.remaining > 0 ? fields.varint('a run of LZW', 0, MAX_EXPANDED_BYTES) : -1,
  );
  parse(await readWhole(inner), writer);
  yield writer.finish(ending);
};
