// A pipe cannot go back, and a directory must know where the next begins. So pages are compressed a batch at a
// time, and each batch is written as its directories followed by their data.
import { promisify } from 'node:util';
import { deflate, deflateSync } from 'node:zlib';
import { IwtError } from '../../errors.js';
import { bitDepth, MAX_METADATA_BYTES } from '../../image.js';
import { channelCount, type PageInfo, type PageStream } from '../../page.js';
import type { Warn, Writer } from '../format.js';
import { piecesOf, spool } from '../seekable.js';
import type { OpenSequence } from '../sequences.js';
import { cutPage, writingOrder } from './cut.js';
import { dropTags } from './descriptions.js';
import { warnOfFalseTags } from './exif.js';
import { FORM, formOf } from './form.js';
import { type Entry, linkDirectories } from './link.js';
import { pieceBytes, sliceBytes } from './pieces.js';
import { type Plan, Planner } from './plan.js';
import { BIG_WORD, CLASSIC_WORD, type Dialect, headerBytes, MAX_CLASSIC_BYTES } from './serialize.js';

const DEFLATE_LEVEL = 4;
/** Below this, handing a piece to another thread costs more than compressing it. */
const SMALL_PIECE_BYTES = 2 ** 16;
const BATCH_BYTES = 2 ** 20;
/** While it is open whether BigTIFF is needed, more is held, in the hope of seeing the end. */
const DECIDING_BATCH_BYTES = 32 * 2 ** 20;
/** What a directory takes in memory, besides its page's metadata. */
const DIRECTORY_BYTES = 2 ** 12;

export const tiffWriter: Writer = {
  obstacle,
  write: (sequence, warn) => new TiffWriter(sequence, warn).write(),
};

function obstacle({ maxValue, palette, float }: PageInfo): string | undefined {
  return palette || float || maxValue === 2 ** bitDepth(maxValue) - 1
    ? undefined
    : `samples of 0 to ${maxValue}`;
}

class TiffWriter {
  private readonly pages: AsyncIterator<PageStream>;
  private readonly planner: Planner;
  /** The page that is to be written next, and its number. */
  private page?: PageStream;
  private index = -1;
  private littleEndian = true;
  private dialect?: Dialect;
  private position = 0;
  private plan?: Plan;

  constructor(
    private readonly sequence: OpenSequence,
    private readonly warn: Warn,
  ) {
    this.pages = sequence.pages[Symbol.asyncIterator]();
    this.planner = new Planner(sequence.count ?? Infinity, warn);
  }

  async *write(): AsyncGenerator<Uint8Array> {
    try {
      await this.advance();
      // Photoshop's layers and other private fields are in the byte order of their file.
      this.littleEndian = this.plan?.tags.littleEndian ?? true;
      while (this.plan) yield* this.plan.planes > 1 ? this.writeStack(this.plan) : this.writeBatch();
    } finally {
      await this.pages.return?.();
    }
  }

  private async nextPage(): Promise<void> {
    this.page = (await this.pages.next()).value;
    this.index++;
  }

  private async advance(): Promise<void> {
    await this.nextPage();
    this.plan = this.page && this.planner.plan(this.page.info, this.index);
  }

  private async *writeBatch(): AsyncGenerator<Uint8Array> {
    const entries: Entry[] = [];
    const data = await spool(this.compressBatch(entries));
    try {
      yield this.directories(entries, data.size, !this.plan);
      yield* piecesOf(data);
      yield new Uint8Array(data.size % 2);
    } finally {
      data.close();
    }
  }

  /** A batch ends before a stack, or when it is full and no sub-directory follows. */
  private async *compressBatch(entries: Entry[]): AsyncGenerator<Uint8Array> {
    const most = this.dialect || this.isKnownToFit ? BATCH_BYTES : DECIDING_BATCH_BYTES;
    let [offset, overhead] = [0, 0];
    while (this.page && this.plan?.planes === 1 && (offset + overhead < most || this.plan.level > 0)) {
      const { tags, grid, level } = this.plan;
      const entry: Entry = { tags, grid, level, offset, lengths: [] };
      for await (const piece of cutPage(this.page, grid, this.littleEndian)) {
        const compressed = await compress(piece);
        entry.lengths.push(compressed.length);
        offset += compressed.length;
        yield compressed;
      }
      entries.push(entry);
      overhead += (this.page.info.metadata ?? []).reduce(
        (sum, { data }) => sum + data.length,
        DIRECTORY_BYTES,
      );
      await this.advance();
    }
  }

  /** Every length is known beforehand, so nothing is held. */
  private async *writeStack({ info, tags, grid, planes }: Plan): AsyncGenerator<Uint8Array> {
    const slice = [...writingOrder(grid, 0)].map(({ shape }) => pieceBytes(shape));
    const lengths = new Array<number[]>(grid.depth).fill(slice).flat();
    const size = planes * sliceBytes(grid);
    const isLast = this.index + planes === this.sequence.count;
    yield this.directories([{ tags, grid, level: 0, offset: 0, lengths }], size, isLast);
    for (let plane = 0; plane < planes; plane++) {
      if (plane > 0) await this.nextPage();
      if (!this.page || shapeOf(this.page.info) !== shapeOf(info)) {
        throw new IwtError('invalid-image', `page ${this.index} does not fit the stack that it belongs to`);
      }
      yield* cutPage(this.page, grid, this.littleEndian);
    }
    yield new Uint8Array(size % 2);
    await this.advance();
  }

  /** What precedes the data of a batch. Directories begin at even offsets. */
  private directories(entries: readonly Entry[], dataBytes: number, isLast: boolean): Uint8Array {
    const padded = dataBytes + (dataBytes % 2);
    const header = this.dialect ? new Uint8Array(0) : headerBytes(this.chooseDialect(entries, isLast));
    const dialect = this.dialect as Dialect;
    const start = this.position + header.length;
    if (start > MAX_CLASSIC_BYTES - 2 * MAX_METADATA_BYTES) this.dropPointers(entries);
    const { bytes, reach } = linkDirectories(entries, dialect, start, isLast ? undefined : padded);
    this.position = start + bytes.length + padded;
    if (dialect.word === CLASSIC_WORD && (isLast ? reach : this.position) > MAX_CLASSIC_BYTES) {
      throw new IwtError('too-large', 'the TIFF would pass 4 GB, which its first page says it does not');
    }
    return Buffer.concat([header, bytes]);
  }

  private get isKnownToFit(): boolean {
    return formOf(this.sequence.first).fields.has(FORM.fitsClassic);
  }

  /** Classic TIFF, which more programs read, if it is known to suffice. */
  private chooseDialect(entries: readonly Entry[], isLast: boolean): Dialect {
    const classic = { littleEndian: this.littleEndian, word: CLASSIC_WORD };
    const fits = isLast
      ? linkDirectories(entries, classic, headerBytes(classic).length).reach <= MAX_CLASSIC_BYTES
      : this.isKnownToFit;
    this.dialect = fits ? classic : { ...classic, word: BIG_WORD };
    return this.dialect;
  }

  /** Maker notes and MetaMorph's tags have offsets of 32 bits. */
  private dropPointers(entries: readonly Entry[]): void {
    for (const directory of entries.flatMap(({ tags }) => tags.tree())) {
      const pointing = [...directory.fields].flatMap(([tag, { pointers }]) => (pointers ? [tag] : []));
      warnOfFalseTags(dropTags(directory, pointing), this.warn);
    }
  }
}

async function compress(piece: Uint8Array): Promise<Uint8Array> {
  const options = { level: DEFLATE_LEVEL };
  const isSmall = piece.length < SMALL_PIECE_BYTES;
  // A copy, as a short result would keep all of zlib's buffer alive.
  return new Uint8Array(isSmall ? deflateSync(piece, options) : await promisify(deflate)(piece, options));
}

function shapeOf(info: PageInfo): string {
  return [info.width, info.height, channelCount(info), info.maxValue, info.float].join();
}
