// The core's one way to its host. The build for browsers puts browser.ts in the place of node.ts.
import { host } from './node.js';

export type { Channel, Thread } from './host.js';
export { host };
export const { crc32, deflate, inflate, equalBytes } = host;
