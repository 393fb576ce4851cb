// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are binary
import { IwtError } from '../errors.js';
import { latin1 } from './bytes.js';

// A format is told by the first bytes of a file, taken as one character each.

export const SIGNATURE_BYTES = 1024;

const READ = {
  png: /^.PNG/s,
  pnm: /^(P[1-7]|\xef\xbb\xbfP[1-3])[\s#]/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  bmp: /^BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0/s,
  npy: /^\x93NUMPY/,
  jpeg: /^\xff\xd8\xff/,
  webp: /^RIFF.{4}WEBP/s,
  gif: /^GIF8[79]a/,
  avif: /^.{4}ftyp(.{4}){0,16}avi[fs]/s,
};

export type SourceFormat = keyof typeof READ;

/** Files that are refused by name. The weakest signatures come last. */
const REFUSED: readonly [RegExp, string][] = [
  [/^SIMPLE {2}=/, 'a FITS file'],
  [/^.{128}DICM/s, 'a DICOM file'],
  [/^(.{344}n[+i]1\0|.{4}n[+i]2\0)/s, 'a NIfTI file'],
  [/^.{208}MAP[ \0]/s, 'an MRC file'],
  [/^NRRD000/, 'an NRRD file'],
  [/^(\x89HDF|.{512}\x89HDF|CDF[\x01\x02\x05]|\x0e\x03\x13\x01)/s, 'an HDF or netCDF file'],
  [/^MATLAB \d/, 'a MATLAB file'],
  [/^ZISRAWFILE/, 'a Zeiss CZI file'],
  [/^\xda\xce\xbe\x0a/, 'a Nikon ND2 file'],
  [/^p\0\0\0.{4}\*/s, 'a Leica LIF file'],
  [/^(FUJIFILMCCD-RAW|IIR[OS]|MMOR|IIU\0|FOVb|\0MRM|.{6}HEAPCCDR|.{4}ftypcrx )/s, "a camera's raw file"],
  [/^(\0\0\0\x0cjP {2}|\xff\x4f\xff\x51)/, 'a JPEG 2000 image'],
  [/^(\0\0\0\x0cJXL |\xff\x0a)/, 'a JPEG XL image'],
  [/^II\xbc/, 'a JPEG XR image'],
  [/^.{4}ftyp(he[iv][cxms]|m[is]f1)/s, 'a HEIC image'],
  [/^(.{4}ftyp|RIFF.{4}AVI |\x1a\x45\xdf\xa3)/s, 'a video'],
  [/^(\x8aMNG|\x8bJNG)/, 'an MNG or JNG file'],
  [/^8BPS/, 'a Photoshop document'],
  [/^gimp xcf/, 'a GIMP document'],
  [/^v\/1\x01/, 'an OpenEXR image'],
  [/^#\?(RADIANCE|RGBE)/, 'a Radiance HDR image'],
  [/^P[Ff]\s/, 'a PFM image of floating-point samples'],
  [/^qoif/, 'a QOI image'],
  [/^(DDS |\xabKTX)/, 'a DDS or KTX texture'],
  [/^(%PDF-|%!PS)/, 'a PDF or PostScript document'],
  [/^\x1f\x8b\x08/, 'a gzip file'],
  [/^PK\x03\x04/, 'a zip archive, such as a .npz'],
  [/^(\x28\xb5\x2f\xfd|\xfd7zXZ\0|BZh\d1AY|.{257}ustar)/s, 'a tar, Zstandard, xz or bzip2 archive'],
  [/<svg[\s>]|<!DOCTYPE svg/, 'an SVG drawing'],
  [/^(\xff\xfeP|\xfe\xff.P)/s, 'UTF-16 text (a PNM has to be ASCII)'],
  [/^(\0\0\0\x01Bud1|\0\x05\x16\x07)/, "a file of macOS's own"],
  [/^\xd0\xcf\x11\xe0/, 'an OLE file, such as Thumbs.db'],
  [/^(icns|\0\0\x01\0[^\0]\0)/, 'an icon file'],
  [/^.{96}(\xa0\xc0|\xc0\xa0)/s, 'a DeltaVision file'],
  [/^[\x02\x08]\0.\0([A-Z]{2}|.\0\0\0)/s, 'a DICOM file without a preamble'],
];

export function formatOf(start: Uint8Array): SourceFormat | undefined {
  const text = latin1(start, 0, SIGNATURE_BYTES);
  return (Object.keys(READ) as SourceFormat[]).find((format) => READ[format].test(text));
}

/** Says what a file is that `formatOf` does not know. */
export function refusalOf(start: Uint8Array): IwtError {
  const text = latin1(start, 0, SIGNATURE_BYTES);
  if (text.startsWith('\x89IWT'))
    return new IwtError('unsupported', 'this is a .iwt file already; use "iwt decode" to get the image');
  const name = REFUSED.find(([signature]) => signature.test(text))?.[1];
  if (name) return new IwtError('unsupported', `this is ${name}, which is not read as an image`);
  const formats = 'PNG, PNM, TIFF, BMP, NPY, JPEG, WebP, GIF or AVIF';
  return new IwtError('invalid-image', text === '' ? 'the file is empty' : `not a ${formats} image`);
}
