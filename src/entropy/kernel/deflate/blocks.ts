// The course of a stream: blocks, batches and tokens, one step at a time, so that it can pause after any.
import { codeField, codeNumber, encoding, plainAnswer, Question } from './answers';
import { countSymbols, distanceOf, FULL_BATCH, lengthOf, readBatch, TOKENS, writeBatch } from './batch';
import { bitsToByteEnd, readBits, skipBits, writeBits } from './bitstream';
import { distances, literals, MAX_SYMBOLS, useFixedCodes } from './code';
import { Header } from './header';
import { here, TEXT, textAhead } from './text';
import { codeToken, setPriced, skipText } from './tokens';

export enum Stage {
  Block,
  Batch,
  Tokens,
  Ended,
  Failed,
}

const STORED = 0;
const FIXED = 1;
const DYNAMIC = 2;

/** The work of beginning a block, where a byte of text is 1. */
const BLOCK_WORK = 512;

const header = new Header();
const derivedHeader = new Header();
const LISTED_LENGTHS = new StaticArray<u8>(MAX_SYMBOLS + 32);

export let stage = Stage.Block;
let final = false;
let type = 0;
/** The header follows from the block's tokens, and so is written after they are known. */
let derived = false;
let batchSize = 0;
let lastBatchSize = 0;
let nextToken = 0;

export function forgetBlocks(): void {
  LISTED_LENGTHS.fill(0);
  type = lastBatchSize = 0;
}

export function startBlocks(): void {
  stage = Stage.Block;
}

/** Takes a step, and returns its work. */
export function step(): i32 {
  if (stage === Stage.Block) return BLOCK_WORK + beginBlock();
  if (stage === Stage.Batch) {
    if (encoding) batchSize = readBatch();
    beginBatch();
    return 0;
  }
  const token = codeToken(TOKENS[nextToken]);
  if (token < 0) stage = Stage.Failed;
  else TOKENS[nextToken++] = token;
  if (nextToken === batchSize) endBatch();
  return distanceOf(token) > 0 ? lengthOf(token) : 1;
}

/** Returns how many bytes of text it covered. */
function beginBlock(): i32 {
  final = plainAnswer(Question.Final, encoding && readBits(1) === 1, 0);
  type = codeField(Question.BlockType, 2, encoding ? readBits(2) : 0, type);
  if (!encoding) writeBits(2 * type + i32(final), 3);
  if (type === STORED) return codeStoredBlock();
  if (type > DYNAMIC) {
    stage = Stage.Failed;
    return 0;
  }
  derived = encoding && readFirstBatch();
  derived = type === DYNAMIC && plainAnswer(Question.Derived, derived, 0);
  setPriced(!derived);
  if (type === FIXED) useFixedCodes();
  else if (!derived) header.code(LISTED_LENGTHS);
  if (!encoding && !derived) writeHeader();
  beginBatch();
  return 0;
}

/** Returns whether the header follows from the tokens. */
function readFirstBatch(): bool {
  if (type === FIXED) useFixedCodes();
  else {
    header.read();
    header.apply();
  }
  literals.prepareToRead();
  distances.prepareToRead();
  batchSize = readBatch();
  if (type === FIXED || batchSize === FULL_BATCH) return false;
  countSymbols(batchSize);
  derivedHeader.derive();
  return derivedHeader.equals(header);
}

function writeHeader(): void {
  if (type === DYNAMIC) header.write();
  literals.assignWords();
  distances.assignWords();
}

function beginBatch(): void {
  const same = plainAnswer(Question.SameCount, batchSize === lastBatchSize, i32(final));
  batchSize = lastBatchSize = same ? lastBatchSize : codeNumber(Question.Count, batchSize);
  nextToken = 0;
  stage = batchSize > FULL_BATCH - i32(derived) ? Stage.Failed : Stage.Tokens;
  if (batchSize === 0) endBatch();
}

function endBatch(): void {
  if (!encoding && derived) {
    countSymbols(batchSize);
    header.derive();
    writeHeader();
  }
  if (!encoding) writeBatch(batchSize);
  if (batchSize === FULL_BATCH) stage = Stage.Batch;
  else endBlock();
}

function endBlock(): void {
  if (final) codePadding();
  stage = final ? Stage.Ended : Stage.Block;
}

function codePadding(): void {
  const count = bitsToByteEnd();
  const padding = codeNumber(Question.Padding, encoding ? readBits(count) : 0);
  if (!encoding) writeBits(padding & ((1 << count) - 1), count);
}

function codeStoredBlock(): i32 {
  codePadding();
  const length = codeNumber(Question.StoredLength, encoding ? readBits(16) : 0);
  if (length > min(textAhead(), 0xffff)) {
    stage = Stage.Failed;
    return 0;
  }
  if (encoding) skipBits(16 + 8 * length);
  else {
    writeBits(length, 16);
    writeBits(0xffff - length, 16);
    for (let index = 0; index < length; index++) writeBits(load<u8>(TEXT + here + index), 8);
  }
  skipText(length);
  endBlock();
  return length;
}
