// Numbers and names as the viewer writes them.
import { CHANNEL_COUNTS, type Layout } from '../image.js';
import { channelCount, type PageInfo, sampleBits } from '../page.js';

const LAYOUTS: Record<Layout, { name: string; channels: string[] }> = {
  gray: { name: 'grey', channels: ['Value'] },
  'gray-alpha': { name: 'grey and alpha', channels: ['Grey', 'Alpha'] },
  rgb: { name: 'RGB', channels: ['R', 'G', 'B'] },
  rgba: { name: 'RGBA', channels: ['R', 'G', 'B', 'A'] },
  cmyk: { name: 'CMYK', channels: ['C', 'M', 'Y', 'K'] },
  'cmyk-alpha': { name: 'CMYK and alpha', channels: ['C', 'M', 'Y', 'K', 'A'] },
  palette: { name: 'palette', channels: ['Index'] },
};

const isOfBands = ({ layout, extraChannels }: PageInfo): boolean =>
  layout === 'gray' && Boolean(extraChannels);

export function channelName(info: PageInfo, channel: number): string {
  const isNamed = !isOfBands(info) && channel < CHANNEL_COUNTS[info.layout];
  return isNamed ? LAYOUTS[info.layout].channels[channel] : `Band ${channel}`;
}

export function describeSamples(info: PageInfo): string {
  const layout = LAYOUTS[info.layout].name + (info.extraChannels ? ` + ${info.extraChannels}` : '');
  const type = info.float ? ' float' : info.signed ? ' signed' : '';
  return `${isOfBands(info) ? `${channelCount(info)} bands` : layout}, ${sampleBits(info)}-bit${type}`;
}

/** A float with the digits that its type has. */
export function formatValue(value: number, float?: 16 | 32 | 64): string {
  if (Object.is(value, -0)) return '-0';
  if (!float || float === 64) return String(value);
  const shortened = (digits: number): number => Number(value.toPrecision(digits));
  if (float === 16) return String(shortened(5));
  return String([6, 7, 8].map(shortened).find((short) => Math.fround(short) === value) ?? shortened(9));
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  if (power === 0) return `${bytes} B`;
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${'kMGT'[power - 1]}B`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
