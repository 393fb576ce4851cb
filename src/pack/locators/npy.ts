import { arrayToBlocks } from '../../io/npy/blocks.js';
import { MAX_NPY_HEADER_BYTES, parseNpyHeader } from '../../io/npy/header.js';
import { isWide } from '../../io/npy/items.js';
import { pagingOf } from '../../io/npy/layout.js';
import { describePage } from '../../io/npy/read.js';
import type { Locator } from '../findings.js';
import { peelWidened } from '../layers/rowwise.js';

/** NumPy's arrays. One in Fortran order is taken as it lies, which is its transpose. */
export const locateNpy: Locator = async (file, findings) => {
  const { dataOffset, ...stated } = parseNpyHeader(file.bytes.readAt(0, MAX_NPY_HEADER_BYTES));
  const array = {
    ...stated,
    fortranOrder: false,
    shape: stated.fortranOrder ? stated.shape.toReversed() : stated.shape,
  };
  const paging = pagingOf(array.shape, false);
  const info = { ...describePage(array, paging), metadata: arrayToBlocks(array) };
  const storage = { littleEndian: !array.bigEndian, flipped: info.signed };
  if (!isWide(array)) {
    findings.addPages(
      info,
      [{ ...storage, stretch: file, offset: dataOffset, bits: 8 * array.itemBytes }],
      paging.count,
    );
  } else if (!array.bigEndian) {
    const stretch = await findings.open(
      file,
      peelWidened(array.kind === 'i'),
      dataOffset,
      8 * array.shape.reduce((a, b) => a * b, 1),
    );
    findings.addPages(info, [{ ...storage, stretch, offset: 0, bits: 32 }], paging.count);
  }
};
