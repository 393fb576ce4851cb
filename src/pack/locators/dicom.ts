// DICOM with native pixel data. Each frame is a page, with its values as they are stored.
import dicomParser, { type DataSet } from 'dicom-parser';
import { latin1 } from '../../io/bytes.js';
import type { Seekable } from '../../io/seekable.js';
import type { Locator } from '../findings.js';
import { misfit } from '../steps.js';
import { type NumberType, planesOf } from './volume.js';

const TAG = {
  transferSyntax: 'x00020010',
  samplesPerPixel: 'x00280002',
  planar: 'x00280006',
  frames: 'x00280008',
  rows: 'x00280010',
  columns: 'x00280011',
  bitsAllocated: 'x00280100',
  signed: 'x00280103',
};
/** The elements that may hold the pixels, and the kind of number in those for floats. */
const PIXEL_DATA = [['x7fe00010'], ['x7fe00008', 'f'], ['x7fe00009', 'f']] as const;
const [IMPLICIT, EXPLICIT, BIG_ENDIAN] = ['1.2.840.10008.1.2', '1.2.840.10008.1.2.1', '1.2.840.10008.1.2.2'];
/** The parser wants its bytes in memory, so it gets the start of the file: first a little, then more. */
const HEADER_BYTES = [2 ** 17, 2 ** 25];

export const locateDicom: Locator = (stretch, findings) => {
  const { set, element, kind } = findPixels(stretch.bytes);
  const number = (tag: string, fallback = 0): number => set.uint16(tag) ?? fallback;
  const [bits, channels] = [number(TAG.bitsAllocated), number(TAG.samplesPerPixel, 1)];
  const type = `${kind ?? (number(TAG.signed) ? 'i' : 'u')}${bits}` as NumberType;
  const littleEndian = set.string(TAG.transferSyntax) !== BIG_ENDIAN;
  const { info, storage } = planesOf(
    number(TAG.columns),
    number(TAG.rows),
    type,
    littleEndian,
    channels === 3 ? 'rgb' : 'gray',
  );
  const count = set.intString(TAG.frames) || 1;
  // Compressed pixels have no stated length, and subsampled ones too small a length.
  const isWhole =
    !element.hadUndefinedLength && element.length >= (count * info.width * info.height * channels * bits) / 8;
  if (!isWhole || !/^([ui](8|16|32)|f(32|64))$/.test(type) || ![1, 3].includes(channels)) return;
  const find = { ...storage, stretch, offset: element.dataOffset };
  if (channels > 1 && number(TAG.planar) === 1) findings.addPlanarPages(info, find, count);
  else findings.addPages(info, [find], count);
};

function findPixels(file: Seekable): { set: DataSet; element: dicomParser.Element; kind?: 'f' } {
  for (const length of HEADER_BYTES) {
    const set = parse(file.readAt(0, length));
    for (const [tag, kind] of PIXEL_DATA) {
      if (set?.elements[tag]) return { set, element: set.elements[tag], kind };
    }
    if (length >= file.size) break;
  }
  throw misfit('the DICOM file has no pixels');
}

function parse(start: Uint8Array): DataSet | undefined {
  const inflater = (): never => {
    throw misfit('the DICOM file is deflated');
  };
  // Without a preamble, two capitals after the first tag show that value representations are stated.
  const TransferSyntaxUID = /^[A-Z]{2}$/.test(latin1(start, 4, 6)) ? EXPLICIT : IMPLICIT;
  try {
    return dicomParser.parseDicom(start, { untilTag: PIXEL_DATA[0][0], inflater, TransferSyntaxUID });
  } catch (thrown) {
    // It hands over what it has read before an element ran past the bytes that it was given.
    return (thrown as { dataSet?: DataSet }).dataSet;
  }
}
