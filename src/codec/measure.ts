// Where the bits of a file go, for `iwt stats`.

import { type CodedSheet, openTile } from '../container/brick.js';
import { memorySource } from '../container/byte-source.js';
import { FileReader } from '../container/file-reader.js';
import { PatchSections } from '../container/tile.js';
import { readBaseSection, readLevelSection } from '../container/wavelet-sections.js';
import { isLifted } from './wavelet-rules.js';

export interface BandBits {
  /** 1 is the finest. */
  level: number;
  band: 'LL' | 'HL' | 'LH' | 'HH';
  /** Among the coded channels. The low band's channels share one stream, which counts as channel 0. */
  channel: number;
  bits: number;
}

const DETAIL_BANDS = ['HL', 'LH', 'HH'] as const;

/** The lengths of the coded streams in a file's wavelet patches, summed over its tiles. */
export async function measureBands(file: Uint8Array): Promise<BandBits[]> {
  const reader = new FileReader(memorySource(file));
  await reader.readVersion();
  const { runs } = await reader.open();
  async function* sheets(): AsyncGenerator<CodedSheet> {
    for await (const { header, tiles } of runs) {
      for await (const tile of tiles(() => true))
        yield* openTile(tile, header).layers.flatMap((layer) => layer.sheets);
    }
  }
  const totals = new Map<string, BandBits>();
  const count = (level: number, band: BandBits['band'], channel: number, stream: Uint8Array): void => {
    const key = `${level} ${band} ${channel}`;
    totals.set(key, { level, band, channel, bits: (totals.get(key)?.bits ?? 0) + 8 * stream.length });
  };
  for await (const { patches } of sheets()) {
    for (const { bytes } of patches) {
      const sections = new PatchSections(bytes);
      const first = sections.next();
      if (first.type !== 'W') continue;
      const { levels, bounds, bank, stream } = readBaseSection(first);
      const channels = bounds.length;
      count(levels, 'LL', 0, stream);
      for (let level = channels > 0 ? levels : 0; level > 0; level--) {
        for (const [index, coded] of readLevelSection(
          sections.next(),
          channels,
          isLifted(bank),
        ).streams.entries()) {
          count(level, DETAIL_BANDS[Math.floor(index / channels)], index % channels, coded);
        }
      }
    }
  }
  return [...totals.values()];
}
