// The traversal of one band of one channel, shared by the encoder and the decoder.
import { overran } from '../range-coder';
import { create } from './heap';
import { learnMean, MeanModel, predictMean } from './mean';
import { codeWithNetwork, Network } from './network';
import { createRun, GROUP, LANES, Run, VECTOR } from './run';
import { createScaleModel, learnScale, predictScale, ScaleModel } from './scale';
import { findCenters, Taps } from './taps';
import { decodeWithTokens, encodeWithTokens, TokenModel } from './tokens';
import { splat, subtract } from './vector';

/**
 * A plane of floats is stored strip by strip, and a strip diagonal by diagonal, so that a run is contiguous and
 * each tap is a fixed offset away. A diagonal also holds MARGIN rows of the strips above and below.
 */
const MARGIN: i32 = 4;
const DIAGONAL: i32 = (LANES + 2 * MARGIN) * 4;

const SCALE_LEARNING_SPACING: i32 = 4;

/** What has been learnt about a band, kept from level to level, and where the band now lies. */
@unmanaged
export class Band {
  taps: Taps;
  mean: MeanModel;
  scale: ScaleModel;
  /** Exactly one of these two is set. */
  tokens: TokenModel | null;
  network: Network | null;
  run: Run;

  width: i32;
  height: i32;
  depth: i32;
  /** The level's planes have this many strips, of this many bytes each. */
  strips: i32;
  stripBytes: usize;
  values: usize;
  residuals: usize;
  /** A sample plus the one in this plane (0 for none) lies between `least` and `greatest`. */
  reference: usize;
  least: f32;
  greatest: f32;
}

export function createBand(
  taps: Taps,
  mean: MeanModel,
  tokens: TokenModel | null,
  network: Network | null,
): Band {
  const band = create<Band>();
  band.taps = taps;
  band.mean = mean;
  band.scale = createScaleModel(taps);
  band.tokens = tokens;
  band.network = network;
  band.run = createRun();
  return band;
}

/** Moves the band to a new level. */
export function placeBand(
  band: Band,
  width: i32,
  height: i32,
  depth: i32,
  strips: i32,
  stripBytes: usize,
  values: usize,
  residuals: usize,
): void {
  band.width = width;
  band.height = height;
  band.depth = depth;
  band.strips = strips;
  band.stripBytes = stripBytes;
  band.values = values;
  band.residuals = residuals;
  const network = band.network;
  if (network) network.levelSamples = 0;
}

export function boundBand(band: Band, least: f32, greatest: f32, reference: usize): void {
  band.least = least;
  band.greatest = greatest;
  band.reference = reference;
}

function beginRun(band: Band, strip: i32, diagonal: i32, top: i32, count: i32): void {
  const run = band.run;
  run.x = diagonal - 2 * top;
  run.y = strip * LANES + top;
  run.count = count;
  run.span = (usize(count) * 4 + GROUP - 1) & ~(GROUP - 1);
  run.position = strip * band.stripBytes + diagonal * DIAGONAL + top * 4;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mask = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - i32(lane >> 2)));
    const reference = band.reference ? v128.load(band.reference + run.position + lane) : splat(0);
    v128.store(run.mask + lane, mask);
    v128.store(run.least + lane, subtract(splat(band.least), reference));
    v128.store(run.greatest + lane, subtract(splat(band.greatest), reference));
    v128.store(run.value + lane, v128.load(band.values + run.position + lane));
  }
}

/** @inline */
function storeMasked(at: usize, vector: v128, mask: v128): void {
  v128.store(at, v128.bitselect(vector, v128.load(at), mask));
}

function endRun(band: Band): void {
  const run = band.run;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mask = v128.load(run.mask + lane);
    const value = v128.load(run.value + lane);
    storeMasked(band.values + run.position + lane, value, mask);
    storeMasked(band.residuals + run.position + lane, subtract(value, v128.load(run.mean + lane)), mask);
  }
}

function codeRun(band: Band, diagonal: i32, decoding: bool): void {
  const run = band.run;
  const taps = band.taps;
  const network = band.network;
  const tokens = band.tokens;
  findCenters(taps, run);
  predictMean(band.mean, taps, run);
  predictScale(band.scale, taps, run);
  if (network) codeWithNetwork(network, taps, run, band.depth, decoding);
  if (tokens && decoding) decodeWithTokens(tokens, run);
  if (tokens && !decoding) encodeWithTokens(tokens, run);
  learnMean(band.mean, taps, run);
  if (diagonal % SCALE_LEARNING_SPACING === 0) learnScale(band.scale, taps, run);
  endRun(band);
}

/** Copies MARGIN rows of a strip, from `row` on, to the margin of the strip that is `step` (1 or -1) away. */
function shareRows(band: Band, plane: usize, strip: i32, row: i32, step: i32): void {
  if (strip + step < 0 || strip + step >= band.strips) return;
  const distance = step * (i32(band.stripBytes) - LANES * (2 * DIAGONAL + 4));
  let from = plane + strip * band.stripBytes + row * (2 * DIAGONAL + 4);
  for (let i = 0; i < band.width + 2 * (MARGIN - 1); i++, from += DIAGONAL)
    v128.store(from + distance, v128.load(from));
}

/** Codes one strip, diagonal by diagonal. Gives up once the stream has run out. */
export function codeStrip(band: Band, strip: i32, decoding: bool): void {
  const lastRow = min(LANES, band.height - strip * LANES) - 1;
  for (let diagonal = 0; diagonal < 2 * lastRow + band.width; diagonal++) {
    const top = max(0, (diagonal - band.width + 2) >> 1);
    const bottom = min(lastRow, diagonal >> 1);
    if (overran()) return;
    if (top > bottom) continue;
    beginRun(band, strip, diagonal, top, bottom - top + 1);
    codeRun(band, diagonal, decoding);
  }
  shareRows(band, band.values, strip, 0, -1);
  shareRows(band, band.residuals, strip, 0, -1);
  shareRows(band, band.values, strip, LANES - MARGIN, 1);
  shareRows(band, band.residuals, strip, LANES - MARGIN, 1);
}
