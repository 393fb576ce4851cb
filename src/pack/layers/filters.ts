// PNG's filters: each row follows the number of the predictor that has been subtracted from it.
import { ByteWriter } from '../../base/bytes.js';
import { applyFilter, unfilterRow } from '../../io/png/filters.js';
import { piecesOf } from '../../io/seekable.js';
import { stripHeights } from '../../io/strips.js';
import { MAX_ROW_BYTES } from '../limits.js';
import { badRecipe, misfit, type Peel, STEP, type Wrap } from '../steps.js';

const LAST_FILTER = 4;
const MAX_STEP = 8;

/** Takes all the bytes that it is given. `step` is the bytes in a pixel, and at least 1. */
export function peelFilters(rowBytes: number, step: number): Peel {
  return async (outer, scratch) => {
    if (rowBytes > MAX_ROW_BYTES || outer.size % (rowBytes + 1) !== 0) throw misfit('rows are missing');
    const fields = new ByteWriter().varint(rowBytes).varint(step);
    function* rows(): Generator<Uint8Array> {
      let above: Uint8Array = new Uint8Array(rowBytes);
      for (const filtered of piecesOf(outer, (rowBytes + 1) * Math.ceil(2 ** 20 / rowBytes))) {
        const plain = new Uint8Array((filtered.length / (rowBytes + 1)) * rowBytes);
        for (let from = 0, to = 0; to < plain.length; from += rowBytes + 1, to += rowBytes) {
          const row = plain.subarray(to, to + rowBytes);
          row.set(filtered.subarray(from + 1, from + 1 + rowBytes));
          fields.byte(filtered[from]);
          unfilterRow(filtered[from], row, above, step);
          above = row;
        }
        yield plain;
      }
    }
    const inner = await scratch.collect(rows());
    return { step: STEP.filters, fields: fields.finish(), used: outer.size, inner };
  };
}

export const wrapFilters: Wrap = async function* (fields, inner) {
  const rowBytes = fields.varint('a filtered row', 1, MAX_ROW_BYTES);
  const step = fields.varint("a filter's step", 1, MAX_STEP);
  const filters = fields.bytes('the filters');
  if (filters.some((filter) => filter > LAST_FILTER)) throw badRecipe('a filter is unknown');
  // A very short row is filtered with some bytes to spare, which the next row overwrites.
  const length = Math.max(rowBytes, step + 4);
  let [above, row] = [new Uint8Array(length), new Uint8Array(length)];
  let index = 0;
  for (const count of stripHeights(filters.length, rowBytes)) {
    const rows = await inner.read(count * rowBytes);
    if (rows.length < count * rowBytes) throw badRecipe('filtered rows are missing');
    const filtered = new Uint8Array(rows.length + count + length - rowBytes);
    for (let from = 0, to = 0; from < rows.length; from += rowBytes, to += rowBytes + 1) {
      row.set(rows.subarray(from, from + rowBytes));
      filtered[to] = filters[index++];
      applyFilter(filtered[to], row, above, step, filtered.subarray(to + 1, to + 1 + length));
      [above, row] = [row, above];
    }
    yield filtered.subarray(0, rows.length + count);
  }
};
