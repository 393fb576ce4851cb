// A file inside gzip. Its header and trailer are kept, as are any members after the first.
import { constants, gunzipSync } from 'node:zlib';
import { asBuffer } from '../../io/bytes.js';
import type { Findings, Stretch } from '../findings.js';
import { ANY_LEVEL, peelDeflate } from '../layers/deflate.js';
import { misfit } from '../steps.js';

const MAX_HEADER_BYTES = 2 ** 17;
/** So much of a stream gives enough of its text to tell the kind, and at most 4 MB. */
const GLIMPSE_BYTES = 2 ** 12;
const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
/** By the header's hint. */
const LEVELS: Readonly<Record<number, number[]>> = { 2: [9], 4: [1] };

/** Inflates only if the start of the content is `wanted`, since most gzip files hold no image. */
export function openGzip(
  file: Stretch,
  findings: Findings,
  wanted: (start: Uint8Array) => boolean,
): Promise<Stretch> {
  const header = asBuffer(file.bytes.readAt(0, MAX_HEADER_BYTES));
  const flags = header[3];
  let length = flags & FLAG.extra ? 12 + header.readUInt16LE(10) : 10;
  for (const text of [FLAG.name, FLAG.comment]) if (flags & text) length = header.indexOf(0, length) + 1;
  if (flags & FLAG.headerCrc) length += 2;
  const glimpse = gunzipSync(header.subarray(0, length + GLIMPSE_BYTES), {
    finishFlush: constants.Z_SYNC_FLUSH,
  });
  if (!wanted(glimpse)) throw misfit('the gzip file holds no image');
  return findings.open(file, peelDeflate(LEVELS[header[8]] ?? ANY_LEVEL), length);
}
