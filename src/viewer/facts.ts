// The panel's lists: the file's facts, the page's metadata, and what damage has cost.
import type { MetadataBlock } from '../image.js';
import { create, element } from './dom.js';
import type { Batch, IwtFile } from './file.js';
import { orientationOf } from './orientation.js';
import { describeSamples, formatBytes } from './words.js';

const TURNS = [
  'mirrored',
  'turned half round',
  'flipped',
  'transposed',
  'turned to the right',
  'transposed and turned half round',
  'turned to the left',
];
const MOST_TEXT_BYTES = 2 ** 16;
const MOST_LOSSES = 100;

export function showFacts(
  file: IwtFile,
  { first, metadata, info, tileWidth, tileHeight }: Batch,
  page: number,
): void {
  const size = `${info.width} × ${info.height}`;
  const isOnePage = file.pageCount === 1;
  const facts = {
    Image: size,
    Samples: describeSamples(info),
    Shown: TURNS[orientationOf(metadata[page - first]) - 2],
    Pages: !isOnePage && String(file.pageCount),
    Size:
      formatBytes(file.size) +
      (isOnePage ? `, ${((8 * file.size) / (info.width * info.height)).toFixed(2)} bpp` : ''),
    Coding: [...file.codings].join('; '),
    Tiles: `${tileWidth} × ${tileHeight}`,
    Format: String(file.version),
  };
  element('summary').textContent = `${size} · ${facts.Samples}`;
  element('facts').replaceChildren(
    ...Object.entries(facts).flatMap(([name, fact]) =>
      fact ? [create('dt', name), create('dd', fact)] : [],
    ),
  );
}

/** The text in a block: all of it if it is text, else the runs that read as such. */
function textOf({ name, data }: MetadataBlock): string {
  const bytes = data.subarray(0, MOST_TEXT_BYTES);
  const text = new TextDecoder(name.startsWith('tEXt') ? 'latin1' : 'utf-8').decode(bytes);
  const runs = text.split(/(?:(?![\t\n\r])[\p{Cc}\uFFFD])+/u);
  const isText = /^(tEXt|iTXt|comment|xmp|tupltype)/.test(name);
  const shown = runs.filter((run) => (isText ? run : /[\w ]{4}/.test(run))).join('\n');
  return (shown || '(no text)') + (bytes.length < data.length ? '\n…' : '');
}

export function showMetadata(blocks: MetadataBlock[] = []): void {
  element('metadata').hidden = blocks.length === 0;
  element('blocks').replaceChildren(
    ...blocks.map((block) => {
      const text = create('pre');
      const details = create(
        'details',
        create('summary', block.name, create('span', formatBytes(block.data.length))),
        text,
      );
      details.ontoggle = () => text.replaceChildren(textOf(block));
      return details;
    }),
  );
}

export function showLosses(losses: ReadonlySet<string>): void {
  const lines = [...losses].slice(0, MOST_LOSSES);
  if (losses.size > lines.length) lines.push(`and ${losses.size - lines.length} more`);
  element('damage').hidden = lines.length === 0;
  element('losses').replaceChildren(...lines.map((line) => create('li', line)));
}
