import { type ImageStream, samplesPerRow } from '../../image.js';
import { channelCount, type PageInfo } from '../../page.js';
import { fromLatin1, latin1 } from '../bytes.js';
import { unlessPlain, type Warn, type Writer } from '../format.js';
import { BLOCK, hasBlock, warnOfUnwritten } from '../metadata.js';
import { boundedStrips, flipBits, storedRows } from '../strips.js';
import { TUPLE_TYPES } from './header.js';

/** The members of the family, each of which holds all that the ones before it do. `pnm` is any of them. */
type PnmKind = 'pbm' | 'pgm' | 'ppm' | 'pam' | 'pnm';

export function pnmWriter(kind: PnmKind): Writer {
  return {
    obstacle(info) {
      const wide = unlessPlain({ ...info, extraChannels: 0 });
      if (wide) return wide;
      if (info.signed) return 'signed samples';
      if (info.palette) return 'a palette';
      if (magicNumber(info, kind)) return undefined;
      return unlessPlain(info) ?? `${info.layout} samples of 0 to ${info.maxValue}`;
    },
    async *write({ pages }, warn) {
      for await (const page of pages)
        yield* write(page as ImageStream, magicNumber(page.info, kind) as number, warn);
    },
  };
}

/** The digit after the P. Left the choice, it is that of the simplest binary form. */
function magicNumber(info: PageInfo, kind: PnmKind): number | undefined {
  const { layout, maxValue } = info;
  if (kind === 'pam' || (kind === 'pnm' && hasBlock(info, BLOCK.tupleType))) return 7;
  if (info.extraChannels) return kind === 'pnm' ? 7 : undefined;
  if (layout === 'gray' && maxValue === 1 && (kind === 'pbm' || kind === 'pnm')) return 4;
  if (layout === 'gray' && kind !== 'pbm') return 5;
  if (layout === 'rgb' && (kind === 'ppm' || kind === 'pnm')) return 6;
  return kind === 'pnm' ? 7 : undefined;
}

async function* write({ info, strips }: ImageStream, magic: number, warn: Warn): AsyncGenerator<Uint8Array> {
  const held: string[] = magic === 7 ? [BLOCK.comment, BLOCK.tupleType] : [BLOCK.comment];
  warnOfUnwritten('PNM', info.metadata?.filter(({ name }) => !held.includes(name)) ?? [], warn);
  const comments = blockLines(info, BLOCK.comment).map((line) => `#${line}`);
  yield fromLatin1([`P${magic}`, ...comments, ...headerLines(info, magic), ''].join('\n'));
  const rowSamples = samplesPerRow(info);
  for await (const strip of boundedStrips(strips, rowSamples)) {
    if (magic === 4) yield storedRows(flipBits(strip, 1), rowSamples, 1);
    else yield storedRows(strip, rowSamples, info.maxValue > 255 ? 16 : 8);
  }
}

function headerLines(info: PageInfo, magic: number): string[] {
  const { width, height, layout, maxValue } = info;
  if (magic === 4) return [`${width} ${height}`];
  if (magic !== 7) return [`${width} ${height}`, `${maxValue}`];
  const standard = TUPLE_TYPES.get(layout)?.replace('GRAYSCALE', maxValue === 1 ? 'BLACKANDWHITE' : '$&');
  const tupleType = blockLines(info, BLOCK.tupleType).join(' ') || (info.extraChannels ? '' : standard);
  return [
    `WIDTH ${width}`,
    `HEIGHT ${height}`,
    `DEPTH ${channelCount(info)}`,
    `MAXVAL ${maxValue}`,
    ...(tupleType ? [`TUPLTYPE ${tupleType}`] : []),
    'ENDHDR',
  ];
}

function blockLines({ metadata = [] }: PageInfo, name: string): string[] {
  return metadata.flatMap((block) => (block.name === name ? latin1(block.data).split(/\r\n?|\n/) : []));
}
