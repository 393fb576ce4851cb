// Decodes a tile: whole, reduced, or as much of it as damage has left.

import { trailingZeros } from '../base/bits.js';
import { readSyntheticSection } from '../container/direct-sections.js';
import type { Section } from '../container/sections.js';
import type { Sheet } from '../container/sheet.js';
import { type Patch, PatchSections, type Tile } from '../container/tile.js';
import { readRemainders, readValueMaps } from '../container/value-sections.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { countProgress } from '../entropy/progress.js';
import { type CoderOptions, SubbandCoder } from '../entropy/subbands/coder.js';
import { decodeSynthetic } from '../entropy/synthetic/coder.js';
import { IwtError } from '../errors.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import type { SampleType } from '../page.js';
import { gather, listCells, paletteOfSheet } from './bricks/layout.js';
import { enlarge } from './enlarge.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import {
  checksum,
  createRaster,
  everyNth,
  type PageRaster,
  paste,
  pick,
  type RasterShape,
} from './raster.js';
import { decodeStored } from './stored.js';
import { isDirect, restoreValues } from './values/restore.js';
import { WaveletDecoder } from './wavelet-decoder.js';
import { isLifted } from './wavelet-rules.js';

export interface DecodeTask extends SampleType {
  tile: Tile;
  /** In the page. */
  area: Rectangle;
  channels: number;
  frames: number;
  palette?: Samples;
  /** Of the checksum. */
  seed: number;
  reduce: number;
  salvage: boolean;
}

export interface DecodedTile {
  index: number;
  /** The pixels whose coordinates in the image are multiples of 2^reduce, each frame below the one before. */
  raster: PageRaster;
  losses: string[];
}

/** At 1/2^depth of the size. */
type AtDepth<Pixels> = Pixels & { depth: number };
type DecodedPatch = AtDepth<Raster> & { isBlank?: boolean };

const MAX_SYNTHETIC_CHANNELS = 5;

/** The greatest depth, up to the wanted one, at whose grid all the lengths that are or-ed together end. */
function alignedDepth(wanted: number, lengths: number): number {
  return lengths === 0 ? wanted : Math.min(wanted, trailingZeros(lengths));
}

function sizeAtDepth({ width, height }: Pick<Raster, 'width' | 'height'>, depth: number) {
  return { width: Math.ceil(width / 2 ** depth), height: Math.ceil(height / 2 ** depth) };
}

class TileDecoder {
  readonly losses: string[] = [];

  constructor(
    private readonly task: DecodeTask,
    private readonly options: CoderOptions,
  ) {}

  decode(): PageRaster {
    const { tile, area, frames, reduce, seed } = this.task;
    // A level's grid starts at the tile's corner, so it serves only while that lies on the image's grid.
    const wantedDepth = alignedDepth(reduce, area.x | area.y);
    const raster = tile.sheet
      ? this.decodeBrick(tile.sheet, wantedDepth)
      : this.decodePatches(this.task, wantedDepth);
    if (raster.depth === 0 && this.losses.length === 0) {
      this.attempt('its pixels may be wrong', () => {
        if (checksum(raster, seed) !== tile.checksum)
          throw new IwtError('damaged', 'the decoded samples fail their checksum');
      });
    }
    if (raster.depth === reduce) return raster;
    const step = 2 ** reduce;
    const onGrid = (origin: number, length: number): number[] =>
      everyNth((Math.ceil(origin / step) * step - origin) >> raster.depth, length, step >> raster.depth);
    const height = raster.height / frames;
    const rows = onGrid(area.y, height);
    return pick(raster, {
      columns: onGrid(area.x, raster.width),
      rows: everyNth(0, raster.height, height).flatMap((top) => rows.map((row) => top + row)),
    });
  }

  private decodeBrick(sheet: Sheet, wantedDepth: number): AtDepth<PageRaster> {
    const { tile, area, channels, frames, maxValue, float } = this.task;
    const brick = { ...area, channels, frames };
    const blank = (): AtDepth<PageRaster> => ({
      ...createRaster<PageRaster>({ ...brick, height: area.height * frames, maxValue, float }),
      depth: 0,
    });
    const { values } = tile;
    const maps =
      values && this.attempt('it is left blank', () => readValueMaps(values.maps, channels, this.task));
    if (values && !maps) return blank();
    const cells = listCells(sheet, brick);
    const cellDepth = cells.length > 1 ? alignedDepth(wantedDepth, area.width | area.height) : wantedDepth;
    const laid = this.decodePatches(sheet, (maps ?? []).every(isDirect) ? cellDepth : 0);
    const { depth } = laid;
    if (laid.isBlank) return blank();
    const codes = gather(laid, cells, { ...brick, ...sizeAtDepth(area, depth) });
    if (!values || !maps) return { ...codes, depth };
    // Raw bits can be told apart only by their exact codes.
    const exact =
      this.losses.length === 0 &&
      this.attempt('its samples lack their low bits', () =>
        restoreValues(
          codes,
          this.task,
          maps,
          readRemainders(values.remainders, maps.length, codes.samples.length),
        ),
      );
    return { ...(exact || restoreValues(codes, this.task, maps)), depth };
  }

  private decodePatches(kind: Pick<Raster, 'channels' | 'maxValue'>, wantedDepth: number): DecodedPatch {
    const [first, ...overlays] = this.task.tile.patches;
    const holes = overlays.map(({ area }) => area);
    const raster = this.decodePatch(first, kind, overlays.length > 0 ? 0 : wantedDepth, holes);
    for (const overlay of overlays)
      paste(raster, this.decodePatch(overlay, kind, 0, []), overlay.area.x, overlay.area.y);
    return { ...raster, isBlank: raster.isBlank && overlays.length === 0 };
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
    { channels, maxValue }: Pick<Raster, 'channels' | 'maxValue'>,
    wantedDepth: number,
    holes: Rectangle[],
  ): DecodedPatch {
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
    return decoded ?? { ...createRaster<Raster>(shape), depth: 0, isBlank: true };
  }

  private decodeSynthetic(section: Section, shape: RasterShape, holes: Rectangle[]): Raster {
    const { model, stream } = readSyntheticSection(section);
    if (shape.channels > MAX_SYNTHETIC_CHANNELS) {
      throw new IwtError('damaged', `a synthetic patch cannot have ${shape.channels} channels`);
    }
    const strength = SYNTHETIC_MODELS.find(model).model;
    const raster = createRaster(shape);
    decodeSynthetic(stream, raster, {
      strength,
      holes,
      palette: paletteOfSheet(this.task.palette, this.task.channels, shape.channels),
      onPixels: (count) => countProgress(this.options.progress, count * shape.channels),
    });
    return raster;
  }

  private decodeWavelet(
    first: Section,
    sections: PatchSections,
    shape: RasterShape,
    wantedDepth: number,
  ): DecodedPatch {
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
    const { width, height } = sizeAtDepth(shape, depth);
    return { ...enlarge(decoder.toRaster(), 2 ** (decoder.depth - depth), width, height, !isPalette), depth };
  }
}

export function decodeTile(task: DecodeTask, options: CoderOptions): DecodedTile {
  const decoder = new TileDecoder(task, options);
  return { index: task.tile.index, raster: decoder.decode(), losses: decoder.losses };
}
