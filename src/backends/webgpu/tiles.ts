/** The sizes of a pass. They come from the shape and the kind of adapter alone, so timing never changes a sum. */

import { DISTANCES, RULES } from '../../engine/parts.js';
import type { Recipe } from '../../engine/passes.js';
import type { SessionRequest } from '../../engine/session.js';
import { FLOAT_BYTES, prototypeFloats, type Shape, sumFloats } from '../layout.js';
import type { Gpu } from './gpu.js';
import { BINDING_ALIGNMENT, evenPiece, MOST_GROUPS, MOST_TURNS, MOST_WORKGROUPS, requireBinding } from './limits.js';
import { type Blocking, type Profile, profileOf } from './profiles.js';
import {
  type Form,
  isByLabel,
  type MomentTile,
  momentTile,
  ownMoments,
  powerOfTwoFrom,
  sweepForm,
} from './sweep-form.js';

/** The rule's constants, in front of the prototypes. */
export const HEADER_VECTORS = 2;
/** The most rows that one invocation adds up in plain f32. */
const LONGEST_RUN = 512;
/** The most bytes in a uniform buffer. Dawn reports gigabytes on Metal and Vulkan, but Tint refuses such an array. */
const LARGEST_UNIFORM = 2 ** 16;
/** The most vectors of sums that several invocations share. More than this fill a device by themselves. */
const MOST_STRANDED_SUMS = 2 ** 14;
/** The most of a row's clusters that an invocation reads from the plane, where a row has strands. */
const LONGEST_STRAND = 64;
/** How often a product reads the features at most: once, and twice more to mend what has cancelled. */
const PRODUCT_READINGS = 3;

/** An assignment goes by the most that it gives. */
export type PassName = 'sweep' | 'pairwise' | 'labels' | 'memberships' | 'typicalities';

/** The planes of results that each pass leaves. */
const KEPT_PLANES: Record<PassName, number> = { sweep: 0, pairwise: 0, labels: 0, memberships: 1, typicalities: 2 };

/** Among how many workgroups a slab is shared: its rows for the moments and for the tallies, and its clusters. */
export interface Sharing {
  groups: number;
  tallyGroups: number;
  parts: number;
}

export interface Tiles extends Blocking, MomentTile, Pick<Profile, 'sparesRegisters' | 'totalStrands'> {
  form: Form;
  /** Whether Euclidean distances come from products, and not from differences. */
  byProducts: boolean;
  /** Whether the kernel that takes the distances pools them too. */
  poolsTiles: boolean;
  /** The quads of clusters whose distances, and whose tallies, an invocation keeps. */
  distanceQuads: number;
  weightQuads: number;
  /** The invocations that share the clusters of one row. */
  strands: number;
  /** Whether the prototypes fit a uniform buffer, whose loads are broadcast. */
  uniform: boolean;
  /** Whether a workgroup adds up its sums with subgroup operations. */
  subgroups: boolean;
  /** The planes of rows × clusters between the kernels, and the vectors of a row's pool there. */
  planes: number;
  poolVectors: number;
  /** The planes that hold results in the end. */
  keptPlanes: number;
  /** The most blocks in a slab, and the number that it must be a multiple of for its binding to be aligned. */
  slabBlocks: number;
  alignedBlocks: number;
  share(blocks: number): Sharing;
}

export function prototypeBytes(shape: Shape): number {
  return (4 * HEADER_VECTORS + prototypeFloats(shape) + 4 * shape.quads) * FLOAT_BYTES;
}

/** What a pass does for each row, in terms of a distance or of a sum. */
export function rowWork({ terms, moments, clusters }: Shape): number {
  return Math.max(terms, moments) * clusters;
}

/** What the kernels of a pass leave to each other. */
function between(pass: PassName, form: Form, shape: Shape, recipe: Recipe): Pick<Tiles, 'planes' | 'poolVectors'> {
  const { pool } = RULES[recipe.rule.name];
  if (pass === 'pairwise') return { planes: 0, poolVectors: 1 };
  if (form === 'fused' || form === 'staged') return { planes: 0, poolVectors: 0 };
  const isPooledOnly = isByLabel(recipe) && !shape.fromProduct;
  return {
    planes: Math.max(KEPT_PLANES[pass], isPooledOnly ? 0 : 1),
    poolVectors: form === 'tiled' || isPooledOnly ? pool : 0,
  };
}

/** `shardBlocks` are the blocks of rows in one buffer. */
export function chooseTiles(
  gpu: Gpu,
  shape: Shape,
  pass: PassName,
  recipe: Recipe,
  shardBlocks: number,
  request: Pick<SessionRequest, 'budget' | 'tuning'>,
): Tiles {
  const profile = profileOf(gpu, request.tuning);
  const { lanes, blockRows, lineBytes, workgroups, fewestWorkgroups, productsFrom } = profile;
  const { features, clusters, quads, tallies, moments } = shape;
  const workBlocks = (request.tuning.pieceWork ?? profile.slabWork) / (blockRows * rowWork(shape));
  /** The fewest blocks in a slab, when a shard is cut into slabs of at most so many. */
  const fewestOf = (most: number): number =>
    Math.floor(shardBlocks / Math.ceil(shardBlocks / Math.max(1, Math.floor(most))));
  const form = pass === 'sweep' ? sweepForm(shape, recipe, profile, fewestOf(workBlocks)) : 'tiled';
  const tile = momentTile(form, shape, recipe, profile);
  const { planes, poolVectors } = between(pass, form, shape, recipe);
  // Labels and memberships always come from differences, as they do on `simd`.
  const isPlainSweep = pass === 'sweep' && recipe.distance === 'euclidean' && !shape.fromProduct && form !== 'fused';
  const byProducts = isPlainSweep && features >= productsFrom.features && clusters >= productsFrom.clusters;

  // An assignment has two more values for each row.
  const blockBytes = (planes * 4 * quads + poolVectors + (pass === 'sweep' ? 0 : 2)) * lineBytes;
  const sumBytes = sumFloats(shape) * FLOAT_BYTES;
  requireBinding(gpu, Math.max(prototypeBytes(shape), 2 * sumBytes), 'The prototypes and their sums');
  const aligned = Math.ceil(BINDING_ALIGNMENT / lineBytes);
  requireBinding(gpu, aligned * blockBytes, `The distances of ${aligned * blockRows} rows`);
  const budget = Math.min(profile.tileBytes, request.budget.tile, gpu.bindingBytes);
  const mostGroups = Math.max(1, Math.min(MOST_GROUPS, Math.floor(budget / sumBytes)));
  const turns = shape.terms * (byProducts ? PRODUCT_READINGS : 1);
  const runRows = form === 'staged' ? blockRows / tile.rowStrands : 4;
  const longestRun = Math.max(1, Math.floor(Math.min(LONGEST_RUN / runRows, MOST_TURNS / turns)));
  const mostBlocks = Math.min(budget / blockBytes, workBlocks, mostGroups * longestRun, MOST_WORKGROUPS);
  const slabBlocks = aligned * Math.max(1, Math.floor(mostBlocks / aligned));

  // With few blocks in a slab, each workgroup takes fewer clusters.
  const sharing = Math.ceil(fewestWorkgroups / Math.max(1, fewestOf(slabBlocks) - 1));
  const quadsUpTo = (most: number): number =>
    evenPiece(quads, Math.max(1, Math.floor(Math.min(most, quads / sharing))));
  const mostQuads = profile.distanceQuads / (profile.sparesRegisters ? DISTANCES[recipe.distance].sums : 1);
  const distanceQuads = form === 'tiled' ? quadsUpTo(shape.shell ? 1 : mostQuads) : quads;
  const weightQuads = form === 'tiled' ? quadsUpTo(8 / tallies) : quads;
  const distanceTiles = Math.ceil(quads / distanceQuads);
  const momentTiles =
    Math.ceil(quads / (tile.side * tile.momentQuads)) * Math.ceil(ownMoments(shape) / (tile.side * tile.momentColumns));

  /** Among how many groups to share so many blocks, if each group has some workgroups. */
  function groupsOf(count: number, perGroup: number, shortestRun: number, most: number): number {
    const useful = Math.min(workgroups / perGroup, count / shortestRun);
    const needed = Math.min(fewestWorkgroups / perGroup, count);
    return Math.min(most, Math.ceil(Math.max(useful, needed, count / longestRun)));
  }

  const uniformBytes = Math.min(gpu.device.limits.maxUniformBufferBindingSize, LARGEST_UNIFORM);
  // A uniform buffer would serve one by one the lanes that read their own category, or mend their own distance.
  const readsByLane = byProducts || DISTANCES[recipe.distance].work === 'look-ups';
  return {
    lanes,
    blockRows,
    lineBytes,
    form,
    ...tile,
    byProducts,
    poolsTiles: poolVectors > 0 && RULES[recipe.rule.name].poolsInParts && !shape.fromProduct,
    sparesRegisters: profile.sparesRegisters,
    distanceQuads,
    weightQuads,
    strands: Math.min(
      profile.mostStrands,
      powerOfTwoFrom(Math.min(clusters, Math.max(sharing, clusters / LONGEST_STRAND))),
    ),
    totalStrands: sumFloats(shape) / 4 <= MOST_STRANDED_SUMS ? profile.totalStrands : 1,
    uniform: !readsByLane && prototypeBytes(shape) <= uniformBytes,
    subgroups: gpu.device.features.has('subgroups'),
    planes,
    keptPlanes: KEPT_PLANES[pass],
    poolVectors,
    slabBlocks,
    alignedBlocks: aligned,
    share(count: number): Sharing {
      const isOneKernel = form === 'fused' || form === 'staged';
      // A square has no reduction to repay.
      const shortestRun = tile.side > 1 && !isOneKernel ? 1 : profile.shortestRun;
      const groups = groupsOf(count, isOneKernel ? 1 : momentTiles, shortestRun, mostGroups);
      const mostTallyGroups = Math.min(MOST_GROUPS, Math.floor((mostGroups * (tallies + moments)) / tallies));
      const tallyGroups = groupsOf(count, Math.ceil(quads / weightQuads), profile.shortestRun, mostTallyGroups);
      const wanted = Math.min(workgroups, budget / (poolVectors * lineBytes)) / count;
      const tilesInPart = Math.max(1, Math.floor(Math.min(distanceTiles / wanted, MOST_TURNS / turns)));
      return { groups, tallyGroups: isOneKernel ? groups : tallyGroups, parts: Math.ceil(distanceTiles / tilesInPart) };
    },
  };
}
