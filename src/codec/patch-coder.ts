// Codes rasters with the two models of a plan's effort, into the sections of a patch.
import { concatBytes } from '../base/bytes.js';
import { writeSyntheticSection } from '../container/direct-sections.js';
import { writeBaseSection, writeLevelSection } from '../container/wavelet-sections.js';
import { countProgress } from '../entropy/progress.js';
import { type CoderOptions, SubbandCoder } from '../entropy/subbands/coder.js';
import { encodeSynthetic } from '../entropy/synthetic/coder.js';
import type { Raster, Rectangle, Samples } from '../image.js';
import { SUBBAND_MODELS, SYNTHETIC_MODELS } from './model-ids.js';
import type { Plan } from './plan.js';
import { encodeWavelet } from './wavelet-encoder.js';

export class PatchCoder {
  constructor(
    private readonly plan: Plan,
    private readonly palette?: Samples,
    private readonly options: CoderOptions = {},
  ) {}

  wavelet(raster: Raster): Uint8Array {
    const coder = new SubbandCoder(SUBBAND_MODELS.writtenAt(this.plan.effort), this.options);
    const { base, levels } = encodeWavelet(raster, this.plan, coder);
    return concatBytes([writeBaseSection(base), ...levels.map(writeLevelSection)]);
  }

  /** Nothing if the model gives up. */
  synthetic(raster: Raster, holes: Rectangle[] = [], effort = this.plan.effort): Uint8Array | undefined {
    const stream = encodeSynthetic(raster, {
      strength: SYNTHETIC_MODELS.writtenAt(effort),
      holes,
      palette: this.palette,
      onSamples: (count) => countProgress(this.options.progress, count),
    });
    return stream && writeSyntheticSection({ model: SYNTHETIC_MODELS.writtenIds[effort], stream });
  }
}
