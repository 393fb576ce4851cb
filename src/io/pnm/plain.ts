import type { Samples } from '../../image.js';
import type { Input } from '../input.js';
import { type Header, invalidPnm } from './header.js';

const PIECE_BYTES = 2 ** 16;
const [TAB, LINE_FEED, RETURN, SPACE, HASH, ZERO] = Buffer.from('\t\n\r #0');

/** Reads the decimal samples of P1, P2 and P3, which may be cut anywhere between pieces of the input. */
export class PlainScanner {
  commentBytes = 0;
  private inComment = false;
  /** The digits so far of the number being read; negative between numbers. */
  private value = -1;
  private filled = 0;

  constructor(
    private readonly input: Input,
    private readonly header: Header,
  ) {}

  /** Fills `samples`, and says whether the input had enough. */
  async fill(samples: Samples): Promise<boolean> {
    for (this.filled = 0; this.filled < samples.length; ) {
      const piece = await this.input.peek(PIECE_BYTES);
      if (piece.length > 0) await this.input.skip(this.scan(piece, samples));
      else if (this.value >= 0) this.emit(samples);
      else return false;
    }
    return true;
  }

  /** Returns how many bytes it used. */
  private scan(piece: Uint8Array, samples: Samples): number {
    let position = 0;
    for (; position < piece.length && this.filled < samples.length; position++) {
      const byte = piece[position];
      if (this.inComment) {
        this.inComment = byte !== LINE_FEED && byte !== RETURN;
        this.commentBytes++;
      } else if (byte >= ZERO && byte <= ZERO + 9) {
        this.value = Math.max(this.value, 0) * 10 + byte - ZERO;
        if (this.header.bitmap) this.emit(samples);
      } else if (byte !== SPACE && byte !== HASH && (byte < TAB || byte > RETURN)) {
        const offset = this.input.position + position;
        throw invalidPnm(`"${String.fromCharCode(byte)}" at byte ${offset} is no part of a whole number`);
      } else if (this.value >= 0) {
        this.emit(samples);
        position--; // The separator may open a comment, which the next strip has to see.
      } else if (byte === HASH) {
        this.inComment = true;
        this.commentBytes++;
      }
    }
    return position;
  }

  private emit(samples: Samples): void {
    const { maxValue } = this.header.info;
    if (this.value > maxValue) throw invalidPnm(`a sample is ${this.value}, above the maxval of ${maxValue}`);
    samples[this.filled++] = this.value;
    this.value = -1;
  }
}
