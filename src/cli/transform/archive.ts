// What `iwt transform` keeps in a .npz: the bands, and beside them whatever the image needs to come back.
import { valuesOf } from '../../analysis/channels.js';
import { exported, type NamedArray, parseRecipe } from '../../analysis/coefficients.js';
import type { PageRecipe } from '../../analysis/page-transform.js';
import { checkInfo } from '../../codec/check-image.js';
import { IwtError } from '../../errors.js';
import { checkPixelCount, type Samples } from '../../image.js';
import { asBuffer } from '../../io/bytes.js';
import type { ArrayToWrite, StoredArray } from '../../io/npy/archive.js';
import { itemsToSamples, sampleKindOf } from '../../io/npy/items.js';
import { channelCount, type PageInfo } from '../../page.js';

/** The array that holds the description, as the bytes of its JSON. */
const DESCRIPTION = 'iwt';
const VERSION = 1;

const flat = (name: string, data: ArrayToWrite['data']): ArrayToWrite => ({
  name,
  shape: [data.length],
  data,
});
const invalid = (cause: string): IwtError => new IwtError('invalid-image', cause);

/** The bands of a signal, and side information, have one axis. */
function shapeOf({ name, width, height }: NamedArray, page: PageInfo): number[] {
  return page.height === 1 || /_side\d+$/.test(name) ? [width * height] : [height, width];
}

export function* toArrays(
  { info, recipe, color, correction }: PageRecipe,
  bands: NamedArray[],
): Generator<ArrayToWrite> {
  const { palette, metadata = [], ...fields } = info;
  const image = { ...fields, metadata: metadata.map(({ name }) => name) };
  const description = { version: VERSION, ...recipe, color, image, checksum: correction?.checksum };
  for (const band of bands) yield { name: band.name, shape: shapeOf(band, info), data: exported(band) };
  yield flat(DESCRIPTION, Buffer.from(JSON.stringify(description)));
  if (palette) yield { name: 'iwt_palette', shape: [palette.length / 3, 3], data: palette };
  for (const [index, { data }] of metadata.entries()) yield flat(`iwt_metadata${index}`, data);
  if (correction) yield flat('iwt_correction', correction.bits);
}

/** Hands out the arrays of an archive, and knows which of them nobody asked for. */
export class Archive {
  readonly made: PageRecipe;

  constructor(
    private readonly unread: Map<string, StoredArray>,
    maxPixels?: number,
  ) {
    const { version, color, image, checksum, ...settings } = this.readDescription();
    if (version !== VERSION) throw new IwtError('newer-format', 'the archive needs a later release of iwt');
    const recipe = parseRecipe(settings);
    const names: string[] = Array.isArray(image?.metadata) ? image.metadata : [];
    const info: PageInfo = {
      ...image,
      // JSON has no Infinity.
      maxValue: image?.float ? Number.POSITIVE_INFINITY : image?.maxValue,
      metadata: names.map((name, index) => ({ name, data: this.require(`iwt_metadata${index}`).items })),
      ...(image?.layout === 'palette' && { palette: this.readPalette() }),
    };
    checkInfo(info);
    checkPixelCount(info.width, info.height, maxPixels);
    if (info.width !== recipe.width || info.height !== recipe.height)
      throw invalid('the description has two sizes');
    const held = [...unread.values()].reduce((sum, { items }) => sum + items.length, 0);
    if (held < (info.width * info.height * channelCount(info)) / 64)
      throw invalid('most of the bands are missing');
    const bits = this.take('iwt_correction')?.items;
    this.made = { info, recipe, color: color ?? 'none', correction: bits && { checksum, bits } };
  }

  get leftOver(): string[] {
    return [...this.unread.keys()];
  }

  /** The values of an array, in whatever type of number it has been saved. */
  values(wanted: NamedArray): Float64Array {
    const array = this.require(wanted.name);
    const [found, expected] = [array.shape, shapeOf(wanted, this.made.info)];
    const lengths = (shape: number[]): string => shape.filter((length) => length !== 1).join();
    if (lengths(found) !== lengths(expected))
      throw invalid(`array ${wanted.name} has the shape (${found.join(', ')}), not (${expected.join(', ')})`);
    const kind = sampleKindOf(array);
    if (!kind) throw invalid(`array ${wanted.name} holds neither integers nor floats of up to 64 bits`);
    return valuesOf(itemsToSamples(array.items, array), kind)[0];
  }

  private readDescription() {
    const bytes = this.take(DESCRIPTION)?.items;
    if (!bytes)
      throw invalid(
        `the array ${DESCRIPTION} is missing; save the bands with all else that \`iwt transform\` wrote`,
      );
    try {
      return { ...JSON.parse(asBuffer(bytes).toString()) };
    } catch {
      throw invalid(`the array ${DESCRIPTION} is not JSON`);
    }
  }

  private readPalette(): Samples {
    const array = this.require('iwt_palette');
    if (array.kind !== 'u' || array.itemBytes > 2) throw invalid('the palette is neither uint8 nor uint16');
    return itemsToSamples(array.items, array) as Samples;
  }

  private take(name: string): StoredArray | undefined {
    const array = this.unread.get(name);
    this.unread.delete(name);
    return array;
  }

  private require(name: string): StoredArray {
    const array = this.take(name);
    if (!array) throw invalid(`array ${name} is missing`);
    return array;
  }
}
