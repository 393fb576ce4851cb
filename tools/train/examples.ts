// Training examples that stand for the kinds of image that users bring.
import sharp from 'sharp';
import type { Raster } from '../../src/image.js';
import type { Random } from '../random.js';
import { drawField, edgeOf, type Field, mapField, shift, soften, toRaster } from './fields.js';
import { cut } from './photographs.js';
import { drawCells, drawRendering, drawTerrain } from './scenes.js';

const luminance = ([red, green, blue]: Field[]): Field =>
  mapField(red, (value, i) => 0.299 * value + 0.587 * green[i] + 0.114 * blue[i]);

/** Stores the crop as 8-bit luma and half-size chroma, as video and many scanners do, and converts it back. */
function subsampleChroma(crop: Field[], random: Random): Field[] {
  const luma = luminance(crop);
  const edge = edgeOf(luma);
  const [lumaStep, chromaStep] = [random.between(1, 1.5), random.between(1, 2)];
  const [red, blue] = [crop[0], crop[2]].map((channel) => {
    const stored = mapField(soften(mapField(channel, (value, i) => value - luma[i])), (value) =>
      Math.round(value / chromaStep),
    );
    return drawField(edge, (x, y) => {
      const left = x & ~1;
      const right = Math.min(x + (x & 1), edge - 2);
      const top = (y & ~1) * edge;
      const bottom = Math.min(y + (y & 1), edge - 2) * edge;
      const sum = stored[top + left] + stored[top + right] + stored[bottom + left] + stored[bottom + right];
      return Math.round(sum / 4) * chromaStep;
    });
  });
  const storedLuma = mapField(luma, (value) => Math.round(value / lumaStep) * lumaStep);
  return [
    mapField(storedLuma, (value, i) => value + red[i]),
    mapField(storedLuma, (value, i) => value - (0.299 * red[i] + 0.114 * blue[i]) / 0.587),
    mapField(storedLuma, (value, i) => value + blue[i]),
  ];
}

async function passThroughJpeg(crop: Field[], random: Random): Promise<Field[]> {
  const { width, height, samples } = toRaster(crop, 255);
  const jpeg = await sharp(samples, { raw: { width, height, channels: 3 } })
    .jpeg({ quality: 80 + random.below(19), chromaSubsampling: random.pick(['4:2:0', '4:4:4']) })
    .toBuffer();
  const decoded = await sharp(jpeg).raw().toBuffer();
  return crop.map((channel, index) => mapField(channel, (_, i) => decoded[3 * i + index]));
}

/** Records light of 0 to 255 with a sensor: perhaps linear, with noise, uneven columns and a soft lens. */
function sense(light: Field[], maxValue: number, random: Random): Raster {
  const edge = edgeOf(light[0]);
  const linear = random.chance(0.5);
  const noise = maxValue * 2 ** -random.below(5);
  const [readNoise, shotNoise] = [random.between(0, 0.003) * noise, random.between(0, 0.012) * noise];
  const unevenness = random.chance(0.15) ? readNoise : 0;
  const darkLevels = Array.from({ length: edge }, () => 4 * readNoise + unevenness * random.normal());
  const softenings = random.pick([0, 0, 0, 1, 2]);
  const recorded = light.map((channel) => {
    let field = mapField(channel, (value, i) => {
      const share = linear ? (value / 255) ** 2 : value / 255;
      const deviation = readNoise + shotNoise * Math.sqrt(Math.abs(share));
      return darkLevels[i % edge] + 0.95 * share * maxValue + random.normal() * deviation;
    });
    for (let pass = 0; pass < softenings; pass++) field = soften(field);
    return field;
  });
  return toRaster(recorded, maxValue);
}

export class Examples {
  constructor(
    private readonly photographs: Raster[],
    private readonly edge: number,
    private readonly random: Random,
  ) {}

  /** Grey or RGB. */
  async image(gray: boolean): Promise<Raster> {
    const { random, edge } = this;
    const keep = (fields: Field[]): Field[] =>
      gray ? [random.chance(0.6) ? luminance(fields) : random.pick(fields)] : fields;
    if (random.chance(gray ? 0.04 : 0.015)) {
      const maxValue = this.deepMaxValue();
      return toRaster(
        keep(drawRendering(edge, random)).map((field) =>
          mapField(field, (value) => (value * maxValue) / 255),
        ),
        maxValue,
      );
    }
    if (gray && random.chance(0.2))
      return sense([this.scene()], random.chance(0.2) ? 255 : this.deepMaxValue(), random);
    if (random.chance(gray ? 0.4 : 0.06)) return sense(keep(this.crop([2, 3])), this.deepMaxValue(), random);
    const crop = this.crop([1, 1, 1, 1, 1, 1, 2, 3]);
    const history = random.next();
    if (history < 0.05) return toRaster(keep(await passThroughJpeg(crop, random)), 255);
    return toRaster(keep(!gray && history < 0.14 ? subsampleChroma(crop, random) : crop), 255);
  }

  /** Four bands of one scene, or four frames in which it drifts and changes. */
  stack(): Raster {
    const { random } = this;
    const sources = random.chance(0.6) ? this.crop([2, 3]) : [this.scene(), this.scene(), this.scene()];
    const [drift, change] = [random.pick([0, 0, 0.3, 1]), random.between(0, 1) ** 2];
    let shares = [1, random.next() ** 2, random.next() ** 2];
    const channels = [0, 1, 2, 3].map(() => {
      shares = shares.map((share) => share + change * (random.next() - share));
      const [first, second, third] = shares.map((share) => share / (shares[0] + shares[1] + shares[2]));
      const mixed = mapField(
        sources[0],
        (value, i) => first * value + second * sources[1][i] + third * sources[2][i],
      );
      return shift(mixed, drift * random.next(), drift * random.next());
    });
    return sense(channels, random.chance(0.3) ? 255 : this.deepMaxValue(), random);
  }

  private deepMaxValue(): number {
    return 2 ** (10 + this.random.below(7)) - 1;
  }

  private scene(): Field {
    return this.random.pick([drawCells, drawTerrain])(this.edge, this.random);
  }

  private crop(shrinks: number[]): Field[] {
    const { random, edge } = this;
    const photograph = random.pick(this.photographs);
    const mostShrink = Math.floor(Math.min(photograph.width, photograph.height) / edge);
    return cut(photograph, edge, Math.min(mostShrink, random.pick(shrinks)), random);
  }
}
