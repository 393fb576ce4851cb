// PackBits. Writers differ in where they break for a run, so each control byte is given against a prediction.
import { ByteWriter } from '../../base/bytes.js';
import { expandPackBits } from '../../io/tiff/compression/packbits.js';
import { MAX_ROW_BYTES } from '../limits.js';
import { badRecipe, misfit, type Peel, STEP, type Wrap } from '../steps.js';
import { expandWhole, readWhole } from './whole.js';

const NO_OPERATION = 128;
const LONGEST = 128;

/** The control byte that most writers would put at `start`. None lets a packet cross the end of a row. */
function predict(text: Uint8Array, start: number, rowBytes: number): number {
  const rowEnd = Math.min(start - (start % rowBytes) + rowBytes, text.length);
  const end = Math.min(start + LONGEST, rowEnd);
  const repeats = (at: number): boolean => at + 1 < rowEnd && text[at] === text[at + 1];
  let at = start + 1;
  if (repeats(start)) {
    while (at < end && text[at] === text[start]) at++;
    return 257 - (at - start);
  }
  // A pair between two literals is taken into them.
  const breaks = (): boolean => repeats(at) && (repeats(at + 1) || repeats(at + 2) || at + 2 === rowEnd);
  while (at < end && !breaks()) at++;
  return at - start - 1;
}

/** How many bytes of text a packet stands for, and how many follow its control byte. */
function sizesOf(control: number): [covered: number, following: number] {
  if (control === NO_OPERATION) return [0, 0];
  return control < NO_OPERATION ? [control + 1, control + 1] : [257 - control, 1];
}

export function peelPackBits(capacity: number, rowBytes: number): Peel {
  return async (outer, scratch) => {
    const { stream, text } = expandWhole(outer, capacity, expandPackBits);
    const fields = new ByteWriter().varint(rowBytes);
    let [used, position] = [0, 0];
    while (position < text.length) {
      const [covered, following] = sizesOf(stream[used]);
      fields.byte(stream[used] - predict(text, position, rowBytes));
      used += 1 + following;
      position += covered;
    }
    if (position > text.length) throw misfit('a packet runs over the end of its strip');
    return { step: STEP.packBits, fields: fields.finish(), used, inner: await scratch.collect([text]) };
  };
}

export const wrapPackBits: Wrap = async function* (fields, inner) {
  const rowBytes = fields.varint('a row of PackBits', 1, MAX_ROW_BYTES);
  const text = await readWhole(inner);
  const output = new ByteWriter();
  let position = 0;
  for (const correction of fields.bytes('the packets')) {
    if (position >= text.length) throw badRecipe('there are packets to spare');
    const control = (predict(text, position, rowBytes) + correction) % 256;
    const [covered, following] = sizesOf(control);
    output.byte(control).bytes(text.subarray(position, position + following));
    position += covered;
  }
  if (position !== text.length) throw badRecipe('the packets do not cover their strip');
  yield output.finish();
};
