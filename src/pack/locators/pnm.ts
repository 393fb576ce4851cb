import { samplesPerRow } from '../../image.js';
import { latin1 } from '../../io/bytes.js';
import { parseHeader } from '../../io/pnm/header.js';
import { depthOf } from '../../io/pnm/read.js';
import { packedRowBytes } from '../../packing.js';
import type { Locator } from '../findings.js';

const MAX_HEADER_BYTES = 2 ** 14;

/** Binary PBM, PGM, PPM and PAM, and streams of them. */
export const locatePnm: Locator = (stretch, findings) => {
  for (let start = 0; ; ) {
    const text = latin1(stretch.bytes.readAt(start, MAX_HEADER_BYTES));
    if (!/^\s*P[4-7][\s#]/.test(text)) return;
    const header = parseHeader(text);
    const { metadata, ...info } = header.info;
    const [offset, bits] = [start + header.length, depthOf(header)];
    findings.addPages(info, [{ stretch, offset, bits, inverted: header.bitmap }]);
    start = offset + info.height * packedRowBytes(samplesPerRow(info), bits);
  }
};
