// Layers that turn each row into another with nothing to remember. They hold no copy: rows are converted as read.
import type { ByteReader } from '../../base/bytes.js';
import { bytesOf } from '../../base/bytes.js';
import type { Input } from '../../io/input.js';
import { narrow, widen } from '../../io/npy/items.js';
import type { Seekable } from '../../io/seekable.js';
import type { PieceShape } from '../../io/tiff/pieces.js';
import { applyFloat, applyHorizontal, undoFloat, undoHorizontal } from '../../io/tiff/predictor.js';
import { reverseBits } from '../../io/tiff/rows.js';
import { isWholeWords, packWords, unpackWords } from '../../io/tiff/words.js';
import { MAX_CHANNELS } from '../../page.js';
import { MAX_ROW_BYTES } from '../limits.js';
import { badRecipe, misfit, type Peel, type Peeled, STEP, varints, type Wrap } from '../steps.js';

type Convert = (rows: Uint8Array) => Uint8Array;

/** Takes all the whole rows of `outer`. */
function peelRows(
  outer: Seekable,
  outerRow: number,
  innerRow: number,
  convert: Convert,
): Pick<Peeled, 'used' | 'inner'> {
  const rows = Math.floor(outer.size / outerRow);
  const readAt = (offset: number, length: number): Uint8Array => {
    const [first, end] = [
      Math.floor(offset / innerRow),
      Math.min(Math.ceil((offset + length) / innerRow), rows),
    ];
    const converted = convert(outer.readAt(first * outerRow, Math.max(end - first, 0) * outerRow));
    return converted.subarray(offset % innerRow, (offset % innerRow) + length);
  };
  return { used: rows * outerRow, inner: { size: rows * innerRow, readAt } };
}

async function* wrapRows(inner: Input, rowBytes: number, convert: Convert): AsyncGenerator<Uint8Array> {
  const most = rowBytes * Math.ceil(2 ** 20 / rowBytes);
  for (let rows = await inner.read(most); rows.length > 0; rows = await inner.read(most)) {
    if (rows.length % rowBytes !== 0) throw badRecipe('a row is cut short');
    yield convert(rows);
  }
}

function shapeFields({ width, channels, bits, rowBytes }: PieceShape): number[] {
  if (!isWholeWords(bits) || rowBytes > MAX_ROW_BYTES)
    throw misfit('the predictor does not suit the samples');
  return [width, channels, bits];
}

function readShape(fields: ByteReader): PieceShape {
  const width = fields.varint("a predictor's width", 1, MAX_ROW_BYTES);
  const channels = fields.varint("a predictor's channels", 1, MAX_CHANNELS);
  const bits = fields.varint("a predictor's depth");
  const rowBytes = (width * channels * bits) / 8;
  if (!isWholeWords(bits) || rowBytes > MAX_ROW_BYTES)
    throw badRecipe('a predictor does not suit its samples');
  return { width, height: 1, depth: 1, channels, bits, rowBytes };
}

function onWords(change: typeof undoHorizontal, shape: PieceShape, littleEndian: boolean): Convert {
  return (rows) => {
    const words = unpackWords(rows, shape, littleEndian);
    change(words, shape);
    return packWords(words, shape, littleEndian);
  };
}

/** TIFF's predictor 2. */
export function peelDifferences(shape: PieceShape, littleEndian: boolean): Peel {
  return (outer) => ({
    step: STEP.differences,
    fields: varints(...shapeFields(shape), Number(littleEndian)),
    ...peelRows(outer, shape.rowBytes, shape.rowBytes, onWords(undoHorizontal, shape, littleEndian)),
  });
}

export const wrapDifferences: Wrap = (fields, inner) => {
  const shape = readShape(fields);
  const littleEndian = fields.varint('a byte order', 0, 1) === 1;
  return wrapRows(inner, shape.rowBytes, onWords(applyHorizontal, shape, littleEndian));
};

/** TIFF's predictor 3. The samples inside are little-endian. */
export function peelFloatDifferences(shape: PieceShape): Peel {
  return (outer) => ({
    step: STEP.floatDifferences,
    fields: varints(...shapeFields(shape)),
    ...peelRows(outer, shape.rowBytes, shape.rowBytes, (rows) => undoFloat(rows, shape)),
  });
}

export const wrapFloatDifferences: Wrap = (fields, inner) => {
  const shape = readShape(fields);
  return wrapRows(inner, shape.rowBytes, (rows) => applyFloat(rows, shape));
};

const reversed: Convert = (bytes) => Uint8Array.from(bytes, reverseBits);

/** TIFF's FillOrder 2. */
export const peelReversedBits: Peel = (outer) => ({
  step: STEP.reversedBits,
  fields: varints(),
  ...peelRows(outer, 1, 1, reversed),
});

export const wrapReversedBits: Wrap = (_, inner) => wrapRows(inner, 1, reversed);

function wideItems(signed: boolean): Parameters<typeof widen>[1] {
  return { kind: signed ? 'i' : 'u', itemBytes: 8, bigEndian: false };
}

/** Little-endian integers of 64 bits that need only 32. Reading one that needs more throws. */
export function peelWidened(signed: boolean): Peel {
  return (outer) => ({
    step: STEP.widened,
    fields: varints(Number(signed)),
    ...peelRows(outer, 8, 4, (items) => bytesOf(narrow(new Uint8Array(items), wideItems(signed)))),
  });
}

export const wrapWidened: Wrap = (fields, inner) => {
  const type = wideItems(fields.varint('a sign', 0, 1) === 1);
  return wrapRows(inner, 4, (items) => bytesOf(widen(new Uint32Array(new Uint8Array(items).buffer), type)));
};
