import { latin1 } from '../io/bytes.js';
import type { Input } from '../io/input.js';

/** Whether the input begins as a packed file does, of whatever version: with its recipe. */
export async function isPacked(input: Input): Promise<boolean> {
  return /^\x89IWT.Q/s.test(latin1(await input.peek(6)));
}
