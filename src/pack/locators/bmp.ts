import { BitFields, wordAt } from '../../io/bmp/fields.js';
import { MAX_BMP_HEADER_BYTES, parseBmpHeader } from '../../io/bmp/header.js';
import { findMasks, readPalette } from '../../io/bmp/read.js';
import type { Locator } from '../findings.js';

/** BMP, unless it is run-length coded. */
export const locateBmp: Locator = (stretch, findings) => {
  const file = stretch.bytes;
  const header = parseBmpHeader(file.readAt(0, MAX_BMP_HEADER_BYTES));
  const { width, height, depth, rowBytes, dataOffset } = header;
  if (header.runLength || dataOffset + height * rowBytes > file.size) return;
  const rows = { stretch, offset: dataOffset, rowBytes, bottomUp: !header.topDown };
  if (!header.masks) {
    const palette = readPalette(file, header);
    findings.addPages({ width, height, layout: 'palette', maxValue: 2 ** depth - 1, palette }, [
      { ...rows, bits: depth },
    ]);
    return;
  }
  const masks = findMasks(file, header).filter((mask, channel) => channel < 3 || mask !== 0);
  const bytes = depth / 8;
  const fields = new BitFields(masks, bytes);
  const spare =
    masks.reduce((rest, mask) => rest & ~mask, wordAt(file.readAt(dataOffset, bytes), 0, bytes)) >>> 0;
  findings.addPages({ width, height, ...fields.kind }, [
    { ...rows, bits: fields.depth, word: { bytes, masks, spare } },
  ]);
};
