// PNG, with the frames of an animation and Apple's variant.
import { bitDepth, CHANNEL_COUNTS, type MetadataBlock } from '../../image.js';
import { asBuffer, latin1 } from '../../io/bytes.js';
import { BLOCK, isOfTransparency } from '../../io/metadata.js';
import { parseAnimationControl, parseFrameControl } from '../../io/png/animation.js';
import { EMPTY_CHUNK_BYTES, SIGNATURE } from '../../io/png/chunks.js';
import { PASSES } from '../../io/png/pixels.js';
import { parseHeader } from '../../io/png/read.js';
import type { Seekable } from '../../io/seekable.js';
import { packedRowBytes } from '../../packing.js';
import type { PageInfo } from '../../page.js';
import type { Find, Findings, Locator, Stretch } from '../findings.js';
import { peelChunks } from '../layers/chunks.js';
import { ANY_LEVEL, openZlib, peelDeflate } from '../layers/deflate.js';
import { peelFilters } from '../layers/filters.js';
import { misfit } from '../steps.js';

/** The chunks that change how the picture looks, and so go with the page. */
const SHOWN = ['tRNS', 'iCCP', 'sRGB', 'gAMA', 'cHRM', 'cICP', 'eXIf'];
const MAX_CHUNK_BYTES = 2 ** 22;
const BGRA = [0xff0000, 0xff00, 0xff, 0xff000000];

type Header = ReturnType<typeof parseHeader> & { isApples: boolean };

export const locatePng: Locator = async (file, findings) => {
  let header: Header | undefined;
  let frame: ReturnType<typeof parseFrameControl> | undefined;
  const metadata = new Map<MetadataBlock, number>();
  let before = '';
  for (const { type, offset, length } of chunksOf(file.bytes)) {
    const data = (): Uint8Array =>
      new Uint8Array(file.bytes.readAt(offset + 8, Math.min(length, MAX_CHUNK_BYTES)));
    const add = (name: string): unknown => metadata.set({ name, data: data() }, offset + 8);
    if (!header) {
      if (type !== 'CgBI') header = { ...parseHeader({ type, data: data() }), isApples: before === 'CgBI' };
    } else if (type === 'fcTL') frame = parseFrameControl(data(), header);
    else if (type === 'acTL') metadata.set(parseAnimationControl(data()).block, offset + 12);
    else if (type === 'PLTE' && header.layout === 'palette')
      header.palette = data().subarray(0, 3 * (header.maxValue + 1));
    else if (type === 'tRNS' && header.layout === 'palette') add(BLOCK.paletteAlpha);
    else if (SHOWN.includes(type) && length <= MAX_CHUNK_BYTES && metadata.size <= SHOWN.length) add(type);
    else if ((type === 'IDAT' || type === 'fdAT') && type !== before) {
      const { interlaced, isApples, ...canvas } = header;
      const isFirst = findings.pageCount === 0;
      const blocks = [...metadata.keys()].filter((block) => isFirst || isOfTransparency(block));
      const { width, height } = frame ?? canvas;
      const info = { ...canvas, width, height, metadata: frame ? [...blocks, frame.block] : blocks };
      findings.addPages(
        info,
        await findPasses(findings, await findings.open(file, peelChunks, offset), header, info),
      );
      if (isFirst) for (const [block, at] of metadata) findings.addMetadata(file, at, block.data);
    }
    before = type;
  }
};

function* chunksOf(file: Seekable): Generator<{ type: string; offset: number; length: number }> {
  for (let offset = SIGNATURE.length; offset + EMPTY_CHUNK_BYTES <= file.size; ) {
    const head = asBuffer(file.readAt(offset, 8));
    const [length, type] = [head.readUInt32BE(0), latin1(head, 4)];
    if (type === 'IEND' || !/^[A-Za-z]{4}$/.test(type)) return;
    yield { type, offset, length };
    offset += length + EMPTY_CHUNK_BYTES;
  }
}

async function findPasses(
  findings: Findings,
  data: Stretch,
  header: Header,
  info: PageInfo,
): Promise<Find[]> {
  if (info.layout === 'palette' && !info.palette) throw misfit('the palette is missing');
  const text = await (header.isApples
    ? findings.open(data, peelDeflate(ANY_LEVEL))
    : openZlib(findings, data, 0, data.bytes.size));
  const [bits, channels] = [bitDepth(info.maxValue), CHANNEL_COUNTS[info.layout]];
  const isSwapped = header.isApples && bits === 8 && channels >= 3;
  const word = isSwapped ? { bytes: channels, masks: BGRA.slice(0, channels), spare: 0 } : undefined;
  const finds: Find[] = [];
  let offset = 0;
  for (const [x, y, stepX, stepY] of header.interlaced ? PASSES : [[0, 0, 1, 1]]) {
    const [width, height] = [Math.ceil((info.width - x) / stepX), Math.ceil((info.height - y) / stepY)];
    if (width <= 0 || height <= 0) continue;
    const rowBytes = packedRowBytes(width * channels, bits);
    const length = height * (rowBytes + 1);
    const stretch = await findings.open(
      text,
      peelFilters(rowBytes, packedRowBytes(channels, bits)),
      offset,
      length,
    );
    finds.push({ stretch, offset: 0, x, y, stepX, stepY, width, height, bits, word });
    offset += length;
  }
  return finds;
}
