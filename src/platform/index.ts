// The core's one way to its host.
import { host } from './node.js';

export type { Channel, Thread } from './host.js';
export { host };
export const { crc32, deflate, inflate, equalBytes } = host;
