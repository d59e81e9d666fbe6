/** Every size that depends on the adapter is chosen here, and from the shape alone: timing never changes a sum. */
import type { SumsName } from '../../engine/parts.js';
import { DISTANCES, RULES, SUMS } from '../../engine/parts.js';
import { constantsOf, type Recipe, type Rule } from '../../engine/passes.js';
import type { SessionRequest, Tuning } from '../../engine/session.js';
import { DeviceError } from '../../errors.js';
import { pairWork } from '../kernel-layout.js';
import { FLOAT_BYTES, prototypeFloats, type Shape, sumFloats } from '../layout.js';
import type { Gpu } from './gpu.js';

/** The largest alignment that a device may ask of a binding's offset. */
export const BINDING_ALIGNMENT = 256;
/** The rule's constants, in front of the prototypes. */
export const HEADER_VECTORS = 2;
/** The most blocks that one invocation adds up in plain f32. */
const LONGEST_RUN = 128;
/** The most turns of an invocation's loops, all together. llvmpipe silently ends them after 65,535. */
export const MOST_TURNS = 2 ** 15;
const MOST_GROUPS = 512;
/** The most bytes in a uniform buffer. Dawn reports gigabytes on Metal and Vulkan, but Tint refuses such an array. */
const LARGEST_UNIFORM = 2 ** 16;
/** The most workgroups along one dimension, as every device allows. */
const MOST_WORKGROUPS = 2 ** 16 - 1;
/** The most vectors of sums that several invocations share. More than this fill a device by themselves. */
const MOST_STRANDED_SUMS = 2 ** 14;

/** Rows are stored and worked on in blocks. Each invocation of a workgroup takes four rows of a block. */
interface Blocking {
  lanes: number;
  blockRows: number;
  /** The bytes of a line: one value for each row of a block. */
  lineBytes: number;
}

function blocking(lanes: number): Blocking {
  return { lanes, blockRows: 4 * lanes, lineBytes: 4 * lanes * FLOAT_BYTES };
}

export interface Profile extends Blocking {
  /** The most floats that an invocation keeps in private variables. */
  registers: number;
  distanceQuads: number;
  momentQuads: number;
  momentColumns: number;
  /** The side of the square of invocations that shares the moments' operands in workgroup memory, or 1. */
  side: number;
  /** Invocations that share the adding up of one total. */
  strands: number;
  /** The number of workgroups that fills the device, and the fewest that a heavy dispatch may have. */
  workgroups: number;
  fewestWorkgroups: number;
  /** The fewest blocks that repay a workgroup's reduction. */
  shortestRun: number;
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
  registers: 128,
  distanceQuads: 4,
  momentQuads: 2,
  momentColumns: 8,
  side: 8,
  strands: 16,
  workgroups: 1024,
  fewestWorkgroups: 256,
  shortestRun: 4,
  tileBytes: 2 ** 27,
  windowBytes: 2 ** 26,
  slabWork: 2 ** 31,
  workPerMs: 2 ** 24,
};

/**
 * A software adapter runs eight invocations at a time to their end, so only a workgroup of eight reads memory in order.
 * Its compiler takes seconds, and hundreds of megabytes, for kernels with many more private variables than this.
 */
const SOFTWARE: Profile = {
  ...blocking(8),
  registers: 256,
  distanceQuads: 8,
  momentQuads: 4,
  momentColumns: 8,
  side: 1,
  strands: 1,
  workgroups: 16,
  fewestWorkgroups: 1,
  shortestRun: 32,
  tileBytes: 2 ** 22,
  windowBytes: 2 ** 23,
  slabWork: 2 ** 28,
  workPerMs: 2 ** 19,
};

export function profileOf(gpu: Gpu, tuning: Tuning): Profile {
  return (tuning.tiles ?? (gpu.software ? 'software' : 'hardware')) === 'software' ? SOFTWARE : HARDWARE;
}

export interface Tiles
  extends Blocking,
    Pick<Profile, 'distanceQuads' | 'momentQuads' | 'momentColumns' | 'side' | 'strands'> {
  /** What stays in registers: everything; all but the moments; or only a tile of each kernel's results. */
  form: 'fused' | 'split' | 'tiled';
  /** Whether the prototypes fit a uniform buffer, whose loads are broadcast. */
  uniform: boolean;
  /** Whether a workgroup adds up its sums with subgroup operations. */
  subgroups: boolean;
  /** Planes of the tile between kernels. */
  planes: number;
  /** The most blocks in a slab, and the number that it must be a multiple of for its binding to be aligned. */
  slabBlocks: number;
  alignedBlocks: number;
  /** Among how many workgroups to share the rows of a slab. */
  groups(blocks: number): number;
}

/** The largest piece that cuts `total` into as few and as even pieces as `most` allows. */
export function evenPiece(total: number, most: number): number {
  return Math.ceil(total / Math.ceil(total / most));
}

export function prototypeBytes(shape: Shape): number {
  return (4 * HEADER_VECTORS + prototypeFloats(shape)) * FLOAT_BYTES;
}

export function requireBinding(gpu: Gpu, bytes: number, what: string): void {
  if (bytes <= gpu.bindingBytes) return;
  const fault = `${what} take ${bytes} bytes, but this device binds at most ${gpu.bindingBytes}.`;
  throw new DeviceError('over-limit', fault, "Ask it for higher limits, or use the 'simd' back end.");
}

/** Whether a rule holds a value for each cluster while it still needs the distances. */
function holdsValues(rule: Rule): boolean {
  const when = RULES[rule.name].holdsValues;
  return when === 'always' || (when === 'unless-m-is-2' && constantsOf(rule).m !== 2);
}

/** The rows × features × clusters from which a sweep's arithmetic outweighs the dispatch of more kernels. */
const HEAVY_WORK = 2 ** 26;

function sweepForm(shape: Shape, rule: Rule, { registers, blockRows, fewestWorkgroups }: Profile): Tiles['form'] {
  const { rows, features, clusters, quads, tallies, moments } = shape;
  // Only a tiled sweep shares a block of rows among workgroups.
  if (rows / blockRows < fewestWorkgroups && rows * features * clusters >= HEAVY_WORK) return 'tiled';
  // For each cluster: a distance or a weight for each of four rows, what the rule holds of them, and the tallies.
  const weighing = 4 * quads * ((holdsValues(rule) ? 8 : 4) + tallies);
  if (weighing + 4 * features + 4 * quads * moments <= registers) return 'fused';
  return weighing <= registers ? 'split' : 'tiled';
}

function momentTile(
  { quads, moments }: Shape,
  sums: SumsName,
  profile: Profile,
): Pick<Tiles, 'side' | 'momentQuads' | 'momentColumns'> {
  if (SUMS[sums].work === 'whole') return { side: 1, momentQuads: 1, momentColumns: moments };
  const fillsSquare = SUMS[sums].work === 'product' && quads >= 0.75 * profile.side && moments >= 3 * profile.side;
  const side = fillsSquare ? profile.side : 1;
  return {
    side,
    momentQuads: evenPiece(Math.ceil(quads / side), profile.momentQuads),
    momentColumns: evenPiece(Math.ceil(moments / side), profile.momentColumns),
  };
}

export function chooseTiles(
  gpu: Gpu,
  shape: Shape,
  pass: 'sweep' | 'assign',
  { distance, rule, sums }: Recipe,
  request: Pick<SessionRequest, 'budget' | 'tuning'>,
): Tiles {
  const { tuning } = request;
  const profile = profileOf(gpu, tuning);
  const { lanes, blockRows, lineBytes, fewestWorkgroups } = profile;
  const { clusters, quads, moments } = shape;
  const form = pass === 'sweep' && !shape.shell && !shape.fromProduct ? sweepForm(shape, rule, profile) : 'tiled';
  const { side, momentQuads, momentColumns } = momentTile(shape, sums, profile);
  const planes = { fused: 0, split: 1, tiled: pass === 'sweep' ? shape.tallies : 2 }[form];
  const blockBytes = planes * 4 * quads * lineBytes;
  const sumBytes = sumFloats(shape) * FLOAT_BYTES;
  requireBinding(gpu, Math.max(prototypeBytes(shape), 2 * sumBytes), 'The prototypes and their sums');
  const aligned = Math.ceil(BINDING_ALIGNMENT / lineBytes);
  requireBinding(gpu, aligned * blockBytes, `The distances of ${aligned * blockRows} rows`);

  const uniformBytes = Math.min(gpu.device.limits.maxUniformBufferBindingSize, LARGEST_UNIFORM);
  // An assignment's tile is read back in one buffer with the labels, which take up to a quarter as much.
  const budget = Math.min(profile.tileBytes, request.budget.tile, 0.8 * gpu.bindingBytes);
  const mostGroups = Math.max(1, Math.min(MOST_GROUPS, Math.floor(budget / sumBytes)));
  const longestRun = Math.min(LONGEST_RUN, Math.floor(MOST_TURNS / shape.terms));
  const slabWork = tuning.pieceWork ?? profile.slabWork;
  const blocks = Math.min(
    budget / blockBytes,
    slabWork / (blockRows * Math.max(shape.fields, shape.terms) * clusters),
    mostGroups * longestRun,
    MOST_WORKGROUPS,
  );
  const perGroup =
    form !== 'tiled' ? 1 : Math.ceil(quads / (side * momentQuads)) * Math.ceil(moments / (side * momentColumns));
  // A square has no reduction to repay.
  const shortestRun = side > 1 ? 1 : profile.shortestRun;
  const slabBlocks = aligned * Math.max(1, Math.floor(blocks / aligned));
  // With few blocks in a slab, each workgroup takes the distances of fewer clusters. A slab may be half of the most.
  const sharing = Math.ceil(fewestWorkgroups / Math.ceil(Math.min(slabBlocks, shape.rows / blockRows) / 2));
  const mostQuads = shape.shell ? 1 : Math.max(1, Math.min(profile.distanceQuads, Math.floor(quads / sharing)));
  return {
    lanes,
    blockRows,
    lineBytes,
    form,
    // Among categories each lane reads the entry of its own slot, and a uniform buffer would serve them one by one.
    uniform: DISTANCES[distance].work !== 'look-ups' && prototypeBytes(shape) <= uniformBytes,
    distanceQuads: form === 'tiled' ? evenPiece(quads, mostQuads) : quads,
    momentQuads,
    momentColumns,
    side,
    strands: sumFloats(shape) / 4 <= MOST_STRANDED_SUMS ? profile.strands : 1,
    subgroups: gpu.device.features.has('subgroups'),
    planes,
    slabBlocks,
    alignedBlocks: aligned,
    groups(count: number): number {
      const useful = Math.min(profile.workgroups / perGroup, count / shortestRun);
      const needed = Math.min(fewestWorkgroups / perGroup, count);
      return Math.min(mostGroups, Math.ceil(Math.max(useful, needed, count / longestRun)));
    },
  };
}

export interface ProductTiles extends Blocking {
  /** The most features of a row that stay in registers, beside the sums of `keptColumns` columns. */
  heldFeatures: number;
  keptColumns: number;
  /** Quads of targets in the f32 run of one invocation, and in one dispatch. */
  runQuads: number;
  pieceQuads: number;
  slabBlocks: number;
}

/** The sizes of a kernel product. `width` is the most values of a row in one buffer. */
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
  const runQuads = atLeastOne(LONGEST_RUN / 4, MOST_TURNS / (features + 2), gpu.bindingBytes / quadBytes);
  // In blocks × runs.
  const room = Math.min(
    Math.min(profile.tileBytes, budget.tile, gpu.bindingBytes) / (columns * lineBytes),
    (tuning.pieceWork ?? profile.slabWork) / (blockRows * 4 * runQuads * pairWork(features, columns)),
  );
  const slabBlocks = atLeastOne(
    room,
    Math.ceil(rows / blockRows),
    Math.min(gpu.bindingBytes, HARDWARE.tileBytes) / (width * lineBytes),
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
