// Exif's orientation: how the stored rows are turned and mirrored for the eye.
import type { MetadataBlock } from '../image.js';

const ORIENTATION_TAG = 274;
const ENTRY_BYTES = 12;

/** For orientations 1 to 8: where a step to the right, and a step down, in the stored image go on the screen. */
const AXES = [
  [1, 0, 0, 1],
  [-1, 0, 0, 1],
  [-1, 0, 0, -1],
  [1, 0, 0, -1],
  [0, 1, 1, 0],
  [0, 1, -1, 0],
  [0, -1, -1, 0],
  [0, -1, 1, 0],
];

export interface Size {
  width: number;
  height: number;
}

function readOrientation({ buffer, byteOffset, byteLength }: Uint8Array): number | undefined {
  const exif = new DataView(buffer, byteOffset, byteLength);
  try {
    const little = exif.getUint8(0) === 'I'.charCodeAt(0);
    const first = exif.getUint32(4, little) + 2;
    const end = first + ENTRY_BYTES * exif.getUint16(first - 2, little);
    for (let entry = first; entry < end; entry += ENTRY_BYTES) {
      if (exif.getUint16(entry, little) === ORIENTATION_TAG) return exif.getUint16(entry + 8, little);
    }
  } catch {
    // A broken block states none.
  }
  return undefined;
}

export function orientationOf(metadata: MetadataBlock[]): number {
  const exif = metadata.find(({ name }) => /^(exif|eXIf\+*)$/.test(name));
  const stated = (exif && readOrientation(exif.data)) ?? 1;
  return AXES[stated - 1] ? stated : 1;
}

/** The size of the upright image, and the map from stored to upright coordinates. */
export function upright({ width, height }: Size, orientation: number): Size & { matrix: DOMMatrix } {
  const [a, b, c, d] = AXES[orientation - 1];
  const [across, down] = [a * width + c * height, b * width + d * height];
  const matrix = new DOMMatrix([a, b, c, d, Math.max(0, -across), Math.max(0, -down)]);
  return { width: Math.abs(across), height: Math.abs(down), matrix };
}
