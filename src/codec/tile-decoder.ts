// Decodes a tile: whole, reduced, or as much of it as damage has left.
import { readSyntheticSection } from '../container/direct-sections.js';
import type { Section } from '../container/sections.js';
import { type Patch, PatchSections, type Tile } from '../container/tile.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { countProgress } from '../entropy/progress.js';
import { type CoderOptions, SubbandCoder } from '../entropy/subbands/coder.js';
import { decodeSynthetic } from '../entropy/synthetic/coder.js';
import { IwtError } from '../errors.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import { enlarge } from './enlarge.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import { checksum, createRaster, paste, type RasterShape, subsample } from './raster.js';
import { decodeStored } from './stored.js';
import { WaveletDecoder } from './wavelet-decoder.js';
import { isLifted } from './wavelet-rules.js';

export interface DecodeTask {
  tile: Tile;
  /** In the image. */
  area: Rectangle;
  channels: number;
  maxValue: number;
  palette?: Samples;
  /** Of the checksum. */
  seed: number;
  reduce: number;
  salvage: boolean;
}

export interface DecodedTile {
  index: number;
  /** The pixels whose coordinates in the image are multiples of 2^reduce. */
  raster: Raster;
  losses: string[];
}

class TileDecoder {
  readonly losses: string[] = [];

  constructor(
    private readonly task: DecodeTask,
    private readonly options: CoderOptions,
  ) {}

  decode(): Raster {
    const { tile, area, reduce, seed } = this.task;
    const [page, ...overlays] = tile.patches;
    // A level's grid starts at the tile's corner, so it serves only while that lies on the image's grid.
    let wantedDepth = overlays.length > 0 ? 0 : reduce;
    while ((area.x | area.y) % 2 ** wantedDepth !== 0) wantedDepth--;
    const raster = this.decodePatch(
      page,
      wantedDepth,
      overlays.map((overlay) => overlay.area),
    );
    for (const overlay of overlays)
      paste(raster, this.decodePatch(overlay, 0, []), overlay.area.x, overlay.area.y);
    if (raster.depth === 0 && this.losses.length === 0) {
      this.attempt('its pixels may be wrong', () => {
        if (checksum(raster, seed) !== tile.checksum)
          throw new IwtError('damaged', 'the decoded samples fail their checksum');
      });
    }
    const step = 2 ** reduce;
    const toGrid = (origin: number): number => (Math.ceil(origin / step) * step - origin) >> raster.depth;
    return subsample(raster, step >> raster.depth, toGrid(area.x), toGrid(area.y));
  }

  /** In a salvage, damage is noted with its `consequence` and gives nothing. */
  private attempt<Result>(consequence: string, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(this.task.salvage && error instanceof IwtError && error.code === 'damaged')) throw error;
      this.losses.push(`${error.message}, so ${consequence}`);
      return undefined;
    }
  }

  /** At the wanted depth if the patch has a short cut to it, else at depth 0. */
  private decodePatch(
    { area, bytes }: Patch,
    wantedDepth: number,
    holes: Rectangle[],
  ): Raster & { depth: number } {
    const { channels, maxValue } = this.task;
    const shape = { width: area.width, height: area.height, channels, maxValue };
    const decoded = this.attempt(`${area.width}x${area.height} pixels are left blank`, () => {
      if (bytes.length === 0) throw new IwtError('damaged', 'the data is missing');
      const sections = new PatchSections(bytes);
      const first = sections.next();
      if (first.type === 'W') return this.decodeWavelet(first, sections, shape, wantedDepth);
      sections.expectEnd();
      const raster =
        first.type === 'S' ? this.decodeSynthetic(first, shape, holes) : decodeStored(first, shape);
      return { ...raster, depth: 0 };
    });
    return decoded ?? { ...createRaster(shape), depth: 0 };
  }

  private decodeSynthetic(section: Section, shape: RasterShape, holes: Rectangle[]): Raster {
    const { model, stream } = readSyntheticSection(section);
    const strength = SYNTHETIC_MODELS.find(model).model;
    const raster = createRaster(shape);
    decodeSynthetic(stream, raster, {
      strength,
      holes,
      palette: this.task.palette,
      onPixels: (count) => countProgress(this.options.progress, count * shape.channels),
    });
    return raster;
  }

  private decodeWavelet(
    first: Section,
    sections: PatchSections,
    shape: RasterShape,
    wantedDepth: number,
  ): Raster & { depth: number } {
    const base = readBaseSection(first);
    const isPalette = this.task.palette !== undefined;
    // An average of palette indices is no colour.
    const depth = isPalette && isLifted(base.bank) ? 0 : wantedDepth;
    const coder = new SubbandCoder(SUBBAND_MODELS.find(base.model).model, this.options);
    const decoder = new WaveletDecoder(base, shape, coder);
    while (decoder.depth < depth) decoder.coarsen();
    while (decoder.depth > depth) {
      const before = decoder.depth;
      this.attempt(`it is enlarged from 1/${2 ** before} of its size`, () => decoder.refine(sections.next()));
      if (decoder.depth === before) break;
    }
    if (decoder.depth === 0) sections.expectEnd();
    const [width, height] = [shape.width, shape.height].map((length) => Math.ceil(length / 2 ** depth));
    return { ...enlarge(decoder.toRaster(), 2 ** (decoder.depth - depth), width, height, !isPalette), depth };
  }
}

export function decodeTile(task: DecodeTask, options: CoderOptions): DecodedTile {
  const decoder = new TileDecoder(task, options);
  return { index: task.tile.index, raster: decoder.decode(), losses: decoder.losses };
}
