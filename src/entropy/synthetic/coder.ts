// Codes screenshots and drawings pixel by pixel, with no wavelet. docs/format/synthetic.md is the specification.
import { ByteReader, ByteWriter } from '../../base/bytes.js';
import { IwtError } from '../../errors.js';
import { allocateSamples, type Raster, type Rectangle, type Samples } from '../../image.js';
import {
  codedChannels,
  describeForm,
  type Form,
  findForm,
  readForm,
  reduceSegment,
  restoreSegment,
  type Segment,
  writeForm,
} from './form.js';
import { type Job, runDecoder, runEncoder } from './kernel.js';
import { growTree, type Indexed, indexColors, MAX_COLORS, type PaletteTree, paysToIndex } from './palette.js';
import { MAX_KERNEL_CHANNELS, stackHoles, stackPlanes, unstackPlanes } from './planes.js';

/** The decoder needs the same as the encoder had. */
export interface SyntheticSetup extends Pick<Job, 'strength'> {
  /** Hears of the samples as they are coded. */
  onSamples?: (count: number) => void;
  /** Their pixels are not coded. */
  holes?: Rectangle[];
  /** If the samples are indices, R, G and B of each help to predict them. */
  palette?: Samples;
}

/** A raster's segments and how hard to work on them. */
type Task = Pick<Job, 'segments' | 'strength' | 'onPixels'>;

function segmentsAround(holes: Rectangle[], { width, height }: Raster): Segment[] {
  const sorted = holes.toSorted((first, second) => first.x - second.x);
  const segments: Segment[] = [];
  for (let y = 0; y < height; y++) {
    let start = 0;
    for (const hole of sorted) {
      if (y < hole.y || y >= hole.y + hole.height) continue;
      if (hole.x > start) segments.push({ y, start, end: hole.x });
      start = Math.max(start, hole.x + hole.width);
    }
    if (start < width) segments.push({ y, start, end: width });
  }
  return segments;
}

function taskOf(raster: Raster, { holes = [], strength, onSamples }: SyntheticSetup): Task {
  return {
    strength,
    segments: segmentsAround(holes, raster),
    onPixels: (count) => onSamples?.(count * raster.channels),
  };
}

function directJob({ width, height, maxValue }: Raster, form: Form, task: Task): Job {
  return {
    ...task,
    width,
    height,
    channels: codedChannels(form).length,
    maxValue: Math.floor(maxValue / form.divisor),
  };
}

function indexedJob({ width, height }: Raster, tree: PaletteTree, task: Task): Job {
  return { ...task, width, height, channels: 1, maxValue: tree.order.length - 1, tree };
}

/** The list of a palette's colours is itself a raster, of one row. */
function listTask(colors: Raster): Task {
  return { segments: segmentsAround([], colors), strength: 1 };
}

function stackedSetup(raster: Raster, setup: SyntheticSetup): SyntheticSetup {
  return { ...setup, holes: stackHoles(setup.holes ?? [], raster) };
}

/** Returns nothing if that takes more bytes than the raster's samples. */
export function encodeSynthetic(raster: Raster, setup: SyntheticSetup): Uint8Array | undefined {
  if (raster.channels > MAX_KERNEL_CHANNELS)
    return encodeSynthetic(stackPlanes(raster), stackedSetup(raster, setup));
  const { palette } = setup;
  const task = taskOf(raster, setup);
  const indexed = indexColors(raster, task.segments);
  const writer = new ByteWriter();
  const capacity = raster.samples.byteLength;
  const fits =
    indexed && indexed.colors.width > 1 && (palette || paysToIndex(indexed))
      ? writeIndexed(writer, raster, indexed, task, palette)
      : writeDirect(writer.varint(0), raster, task, capacity);
  return fits && writer.finish().length <= capacity ? writer.finish() : undefined;
}

function writeDirect(writer: ByteWriter, raster: Raster, task: Task, capacity: number): boolean {
  const form = findForm(raster, task.segments);
  writeForm(writer, form);
  const job = directJob(raster, form, task);
  if (job.channels === 0) return true;
  const stream = runEncoder(job, capacity, (segment, row) => reduceSegment(form, raster, segment, row));
  if (stream) writer.bytes(stream);
  return stream !== undefined;
}

function writeIndexed(
  writer: ByteWriter,
  raster: Raster,
  { colors, indices, ascending }: Indexed,
  task: Task,
  palette?: Samples,
): boolean {
  const list = new ByteWriter();
  if (!writeDirect(list, colors, listTask(colors), raster.samples.byteLength)) return false;
  const tree = growTree(colors, palette);
  const leaves = new Uint8Array(MAX_COLORS);
  for (const [leaf, color] of tree.order.entries()) leaves[ascending[color]] = leaf;
  const stream = runEncoder(
    indexedJob(raster, tree, task),
    raster.samples.byteLength,
    ({ y, start, end }, row) => {
      const first = y * raster.width;
      for (let x = start; x < end; x++) row[x] = leaves[indices[first + x]];
    },
  );
  if (stream)
    writer
      .varint(colors.width - 1)
      .block(list.finish())
      .bytes(stream);
  return stream !== undefined;
}

/** Fills the raster's samples outside the holes. */
export function decodeSynthetic(bytes: Uint8Array, raster: Raster, setup: SyntheticSetup): void {
  if (raster.channels > MAX_KERNEL_CHANNELS) {
    const stack = stackPlanes(raster);
    decodeSynthetic(bytes, stack, stackedSetup(raster, setup));
    unstackPlanes(stack, raster);
    return;
  }
  const task = taskOf(raster, setup);
  const reader = new ByteReader(bytes);
  const colorCount = readColorCount(reader);
  if (colorCount > 1) readIndexed(reader, raster, colorCount, task, setup.palette);
  else readDirect(reader, raster, task);
}

/** 1 stands for no palette. */
function readColorCount(reader: ByteReader): number {
  return 1 + reader.varint('size of the palette', 0, MAX_COLORS - 1);
}

function readDirect(reader: ByteReader, raster: Raster, task: Task): void {
  const form = readForm(reader, raster.channels, raster.maxValue);
  const job = directJob(raster, form, task);
  const restore = (segment: Segment, row: Uint16Array): void => restoreSegment(form, raster, segment, row);
  if (job.channels > 0) runDecoder(job, reader.bytes('the synthetic stream'), restore);
  else if (reader.remaining > 0) throw new IwtError('damaged', 'a flat area has a synthetic stream');
  else for (const segment of task.segments) restore(segment, new Uint16Array());
}

function readIndexed(
  reader: ByteReader,
  raster: Raster,
  colorCount: number,
  task: Task,
  palette?: Samples,
): void {
  const { width, channels, maxValue, samples } = raster;
  const list = allocateSamples(maxValue, colorCount * channels);
  const colors = { ...raster, width: colorCount, height: 1, samples: list };
  readDirect(new ByteReader(reader.block('the list of colours')), colors, listTask(colors));
  const tree = growTree(colors, palette);
  const starts = Uint16Array.from(tree.order, (color) => color * channels);
  runDecoder(
    indexedJob(raster, tree, task),
    reader.bytes('the synthetic stream'),
    ({ y, start, end }, row) => {
      let to = (y * width + start) * channels;
      for (let x = start; x < end; x++) {
        for (let channel = 0, from = starts[row[x]]; channel < channels; channel++)
          samples[to++] = list[from++];
      }
    },
  );
}

/** What was done to the raster before it was coded. Reads the first few bytes only. */
export function describeSynthetic(bytes: Uint8Array): string[] {
  const reader = new ByteReader(bytes);
  const colorCount = readColorCount(reader);
  return colorCount > 1
    ? [`palette of ${colorCount} colours`]
    : describeForm(readForm(reader, MAX_KERNEL_CHANNELS, 65535));
}
