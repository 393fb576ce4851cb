// A wavelet patch back to pixels, at full size or from its coarse levels alone.

import { ByteReader } from '../base/bytes.js';
import { inverseColor } from '../color/index.js';
import { type Reductions, readReductions } from '../container/reductions.js';
import { expectEnd, type Section } from '../container/sections.js';
import { type BaseSection, readLevelSection } from '../container/wavelet-sections.js';
import type { SubbandCoder } from '../entropy/subbands/coder.js';
import { IwtError } from '../errors.js';
import type { Plane, Raster } from '../image.js';
import { analyzeLevel, lowBand, lowBandGain, setLowBand, synthesizeLevel } from '../wavelet/index.js';
import { mergeChannels, type RasterShape } from './raster.js';
import { codedPlaneCount, keepsFirst, restorePlanes } from './reductions/rules.js';
import { sparePlanes } from './spare-planes.js';
import { hasRelativeBounds, isLifted } from './wavelet-rules.js';

/** Holds a patch at ever finer levels. A level that turns out damaged leaves it as it was. */
export class WaveletDecoder {
  /** The patch is now at 1/2^depth of its size. */
  depth: number;
  private planes: Plane[];
  private readonly reductions: Reductions;
  private readonly relative: boolean;

  constructor(
    private readonly base: BaseSection,
    private readonly shape: RasterShape,
    private readonly coder: SubbandCoder,
  ) {
    const record = new ByteReader(base.reductions);
    this.reductions = readReductions(record, shape.channels, shape.maxValue);
    expectEnd(record, 'W');
    this.relative = hasRelativeBounds(base.color, base.bank);
    this.checkBase();
    // A patch without coded channels has no level sections.
    this.depth = base.bounds.length > 0 ? base.levels : 0;
    this.planes = this.createPlanes(this.depth);
    for (const [channel, { data }] of this.planes.entries()) data[0] = base.firstPixel[channel];
    if (this.planes.length === 0) return;
    const { planes, relative, depth } = this;
    coder.decodeBase({ planes, bounds: base.bounds, relative, depth, interpolating: true }, base.stream);
  }

  /** Doubles the size with the next level's section. */
  refine(section: Section): void {
    const { bank } = this.base;
    const { lifted, streams } = readLevelSection(section, this.planes.length, isLifted(bank));
    const depth = this.depth - 1;
    const planes = this.createPlanes(depth);
    for (const [channel, plane] of planes.entries()) setLowBand(plane, this.planes[channel]);
    const { bounds } = lifted ?? this.base;
    this.coder.decodeLevel(
      { planes, bounds, relative: this.relative, depth, interpolating: !lifted },
      streams,
    );
    for (const [channel, choices] of lifted?.choices.entries() ?? [])
      synthesizeLevel(bank, planes[channel], choices);
    this.planes = planes;
    this.depth = depth;
  }

  /** Halves the size, for a preview that is smaller than the base. */
  coarsen(): void {
    for (const plane of this.planes) analyzeLevel(this.base.bank, plane);
    this.planes = this.planes.map(lowBand);
    this.depth++;
  }

  /** The pixels at the present depth. This uses the planes up. */
  toRaster(): Raster {
    const { planes, reductions, base } = this;
    const gain = lowBandGain(base.bank) ** this.depth;
    if (gain !== 1) for (const plane of planes) divide(plane, gain);
    inverseColor(base.color, planes);
    const [width, height] = this.sizeAt(this.depth);
    return mergeChannels(restorePlanes(reductions, planes, width, height), this.shape.maxValue);
  }

  private checkBase(): void {
    const { bounds, color } = this.base;
    const expected = codedPlaneCount(this.reductions);
    if (bounds.length !== expected) {
      throw new IwtError('damaged', `a patch codes ${bounds.length} channels where ${expected} are needed`);
    }
    if (!keepsFirst(this.reductions, color.matrix.length)) {
      throw new IwtError('damaged', `a patch has the colour transform ${color.name} but no colour`);
    }
    if (this.relative && bounds.some(({ least, greatest }) => least < 0 || greatest > this.shape.maxValue)) {
      throw new IwtError('damaged', `the bounds of a patch lie outside 0 to ${this.shape.maxValue}`);
    }
  }

  private sizeAt(depth: number): [width: number, height: number] {
    return [Math.ceil(this.shape.width / 2 ** depth), Math.ceil(this.shape.height / 2 ** depth)];
  }

  private createPlanes(depth: number): Plane[] {
    return sparePlanes(depth, this.base.bounds.length, ...this.sizeAt(depth));
  }
}

function divide({ data }: Plane, divisor: number): void {
  for (let index = 0; index < data.length; index++) data[index] = Math.round(data[index] / divisor);
}
