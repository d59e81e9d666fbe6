/** The sizes of a kernel product. */

import type { SessionRequest } from '../../engine/session.js';
import { pairWork } from '../kernel-layout.js';
import { FLOAT_BYTES } from '../layout.js';
import type { Gpu } from './gpu.js';
import { evenPiece, LARGEST_TILE, MOST_GROUPS, MOST_TURNS, MOST_WORKGROUPS, requireBinding } from './limits.js';
import { type Blocking, profileOf } from './profiles.js';

/** The most quads of targets that one invocation adds up in plain f32. */
const LONGEST_RUN = 32;

export interface ProductTiles extends Blocking {
  /** The most features of a row that stay in registers, beside the sums of `keptColumns` columns. */
  heldFeatures: number;
  keptColumns: number;
  /** Quads of targets in the f32 run of one invocation, and in one dispatch. */
  runQuads: number;
  pieceQuads: number;
  slabBlocks: number;
}

/** `width` is the most values of a row in one buffer. */
export function chooseProductTiles(
  gpu: Gpu,
  { rows, width, features, columns }: Record<'rows' | 'width' | 'features' | 'columns', number>,
  { budget, tuning }: Pick<SessionRequest, 'budget' | 'tuning'>,
): ProductTiles {
  const profile = profileOf(gpu, tuning);
  const { lanes, blockRows, lineBytes, registers } = profile;
  const quadBytes = 4 * (features + columns) * FLOAT_BYTES;
  requireBinding(gpu, Math.max(width, columns) * lineBytes, `The kernel values of ${blockRows} rows`);
  const atLeastOne = (...bounds: number[]): number => Math.max(1, Math.floor(Math.min(...bounds)));
  const runQuads = atLeastOne(LONGEST_RUN, MOST_TURNS / (features + 2), gpu.bindingBytes / quadBytes);
  // In blocks × runs.
  const room = Math.min(
    Math.min(profile.tileBytes, budget.tile, gpu.bindingBytes) / (columns * lineBytes),
    (tuning.pieceWork ?? profile.slabWork) / (blockRows * 4 * runQuads * pairWork(features, columns)),
  );
  const slabBlocks = atLeastOne(
    room,
    Math.ceil(rows / blockRows),
    Math.min(gpu.bindingBytes, LARGEST_TILE) / (width * lineBytes),
    MOST_WORKGROUPS,
  );
  return {
    lanes,
    blockRows,
    lineBytes,
    heldFeatures: registers / 12,
    keptColumns: evenPiece(columns, registers / 8),
    runQuads,
    pieceQuads: runQuads * atLeastOne(room / slabBlocks, MOST_GROUPS, gpu.bindingBytes / (runQuads * quadBytes)),
    slabBlocks,
  };
}
