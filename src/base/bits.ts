// Numbers of 0 to 32 bits, packed low bit first.

/** Of a 32-bit word. */
export function trailingZeros(word: number): number {
  return word === 0 ? 32 : 31 - Math.clz32(word & -word);
}

export class BitWriter {
  private readonly bytes: Uint8Array;
  private length = 0;
  private held = 0;
  private heldBits = 0;

  constructor(mostBits: number) {
    // `writeCodes` stores whole words.
    this.bytes = new Uint8Array(Math.ceil(mostBits / 8) + 4);
  }

  /** `value` must fit in `bits`. */
  write(value: number, bits: number): void {
    if (bits > 24) {
      this.write(value & 0xffff, 16);
      this.write(value >>> 16, bits - 16);
      return;
    }
    this.held |= value << this.heldBits;
    for (this.heldBits += bits; this.heldBits >= 8; this.heldBits -= 8) {
      this.bytes[this.length++] = this.held;
      this.held >>>= 8;
    }
  }

  /**
   * Writes each symbol's entry in `codes`: a value above its number of bits, which takes the low four. A whole
   * word is stored at each step, which is quicker than asking whether a byte is full.
   */
  writeCodes(symbols: Uint8Array, codes: Int32Array): void {
    const words = new DataView(this.bytes.buffer);
    let { length, held, heldBits } = this;
    for (let at = 0, end = symbols.length; at < end; at++) {
      const code = codes[symbols[at]];
      held |= (code >> 4) << heldBits;
      heldBits = (heldBits + (code & 15)) | 0;
      words.setInt32(length, held, true);
      length = (length + (heldBits >> 3)) | 0;
      held >>= heldBits & ~7;
      heldBits &= 7;
    }
    this.length = length;
    this.held = held;
    this.heldBits = heldBits;
  }

  /** The last byte is padded with zeros. */
  finish(): Uint8Array {
    this.write(0, -this.heldBits & 7);
    return this.bytes.subarray(0, this.length);
  }
}

/** Gives zeros past the end. */
export class BitReader {
  private position = 0;
  private held = 0;
  private heldBits = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** True if the reads so far have ended in the last byte. */
  get isSpent(): boolean {
    return this.position === this.bytes.length;
  }

  read(bits: number): number {
    if (bits > 24) return this.read(16) + this.read(bits - 16) * 0x10000;
    for (; this.heldBits < bits; this.heldBits += 8)
      this.held |= this.bytes[this.position++] << this.heldBits;
    const value = this.held & ((1 << bits) - 1);
    this.held >>>= bits;
    this.heldBits -= bits;
    return value;
  }
}
