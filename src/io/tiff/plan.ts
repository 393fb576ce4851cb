import { samplesPerRow } from '../../image.js';
import type { PageInfo } from '../../page.js';
import type { Warn } from '../format.js';
import { stripHeights } from '../strips.js';
import { dropFalseClaims, findDescription, IMAGEJ } from './descriptions.js';
import type { Directory } from './directory.js';
import { planeSize, warnOfFalseTags } from './exif.js';
import { describeInForm, FORM, formOf, setTiles } from './form.js';
import { blocksToTags } from './metadata.js';
import { type Grid, gridOf } from './pieces.js';
import { claimOf } from './stacks.js';
import { COMPRESSION, PLANAR, PREDICTOR, TAG, TYPE } from './tags.js';
import { isWholeWords } from './words.js';

/** A directory that is to be written. It lacks only the offsets of its pieces and sub-directories. */
export interface Plan {
  info: PageInfo;
  tags: Directory;
  grid: Grid;
  level: number;
  /** The pages that go under it. Several are written without compression, as the readers of stacks expect. */
  planes: number;
}

/** Chooses how each page of one file is stored. */
export class Planner {
  /** ImageJ ignores the predictor under Deflate. */
  private isForImageJ = false;

  /** `count` is Infinity if it is not known. */
  constructor(
    private readonly count: number,
    private readonly warn: Warn,
  ) {}

  plan(info: PageInfo, index: number): Plan {
    const tags = blocksToTags(info.metadata ?? [], this.warn);
    const form = formOf(info);
    warnOfFalseTags(dropFalseClaims(tags, planeSize(info), this.count), this.warn);
    this.isForImageJ ||= findDescription(tags, IMAGEJ) !== undefined;
    describeInForm(tags, info, form, this.count === 1);
    const planes = this.planesUnder(tags, info, form, index);
    const isPlanar = tags.number(TAG.PlanarConfiguration, 0) === PLANAR.separate;
    if (planes > 1 || !setTiles(tags, form)) {
      // The channels of a stack's plane have to lie whole, one after the other.
      const [rows] = planes > 1 && isPlanar ? [info.height] : stripHeights(info.height, samplesPerRow(info));
      tags.set(TAG.RowsPerStrip, TYPE.long, [rows]);
    }
    tags.set(TAG.Compression, TYPE.short, [planes > 1 ? COMPRESSION.none : COMPRESSION.deflate]);
    // tifffile reads the float predictor only with an extra package, so floats go without.
    const mayPredict = planes === 1 && !this.isForImageJ && !info.palette && !info.float;
    if (mayPredict && isWholeWords(tags.number(TAG.BitsPerSample, 0)))
      tags.set(TAG.Predictor, TYPE.short, [PREDICTOR.horizontal]);
    return { info, tags, grid: gridOf(tags), level: form.number(FORM.level, 0), planes };
  }

  /** A stack goes back under one directory if all its planes follow, and its tags still tell of them. */
  private planesUnder(tags: Directory, info: PageInfo, form: Directory, index: number): number {
    const planes = form.number(FORM.planes, 1);
    if (planes <= 1 || this.count === Infinity || index + planes > this.count) return 1;
    if (!form.fields.has(TAG.ImageDepth))
      return claimOf(tags, planeSize(info), index === 0)?.planes === planes ? planes : 1;
    tags.set(TAG.ImageDepth, TYPE.long, [planes]);
    return planes;
  }
}
