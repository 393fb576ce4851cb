export const MARKER = { endOfImage: 0xd9, startOfScan: 0xda, firstApplication: 0xe0, comment: 0xfe } as const;

export interface Segment {
  marker: number;
  /** A view of the file, behind the marker and the length. */
  data: Buffer;
}

export interface Structure {
  segments: Segment[];
  /** Runs of bytes between the segments that belong to none, as views of the file. */
  strays: Buffer[];
  /** The offset behind the end of the image, if it has one. */
  end?: number;
}

/** The marker segments of the JPEG that `bytes` begins with. */
export function listSegments(bytes: Buffer): Structure {
  const found: Structure = { segments: [], strays: [] };
  let previousEnd = 2;
  for (let at = bytes.indexOf(0xff, 2); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    // Stuffed bytes, restart markers and padding have no length.
    if (marker < 0xc0 || (marker >= 0xd0 && marker < MARKER.endOfImage) || marker === 0xff) continue;
    const between = bytes.subarray(previousEnd, at);
    const isScan = found.segments.at(-1)?.marker === MARKER.startOfScan;
    if (!isScan && between.some((byte) => byte !== 0xff)) found.strays.push(between);
    if (marker === MARKER.endOfImage) return { ...found, end: at + 2 };
    if (at + 4 > bytes.length) break;
    previousEnd = at + 2 + bytes.readUInt16BE(at + 2);
    found.segments.push({ marker, data: bytes.subarray(at + 4, previousEnd) });
    at = previousEnd - 1;
  }
  return found;
}

/** The header with the size and the components. */
export function frameHeader({ segments }: Structure): Segment | undefined {
  return segments.find(({ marker }) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker));
}

/** The headers of the scans; none if the file is progressive. */
export function sequentialScans(structure: Structure): Segment[] {
  if (![0xc0, 0xc1].includes(frameHeader(structure)?.marker ?? 0)) return [];
  return structure.segments.filter(({ marker, data }) => marker === MARKER.startOfScan && data.length > 3);
}
