// Channels that were enlarged by repeating their pixels, as coarse satellite bands are, get layers of their own size.
import { type Layer, layerSize, MAX_LAYERS } from '../../container/brick.js';
import type { BrickSize } from '../../container/sheet.js';
import { everyNth } from '../raster.js';
import { type Brick, createBrick } from './layout.js';

type Selection = Pick<Layer, 'channels' | 'distinct'>;

/** A layer must leave out at least this share of its pixels, since it loses the other layers' help. */
const LEAST_SAVING = 0.45;
/** More equal rows than this together are a blank area, which costs little as it is. */
const LONGEST_REPEAT = 64;

/** The columns or rows of a channel that differ somewhere from the one before. */
function findDistinct(brick: Brick, channel: number, axis: 'columns' | 'rows'): number[] {
  const { width, height, channels, frames, samples } = brick;
  const [across, down] = [
    { count: width, step: channels },
    { count: height, step: width * channels },
  ];
  const [lines, along] = axis === 'columns' ? [across, down] : [down, across];
  const differs = (line: number): boolean => {
    for (let frame = 0; frame < frames; frame++) {
      let at = frame * height * down.step + line * lines.step + channel;
      for (let left = along.count; left > 0; left--, at += along.step) {
        if (samples[at] !== samples[at - lines.step]) return true;
      }
    }
    return false;
  };
  const distinct = [0];
  for (let line = 1; line < lines.count; line++) {
    if (differs(line)) distinct.push(line);
    else if (line - distinct[distinct.length - 1] === LONGEST_REPEAT) return everyNth(0, lines.count, 1);
  }
  return distinct;
}

export function chooseLayers(brick: Brick): Selection[] {
  const layers = new Map<string, Selection>();
  for (let channel = 0; channel < brick.channels; channel++) {
    const picks = {
      columns: findDistinct(brick, channel, 'columns'),
      rows: findDistinct(brick, channel, 'rows'),
    };
    const kept = (picks.columns.length * picks.rows.length) / (brick.width * brick.height);
    const name = JSON.stringify(picks);
    const pays = kept <= 1 - LEAST_SAVING && (layers.has(name) || layers.size < MAX_LAYERS - 1);
    const layer = layers.get(pays ? name : '') ?? { channels: [], distinct: pays ? picks : undefined };
    layer.channels.push(channel);
    layers.set(pays ? name : '', layer);
  }
  return [...layers.values()];
}

const isWhole = ({ channels, distinct }: Selection, brick: BrickSize): boolean =>
  !distinct && channels.length === brick.channels;

export function takeLayer(brick: Brick, layer: Selection): Brick {
  if (isWhole(layer, brick)) return brick;
  const part = createBrick(layerSize(layer, brick), brick.maxValue);
  const { columns, rows } = layer.distinct ?? {
    columns: everyNth(0, brick.width, 1),
    rows: everyNth(0, brick.height, 1),
  };
  let index = 0;
  for (let frame = 0; frame < brick.frames; frame++) {
    for (const row of rows) {
      for (const column of columns) {
        const pixel = ((frame * brick.height + row) * brick.width + column) * brick.channels;
        for (const channel of layer.channels) part.samples[index++] = brick.samples[pixel + channel];
      }
    }
  }
  return part;
}

/** For each of `length` places, the last of the `distinct` ones that is not beyond it, or else the first. */
function sourcesOf(length: number, distinct = everyNth(0, length, 1)): number[] {
  let source = 0;
  return Array.from({ length }, (_, place) => (distinct[source + 1] === place ? ++source : source));
}

/** Undoes `takeLayer` for all the layers. */
export function joinLayers(size: BrickSize, layers: Selection[], parts: Brick[]): Brick {
  if (isWhole(layers[0], size)) return parts[0];
  const whole = createBrick(size, parts[0].maxValue);
  for (const [index, { channels, distinct }] of layers.entries()) {
    const part = parts[index];
    const [columns, rows] = [
      sourcesOf(size.width, distinct?.columns),
      sourcesOf(size.height, distinct?.rows),
    ];
    let pixel = 0;
    for (let frame = 0; frame < size.frames; frame++) {
      for (const row of rows) {
        for (const column of columns) {
          let from = ((frame * part.height + row) * part.width + column) * part.channels;
          for (const channel of channels) whole.samples[pixel + channel] = part.samples[from++];
          pixel += size.channels;
        }
      }
    }
  }
  return whole;
}
