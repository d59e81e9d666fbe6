/** What each kind of adapter wants of a kernel. `npm run shaders` holds the hardware's to a real compiler's figures. */

import type { Tuning } from '../../engine/session.js';
import { FLOAT_BYTES } from '../layout.js';
import type { Gpu } from './gpu.js';
import { LARGEST_TILE } from './limits.js';

/** Rows are stored and worked on in blocks. Each invocation of a workgroup takes four rows of a block. */
export interface Blocking {
  lanes: number;
  blockRows: number;
  /** The bytes of a line: one value for each row of a block. */
  lineBytes: number;
}

function blocking(lanes: number): Blocking {
  return { lanes, blockRows: 4 * lanes, lineBytes: 4 * lanes * FLOAT_BYTES };
}

export interface Profile extends Blocking {
  /** The most floats that an invocation keeps in private arrays. A compiler needs more for what lies between. */
  registers: number;
  /** The same where each moment is a formula, and not just a product. */
  formulaRegisters: number;
  /** Whether a rule computes a value twice, sooner than keep it for each cluster. */
  sparesRegisters: boolean;
  /** The features and clusters from which a sweep takes Euclidean distances from products. */
  productsFrom: { features: number; clusters: number };
  /** The quads of clusters in a tile of distances, and in one of moments. */
  distanceQuads: number;
  momentQuads: number;
  /** The vectors of sums in a tile of moments: of products, of a formula for each, and of one formula for all. */
  momentVectors: number;
  formulaVectors: number;
  wholeVectors: number;
  /** The side of the square of invocations that shares the moments' operands in workgroup memory, or 1. */
  side: number;
  /** The invocations that share the adding up of one total, and the most that share the clusters of one row. */
  totalStrands: number;
  mostStrands: number;
  /** The number of workgroups that fills the device, and the fewest that a heavy dispatch may have. */
  workgroups: number;
  fewestWorkgroups: number;
  /** The fewest blocks that repay a workgroup's reduction. */
  shortestRun: number;
  /** Whether it pays to compile shaders that may be needed while the host does other work. */
  compilesAhead: boolean;
  tileBytes: number;
  /** The bytes of the user's rows that pass through the device at a time. */
  windowBytes: number;
  /** Rows × features × clusters in a dispatch, and how many of those a slow device of the kind does in 1 ms. */
  slabWork: number;
  workPerMs: number;
}

/** The profile of a hardware GPU, which needs many workgroups. Apple's give an invocation 128 registers. */
const HARDWARE: Profile = {
  ...blocking(64),
  registers: 96,
  formulaRegisters: 48,
  sparesRegisters: true,
  productsFrom: { features: 12, clusters: 3 },
  distanceQuads: 4,
  momentQuads: 2,
  momentVectors: 16,
  formulaVectors: 8,
  wholeVectors: 12,
  side: 8,
  totalStrands: 16,
  mostStrands: 64,
  workgroups: 1024,
  fewestWorkgroups: 256,
  shortestRun: 4,
  compilesAhead: true,
  tileBytes: LARGEST_TILE,
  windowBytes: 2 ** 26,
  slabWork: 2 ** 32,
  workPerMs: 2 ** 24,
};

/**
 * A software adapter runs eight invocations at a time to their end, so only a workgroup of eight reads memory in order.
 * Its compiler takes seconds, and hundreds of megabytes, for kernels with many more private variables than this.
 */
const SOFTWARE: Profile = {
  ...blocking(8),
  registers: 256,
  formulaRegisters: 256,
  sparesRegisters: false,
  productsFrom: { features: Number.POSITIVE_INFINITY, clusters: 8 },
  distanceQuads: 8,
  momentQuads: 4,
  momentVectors: 32,
  formulaVectors: 32,
  wholeVectors: 36,
  side: 1,
  totalStrands: 1,
  mostStrands: 1,
  workgroups: 16,
  fewestWorkgroups: 1,
  shortestRun: 32,
  compilesAhead: false,
  tileBytes: 2 ** 22,
  windowBytes: 2 ** 23,
  slabWork: 2 ** 28,
  workPerMs: 2 ** 19,
};

export function profileOf(gpu: Gpu, tuning: Tuning): Profile {
  return (tuning.tiles ?? (gpu.software ? 'software' : 'hardware')) === 'software' ? SOFTWARE : HARDWARE;
}
