/** Which kernels make up a sweep, and how they tile its moments. */

import { DISTANCES, RULES, SUMS } from '../../engine/parts.js';
import type { Recipe } from '../../engine/passes.js';
import type { Shape } from '../layout.js';
import { evenPiece } from './limits.js';
import type { Profile } from './profiles.js';

/**
 * Where a sweep's weights lie between the rule and the moments: in registers, in workgroup memory, or in a plane.
 * A tiled sweep has its distances there too.
 */
export type Form = 'fused' | 'staged' | 'split' | 'tiled';

export interface MomentTile {
  /** The quads of clusters and the columns whose sums an invocation keeps. */
  momentQuads: number;
  momentColumns: number;
  /** The side of the square of invocations that shares the operands in workgroup memory, or 1. */
  side: number;
  /** In a staged sweep, the invocations that have the same columns, and share the rows of a block. */
  rowStrands: number;
}

/** The rows × features × clusters from which a sweep's arithmetic outweighs the dispatch of more kernels. */
const HEAVY_WORK = 2 ** 26;
/** A staged sweep has room for so many tallies of quads in workgroup memory, and for so many columns in registers. */
const STAGED = { tallies: 8, columns: 4 };
/** The fewest invocations that read neighbouring rows: a cache line's worth. */
const FEWEST_ROW_STRANDS = 4;

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(least)));
}

/** Whether the hard rule's label stands for all of a row's weights. */
export function isByLabel({ rule }: Recipe): boolean {
  return rule.name === 'hard';
}

/** As few columns as leave enough invocations to read neighbouring rows. */
function stagedTile({ quads, moments }: Shape, { lanes }: Profile): MomentTile {
  const across = Math.min(lanes / FEWEST_ROW_STRANDS, powerOfTwoFrom(Math.max(2, moments)));
  return { momentQuads: quads, momentColumns: Math.ceil(moments / across), side: 1, rowStrands: lanes / across };
}

/** The floats that an invocation keeps for each cluster until it has weighed them all: four for each value. */
function heldFloats({ distance, rule }: Recipe, { sparesRegisters }: Profile): number {
  const { pool } = RULES[rule.name];
  // A pool with a second sum keeps the terms of the first.
  if (sparesRegisters) return 4 * Math.max(pool - 1, DISTANCES[distance].sums);
  const keepsPowers = pool > 0 && rule.name !== 'hard' && rule.m !== 2;
  return keepsPowers ? 8 : 4;
}

/** `blocks` are those of a slab. */
export function sweepForm(shape: Shape, recipe: Recipe, profile: Profile, blocks: number): Form {
  const { fewestWorkgroups, side } = profile;
  const { rows, features, clusters, quads, tallies, moments } = shape;
  if (shape.shell || shape.fromProduct) return 'tiled';
  // Only a tiled sweep shares a block of rows among workgroups.
  if (blocks < fewestWorkgroups && rows * features * clusters >= HEAVY_WORK) return 'tiled';
  const isProduct = SUMS[recipe.sums].work === 'product';
  const registers = isProduct ? profile.registers : profile.formulaRegisters;
  const held = 4 * quads * heldFloats(recipe, profile);
  // A rule's own tallies come from values that it keeps beside the distances and the weights.
  const tallied = 4 * quads * (profile.sparesRegisters ? 3 * tallies - 4 : tallies);
  if (held + tallied + 4 * features + 4 * quads * moments <= registers) return 'fused';
  const columns = stagedTile(shape, profile).momentColumns;
  const canStage = side > 1 && isProduct && quads * tallies <= STAGED.tallies && columns <= STAGED.columns;
  if (canStage && held + 4 * quads * columns <= registers) return 'staged';
  return held + tallied <= registers ? 'split' : 'tiled';
}

export function momentTile(form: Form, shape: Shape, recipe: Recipe, profile: Profile): MomentTile {
  const { quads } = shape;
  const { work } = SUMS[recipe.sums];
  const moments = ownMoments(shape);
  const tile = (side: number, mostQuads: number, vectors: number): MomentTile => {
    const momentQuads = evenPiece(Math.ceil(quads / side), mostQuads);
    const momentColumns = evenPiece(Math.ceil(moments / side), Math.floor(vectors / mostQuads));
    return { momentQuads, momentColumns, side, rowStrands: 1 };
  };
  const { side, momentQuads, momentVectors, formulaVectors, wholeVectors } = profile;
  if (form === 'staged') return stagedTile(shape, profile);
  if (work === 'whole') return tile(1, 1, wholeVectors);
  if (work === 'columns') return tile(1, momentQuads, formulaVectors);
  if (side === 1 || (quads >= 0.75 * side && moments >= 3 * side)) return tile(side, momentQuads, momentVectors);
  // One quad takes more columns. Those repay the making of weights from labels, and leave no half of a tile empty.
  const isFlat = (isByLabel(recipe) || quads % 2 === 1) && moments >= momentVectors;
  return tile(1, isFlat ? 1 : momentQuads, momentVectors);
}

/** The moments of the recipe's own sums. A sweep in a kernel's feature space has another kernel for the rest. */
export function ownMoments({ fromProduct, features, moments }: Shape): number {
  return fromProduct ? features : moments;
}
