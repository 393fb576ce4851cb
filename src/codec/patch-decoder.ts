// Decodes the patches of a tile or a sheet: whole, reduced, or as much of them as damage has left.

import { readSyntheticSection } from '../container/direct-sections.js';
import type { Section } from '../container/sections.js';
import { type Patch, PatchSections } from '../container/tile.js';
import { readBaseSection } from '../container/wavelet-sections.js';
import { countProgress } from '../entropy/progress.js';
import { type CoderOptions, SubbandCoder } from '../entropy/subbands/coder.js';
import { decodeSynthetic } from '../entropy/synthetic/coder.js';
import { IwtError } from '../errors.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import { enlarge } from './enlarge.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import { createRaster, paste, type RasterShape, sizeAtDepth } from './raster.js';
import { decodeStored } from './stored.js';
import { WaveletDecoder } from './wavelet-decoder.js';
import { isLifted } from './wavelet-rules.js';

/** What the patches of a tile or a sheet hold. */
interface Content extends Pick<Raster, 'channels' | 'maxValue'> {
  palette?: Samples;
  /** The samples cannot be averaged. */
  hasIndices: boolean;
}

/** At 1/2^depth of the size. */
export type AtDepth<Pixels> = Pixels & { depth: number };
type DecodedPatch = AtDepth<Raster> & { isBlank?: boolean };

export class PatchDecoder {
  readonly losses: string[] = [];

  constructor(
    private readonly salvages: boolean,
    private readonly options: CoderOptions,
  ) {}

  /** At the wanted depth if there is a short cut to it, else at depth 0. */
  decode([first, ...overlays]: Patch[], content: Content, wantedDepth: number): DecodedPatch {
    const holes = overlays.map(({ area }) => area);
    const raster = this.decodePatch(first, content, overlays.length > 0 ? 0 : wantedDepth, holes);
    for (const overlay of overlays)
      paste(raster, this.decodePatch(overlay, content, 0, []), overlay.area.x, overlay.area.y);
    return { ...raster, isBlank: raster.isBlank && overlays.length === 0 };
  }

  /** In a salvage, damage is noted with its `consequence` and gives nothing. */
  attempt<Result>(consequence: string, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(this.salvages && error instanceof IwtError && error.code === 'damaged')) throw error;
      this.losses.push(`${error.message}, so ${consequence}`);
      return undefined;
    }
  }

  private decodePatch(
    { area, bytes }: Patch,
    { channels, maxValue, palette, hasIndices }: Content,
    wantedDepth: number,
    holes: Rectangle[],
  ): DecodedPatch {
    const shape = { width: area.width, height: area.height, channels, maxValue };
    const decoded = this.attempt(`${area.width}x${area.height} pixels are left blank`, () => {
      if (bytes.length === 0) throw new IwtError('damaged', 'the data is missing');
      const sections = new PatchSections(bytes);
      const first = sections.next();
      if (first.type === 'W') return this.decodeWavelet(first, sections, shape, wantedDepth, hasIndices);
      sections.expectEnd();
      const raster =
        first.type === 'S' ? this.decodeSynthetic(first, shape, holes, palette) : decodeStored(first, shape);
      return { ...raster, depth: 0 };
    });
    return decoded ?? { ...createRaster<Raster>(shape), depth: 0, isBlank: true };
  }

  private decodeSynthetic(
    section: Section,
    shape: RasterShape,
    holes: Rectangle[],
    palette?: Samples,
  ): Raster {
    const { model, stream } = readSyntheticSection(section);
    const strength = SYNTHETIC_MODELS.find(model).model;
    const raster = createRaster(shape);
    decodeSynthetic(stream, raster, {
      strength,
      holes,
      palette,
      onSamples: (count) => countProgress(this.options.progress, count),
    });
    return raster;
  }

  private decodeWavelet(
    first: Section,
    sections: PatchSections,
    shape: RasterShape,
    wantedDepth: number,
    hasIndices: boolean,
  ): DecodedPatch {
    const base = readBaseSection(first);
    // An average of palette indices is no colour.
    const depth = hasIndices && isLifted(base.bank) ? 0 : wantedDepth;
    const coder = new SubbandCoder(SUBBAND_MODELS.find(base.model).model, this.options);
    const decoder = new WaveletDecoder(base, shape, coder, depth);
    while (decoder.depth < depth) decoder.coarsen();
    while (decoder.depth > depth) {
      const before = decoder.depth;
      this.attempt(`it is enlarged from 1/${2 ** before} of its size`, () => decoder.refine(sections.next()));
      if (decoder.depth === before) break;
    }
    if (decoder.depth === 0) sections.expectEnd();
    const { width, height } = sizeAtDepth(shape, depth);
    return {
      ...enlarge(decoder.toRaster(), 2 ** (decoder.depth - depth), width, height, !hasIndices),
      depth,
    };
  }
}
