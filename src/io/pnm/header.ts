import { IwtError } from '../../errors.js';
import { CHANNEL_COUNTS, type Layout, type MetadataBlock } from '../../image.js';
import { MAX_CHANNELS, type PageInfo } from '../../page.js';
import { fromLatin1 } from '../bytes.js';
import { BLOCK } from '../metadata.js';

export const MAX_HEADER_BYTES = 2 ** 20;

/** PAM's name for each layout. With another name, or none, the first with the right depth is taken. */
export const TUPLE_TYPES: ReadonlyMap<Layout, string> = new Map([
  ['gray', 'GRAYSCALE'],
  ['gray-alpha', 'GRAYSCALE_ALPHA'],
  ['rgb', 'RGB'],
  ['rgba', 'RGB_ALPHA'],
  ['cmyk', 'CMYK'],
  ['cmyk-alpha', 'CMYK_ALPHA'],
]);

export interface Header {
  info: PageInfo;
  /** The samples are decimal text. */
  plain: boolean;
  /** A PBM: one bit a pixel, and 1 is black. */
  bitmap: boolean;
  /** Bytes up to the first sample. */
  length: number;
}

export function invalidPnm(cause: string): IwtError {
  return new IwtError('invalid-image', `broken PNM: ${cause}`);
}

/** Parses the start of a file, given as one character for each byte. */
export function parseHeader(text: string): Header {
  const start = text.indexOf('P') + 2;
  const kind = Number(text[start - 1]);
  return kind === 7 ? parsePamHeader(text, start) : parseClassicHeader(text, start, kind);
}

function parseClassicHeader(text: string, start: number, kind: number): Header {
  const comments: string[] = [];
  const token = /[\t-\r ]*(?:#([^\r\n]*)|([^\t-\r #]+))/y;
  token.lastIndex = start;
  const nextNumber = (field: string, most?: number): number => {
    for (let match = token.exec(text); match; match = token.exec(text)) {
      if (match[2] !== undefined) return parseField(field, match[2], most);
      comments.push(match[1]);
    }
    throw invalidPnm(`the header ends before the ${field}`);
  };
  const bitmap = kind % 3 === 1;
  const width = nextNumber('width');
  const height = nextNumber('height');
  const maxValue = bitmap ? 1 : nextNumber('maxval', 65535);
  const plain = kind <= 3;
  // Comments that lead plain samples, or touch the last number, still belong to the header.
  const lastComment = plain ? /[\t-\r ]*#([^\r\n]*)/y : /#([^\r\n]*)/y;
  let end = token.lastIndex;
  lastComment.lastIndex = end;
  for (let match = lastComment.exec(text); match; match = lastComment.exec(text)) {
    comments.push(match[1]);
    end = lastComment.lastIndex;
  }
  if (end === MAX_HEADER_BYTES) throw invalidPnm(`the header is over ${MAX_HEADER_BYTES} bytes long`);
  const layout = kind % 3 === 0 ? 'rgb' : 'gray';
  const info: PageInfo = { width, height, layout, maxValue, metadata: commentBlocks(comments) };
  return { info, plain, bitmap, length: end + separatorLength(text, end) };
}

/** One character precedes the samples, but a header whose lines all end in CR LF has both there. */
function separatorLength(text: string, end: number): number {
  return text.startsWith('\r\n', end) && !/\r(?!\n)|(?<!\r)\n/.test(text.slice(0, end)) ? 2 : 1;
}

function parsePamHeader(text: string, start: number): Header {
  const last = /\n[\t ]*ENDHDR[\t\r ]*\n/.exec(text);
  if (!last) throw invalidPnm('the header has no ENDHDR line');
  const comments: string[] = [];
  const tupleWords: string[] = [];
  const fields = new Map<string, string>();
  for (const line of text.slice(start, last.index + 1).split(/\r?\n/)) {
    const [key, ...words] = line.trim().split(/[\t ]+/);
    if (key.startsWith('#')) comments.push(line.slice(line.indexOf('#') + 1));
    else if (key === 'TUPLTYPE') tupleWords.push(words.join(' '));
    else if (/^(WIDTH|HEIGHT|DEPTH|MAXVAL)$/.test(key) && !fields.has(key)) fields.set(key, words.join(' '));
    else if (key !== '')
      throw invalidPnm(`the header has an unknown or repeated line, "${key.slice(0, 20)}"`);
  }
  const field = (name: string, most?: number): number => parseField(name, fields.get(name) ?? '', most);
  const tupleType = tupleWords.join(' ');
  const channels = pamChannels(field('DEPTH', MAX_CHANNELS), tupleType);
  const metadata = commentBlocks(comments);
  const standard = channels.extraChannels ? '' : TUPLE_TYPES.get(channels.layout);
  if (tupleType !== '' && tupleType.replace('BLACKANDWHITE', 'GRAYSCALE') !== standard) {
    metadata.push({ name: BLOCK.tupleType, data: fromLatin1(tupleType) });
  }
  const size = { width: field('WIDTH'), height: field('HEIGHT') };
  const info = { ...size, ...channels, maxValue: field('MAXVAL', 65535), metadata };
  return { info, plain: false, bitmap: false, length: last.index + last[0].length };
}

function pamChannels(depth: number, tupleType: string): Pick<PageInfo, 'layout' | 'extraChannels'> {
  const fitting = [...TUPLE_TYPES.keys()].filter((layout) => CHANNEL_COUNTS[layout] === depth);
  const layout = fitting.find((candidate) => TUPLE_TYPES.get(candidate) === tupleType);
  return layout || depth <= 4
    ? { layout: layout ?? fitting[0] }
    : { layout: 'gray', extraChannels: depth - 1 };
}

function parseField(field: string, text: string, most = 2 ** 31 - 1): number {
  const value = /^\d+$/.test(text) ? Number(text) : 0;
  if (value >= 1 && value <= most) return value;
  throw invalidPnm(`the ${field} is "${text.slice(0, 20)}", not a whole number from 1 to ${most}`);
}

function commentBlocks(lines: string[]): MetadataBlock[] {
  return lines.length > 0 ? [{ name: BLOCK.comment, data: fromLatin1(lines.join('\n')) }] : [];
}
