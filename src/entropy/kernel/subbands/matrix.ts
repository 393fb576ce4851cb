// Matrix work on 16-bit integers. The dot instruction multiplies pairs, so operands come packed
// two to a 32-bit word along the dimension that is summed.
import { GROUP, ROW, storeGroup, VECTOR } from './run';

/** A narrow row holds one 16-bit number for each lane. */
export const NARROW_ROW: usize = ROW / 2;

/** @inline */
function addDot(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/**
 * product[r][c] = the sum over k < depth of left[r][k] . right[k][c], in blocks of 4 by 8 that stay in registers.
 * `product` and `right` have rows of `stride` bytes, of which `span` are used. Sums wrap around.
 * @inline
 */
export function multiplyPairs(
  product: usize,
  left: usize,
  leftRowStep: usize,
  leftDepthStep: usize,
  right: usize,
  stride: usize,
  rows: usize,
  span: usize,
  depth: usize,
): void {
  for (let row: usize = 0; row < rows; row += 4) {
    for (let column: usize = 0; column < span; column += GROUP) {
      let front0 = i32x4.splat(0);
      let front1 = front0;
      let front2 = front0;
      let front3 = front0;
      let back0 = front0;
      let back1 = front0;
      let back2 = front0;
      let back3 = front0;
      let scalars = left + row * leftRowStep;
      let vectors = right + column;
      const end = vectors + depth * stride;
      do {
        const front = v128.load(vectors);
        const back = v128.load(vectors, VECTOR);
        const pair0 = v128.load32_splat(scalars);
        front0 = addDot(front0, pair0, front);
        back0 = addDot(back0, pair0, back);
        const pair1 = v128.load32_splat(scalars + leftRowStep);
        front1 = addDot(front1, pair1, front);
        back1 = addDot(back1, pair1, back);
        const pair2 = v128.load32_splat(scalars + 2 * leftRowStep);
        front2 = addDot(front2, pair2, front);
        back2 = addDot(back2, pair2, back);
        const pair3 = v128.load32_splat(scalars + 3 * leftRowStep);
        front3 = addDot(front3, pair3, front);
        back3 = addDot(back3, pair3, back);
        scalars += leftDepthStep;
        vectors += stride;
      } while (vectors < end);
      const block = product + row * stride + column;
      storeGroup(block, front0, back0);
      storeGroup(block + stride, front1, back1);
      storeGroup(block + 2 * stride, front2, back2);
      storeGroup(block + 3 * stride, front3, back3);
    }
  }
}

/** Stores eight numbers of each of two rows as eight pairs. @inline */
export function storePairs(at: usize, even: v128, odd: v128): void {
  const front = v128.shuffle<i16>(even, odd, 0, 8, 1, 9, 2, 10, 3, 11);
  const back = v128.shuffle<i16>(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
  storeGroup(at, front, back);
}

/** Turns narrow rows into half as many rows of pairs. */
export function pairRows(pairs: usize, narrowRows: usize, rows: usize, span: usize): void {
  for (let offset: usize = 0; offset < rows * NARROW_ROW; offset += ROW) {
    for (let lane: usize = 0; lane < span; lane += GROUP) {
      const source = narrowRows + offset + (lane >> 1);
      storePairs(pairs + offset + lane, v128.load(source), v128.load(source, NARROW_ROW));
    }
  }
}

/** Stores the columns of four rows of four words, `step` bytes apart. @inline */
export function storeTransposed(
  at: usize,
  step: usize,
  first: v128,
  second: v128,
  third: v128,
  fourth: v128,
): void {
  const upperFront = v128.shuffle<i32>(first, second, 0, 4, 1, 5);
  const upperBack = v128.shuffle<i32>(first, second, 2, 6, 3, 7);
  const lowerFront = v128.shuffle<i32>(third, fourth, 0, 4, 1, 5);
  const lowerBack = v128.shuffle<i32>(third, fourth, 2, 6, 3, 7);
  v128.store(at, v128.shuffle<i64>(upperFront, lowerFront, 0, 2));
  v128.store(at + step, v128.shuffle<i64>(upperFront, lowerFront, 1, 3));
  v128.store(at + 2 * step, v128.shuffle<i64>(upperBack, lowerBack, 0, 2));
  v128.store(at + 3 * step, v128.shuffle<i64>(upperBack, lowerBack, 1, 3));
}

/** Transposes narrow rows, taking neighbouring lanes as pairs: columns[pair of lanes][row]. */
export function pairLanes(columns: usize, narrowRows: usize, rows: usize, span: usize): void {
  const stride = rows * 4;
  for (let row: usize = 0; row < rows; row += 4) {
    for (let lane: usize = 0; lane < span; lane += GROUP) {
      const source = narrowRows + row * NARROW_ROW + (lane >> 1);
      storeTransposed(
        columns + (lane >> 3) * stride + row * 4,
        stride,
        v128.load(source),
        v128.load(source, NARROW_ROW),
        v128.load(source, 2 * NARROW_ROW),
        v128.load(source, 3 * NARROW_ROW),
      );
    }
  }
}
