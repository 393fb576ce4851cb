// A wavelet patch back to pixels, at full size or from its coarse levels alone.
import { ByteReader } from '../base/bytes.js';
import { type Reductions, readReductions } from '../container/reductions.js';
import { expectEnd, type Section } from '../container/sections.js';
import { type BaseSection, readLevelSection } from '../container/wavelet-sections.js';
import type { SubbandCoder } from '../entropy/subbands/coder.js';
import { IwtError } from '../errors.js';
import type { Raster } from '../image.js';
import type { RasterShape } from './raster.js';
import { codedChannels, keepsFirst, restoreChannels } from './reductions/rules.js';
import { type Bands, BandsInPlace, BandsInPlanes } from './wavelet-bands.js';
import { isCodedInPlace, isLifted } from './wavelet-rules.js';

/** Holds a patch at ever finer levels. A level that turns out damaged leaves it as it was. */
export class WaveletDecoder {
  /** The patch is now at 1/2^depth of its size. */
  depth: number;
  private readonly bands: Bands;
  private readonly reductions: Reductions;

  /** It will not be refined beyond `wantedDepth`. */
  constructor(
    private readonly base: BaseSection,
    shape: RasterShape,
    private readonly coder: SubbandCoder,
    wantedDepth: number,
  ) {
    const record = new ByteReader(base.reductions);
    this.reductions = readReductions(record, shape.channels, shape.maxValue);
    expectEnd(record, 'W');
    const coded = codedChannels(this.reductions);
    this.checkBase(coded.length);
    // A patch without coded channels has no level sections.
    const depth = coded.length > 0 ? base.levels : 0;
    this.depth = depth;
    this.bands = isCodedInPlace(coded, base.color, base.bank)
      ? new BandsInPlace(base, shape, coded, coder, Math.min(depth, wantedDepth))
      : new BandsInPlanes(base, shape, coded, coder);
    if (coded.length === 0) return;
    const { base: grid, relative } = this.bands;
    coder.decodeBase({ grid, bounds: base.bounds, relative, depth, interpolating: true }, base.stream);
  }

  /** Doubles the size with the next level's section. */
  refine(section: Section): void {
    const { base, bands, coder } = this;
    const { lifted, streams } = readLevelSection(section, base.bounds.length, isLifted(base.bank));
    const { bounds } = lifted ?? base;
    const depth = this.depth - 1;
    bands.refine(depth, lifted?.choices ?? [], (grid) =>
      coder.decodeLevel({ grid, bounds, relative: bands.relative, depth, interpolating: !lifted }, streams),
    );
    this.depth = depth;
  }

  /** Halves the size, for a preview that is smaller than the base. */
  coarsen(): void {
    this.bands.coarsen();
    this.depth++;
  }

  /** The pixels at the present depth. This uses the decoder up. */
  toRaster(): Raster {
    const raster = this.bands.toRaster(this.depth);
    restoreChannels(this.reductions, raster);
    return raster;
  }

  private checkBase(expected: number): void {
    const { bounds, color } = this.base;
    if (bounds.length !== expected) {
      throw new IwtError('damaged', `a patch codes ${bounds.length} channels where ${expected} are needed`);
    }
    if (!keepsFirst(this.reductions, color.matrix.length)) {
      throw new IwtError('damaged', `a patch has the colour transform ${color.name} but no colour`);
    }
  }
}
