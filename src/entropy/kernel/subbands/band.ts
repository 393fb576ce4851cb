// The traversal of one band of one channel, shared by the encoder and the decoder. channel.ts draws it.
import { LANES, MARGIN } from '../../subbands/layout';
import { overran } from '../range-coder';
import {
  bandHeight,
  bandWidth,
  Channel,
  cellOf,
  DIAGONAL,
  gridOffset,
  readDiagonal,
  residualsOf,
  stripOffset,
  valuesOf,
  writeDiagonal,
} from './channel';
import { create } from './heap';
import { learnMean, MeanModel, predictMean } from './mean';
import { codeWithNetwork, Network, startLevel, startStrip } from './network';
import { createRun, GROUP, laneNumbers, Run, storeMasked, VECTOR } from './run';
import { createScaleModel, learnScale, predictScale, ScaleModel } from './scale';
import { coderOf, Stream } from './stream';
import { findCenters, Taps } from './taps';
import { decodeWithTokens, encodeWithTokens, TokenModel } from './tokens';
import { add, splat, subtract, toFloats, toInts } from './vector';

const SCALE_LEARNING_SPACING: i32 = 4;

/** What has been learnt about a band, kept from level to level, and where the band now lies. */
@unmanaged
export class Band {
  phase: i32;
  taps: Taps;
  mean: MeanModel;
  scale: ScaleModel;
  /** Exactly one of these two is set. */
  tokens: TokenModel | null;
  network: Network | null;
  run: Run;

  channel: Channel;
  stream: Stream;
}

export function createBand(
  phase: i32,
  taps: Taps,
  mean: MeanModel,
  tokens: TokenModel | null,
  network: Network | null,
): Band {
  const band = create<Band>();
  band.phase = phase;
  band.taps = taps;
  band.mean = mean;
  band.scale = createScaleModel(taps);
  band.tokens = tokens;
  band.network = network;
  band.run = createRun();
  return band;
}

/** Moves the band to a new level. */
export function placeBand(band: Band, channel: Channel, stream: Stream): void {
  band.channel = channel;
  band.stream = stream;
  const network = band.network;
  if (network) startLevel(network, bandWidth(channel.level, band.phase));
}

/** Where the run lies in the reference's plane, or 0 if there is none. @inline */
function referenceCells(band: Band): usize {
  const reference = band.channel.reference;
  return reference ? valuesOf(reference, band.phase) + band.run.position : 0;
}

/** @inline */
function referenceAt(cells: usize, lane: usize): v128 {
  return cells ? v128.load(cells + lane) : splat(0);
}

/** `samples` is where the run starts in the grid. */
function beginRun(band: Band, samples: usize): void {
  const run = band.run;
  const channel = band.channel;
  const references = referenceCells(band);
  const decoding = band.stream.decoding;
  if (!decoding) readDiagonal(run.value, channel.level, samples, run.count);
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mask = i32x4.lt_s(laneNumbers(lane), i32x4.splat(run.count));
    const reference = referenceAt(references, lane);
    const sample = decoding ? splat(0) : toFloats(v128.and(v128.load(run.value + lane), mask));
    v128.store(run.mask + lane, mask);
    v128.store(run.least + lane, subtract(splat(channel.least), reference));
    v128.store(run.greatest + lane, subtract(splat(channel.greatest), reference));
    v128.store(run.value + lane, subtract(sample, reference));
  }
}

function endRun(band: Band, samples: usize): void {
  const run = band.run;
  const values = valuesOf(band.channel, band.phase) + run.position;
  const residuals = residualsOf(band.channel, band.phase) + run.position;
  const references = referenceCells(band);
  const decoding = band.stream.decoding;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mask = v128.load(run.mask + lane);
    const value = v128.load(run.value + lane);
    storeMasked(values + lane, value, mask);
    storeMasked(residuals + lane, subtract(value, v128.load(run.mean + lane)), mask);
    if (decoding) v128.store(run.value + lane, toInts(add(value, referenceAt(references, lane))));
  }
  if (decoding) writeDiagonal(run.value, band.channel.level, samples, run.count);
}

function codeRun(band: Band, diagonal: i32): void {
  const run = band.run;
  const taps = band.taps;
  const network = band.network;
  const tokens = band.tokens;
  const stream = band.stream;
  const level = band.channel.level;
  const samples = band.channel.samples + gridOffset(level, band.phase, run.x, run.y);
  beginRun(band, samples);
  findCenters(taps, run);
  predictMean(band.mean, taps, run);
  predictScale(band.scale, taps, run);
  if (network) codeWithNetwork(network, taps, run, level.depth, stream);
  if (tokens && stream.decoding) decodeWithTokens(tokens, run, stream);
  if (tokens && !stream.decoding) encodeWithTokens(tokens, run, stream);
  learnMean(band.mean, taps, run);
  if (diagonal % SCALE_LEARNING_SPACING === 0) learnScale(band.scale, taps, run);
  endRun(band, samples);
}

/** Sets the cells of a strip that lie outside the band: values to the low band's or to 0, residuals to 0. */
function fillBorder(band: Band, strip: i32): void {
  const channel = band.channel;
  const level = channel.level;
  const top = strip * LANES;
  for (let y = -MARGIN; y < min(LANES, bandHeight(level, 0) - top) + MARGIN; y++) {
    const ownWidth = u32(top + y) < u32(bandHeight(level, band.phase)) ? bandWidth(level, band.phase) : 0;
    for (let x = -MARGIN; x < bandWidth(level, 0) + MARGIN; x++) {
      if (x === 0) x = ownWidth;
      const cell = stripOffset(level, strip) + cellOf(x, y);
      const low = level.interpolating ? load<f32>(valuesOf(channel, 0) + cell) : 0;
      store<f32>(valuesOf(channel, band.phase) + cell, low);
      store<f32>(residualsOf(channel, band.phase) + cell, 0);
    }
  }
}

/** Copies MARGIN rows, from `row` of strip `from` on, to the margin of the next or previous strip, `to`. */
function shareRows(band: Band, from: i32, row: i32, to: i32): void {
  const channel = band.channel;
  const level = channel.level;
  const toResiduals = residualsOf(channel, band.phase) - valuesOf(channel, band.phase);
  let source = valuesOf(channel, band.phase) + stripOffset(level, from) + cellOf(0, row);
  let target = valuesOf(channel, band.phase) + stripOffset(level, to) + cellOf(0, row + (from - to) * LANES);
  for (let left = bandWidth(level, band.phase) + 2 * (MARGIN - 1); left > 0; left--) {
    v128.store(target, v128.load(source));
    v128.store(target + toResiduals, v128.load(source + toResiduals));
    source += DIAGONAL;
    target += DIAGONAL;
  }
}

/** Codes one strip, diagonal by diagonal. Gives up once the stream has run out. */
export function codeStrip(band: Band, strip: i32): void {
  const run = band.run;
  const network = band.network;
  const level = band.channel.level;
  const width = bandWidth(level, band.phase);
  const lastRow = min(LANES, bandHeight(level, band.phase) - strip * LANES) - 1;
  const start = stripOffset(level, strip);
  fillBorder(band, strip);
  if (strip > 0) shareRows(band, strip - 1, LANES - MARGIN, strip);
  if (network) startStrip(network);
  for (let diagonal = 0; diagonal < 2 * lastRow + width; diagonal++) {
    const top = max(0, (diagonal - width + 2) >> 1);
    const bottom = min(lastRow, diagonal >> 1);
    if (overran(coderOf(band.stream, 0))) return;
    if (top > bottom) continue;
    run.x = diagonal - 2 * top;
    run.y = strip * LANES + top;
    run.count = bottom - top + 1;
    run.span = (usize(run.count) * 4 + GROUP - 1) & ~(GROUP - 1);
    run.position = start + cellOf(run.x, top);
    codeRun(band, diagonal);
  }
  if (strip > 0) shareRows(band, strip, 0, strip - 1);
}
