/** The pass `search` of sparse rows: distances, lists, the rule and any sums, for one shard after another. */

import { NO_DISTANCE } from '../../../engine/passes.js';
import type { ListRecipe } from '../../../engine/short-lists.js';
import { KL_ROUNDING, NEAR_SHARE, type SparseOutputs } from '../../../engine/sparse.js';
import { FLOAT_BYTES } from '../../layout.js';
import { SHARD_ARRAYS, type SparseShard } from '../../sparse-layout.js';
import { type Buffers, COPY_SRC, STORAGE } from '../gpu.js';
import { MOST_TURNS, requireBinding } from '../limits.js';
import { readLists } from '../lists/read.js';
import { ruleKernel } from '../lists/rule.js';
import type { Launcher } from './launcher.js';
import type { Tables } from './tables.js';

export type LoadedShard = SparseShard & { buffer: GPUBuffer };

export interface SearchPlan {
  launcher: Launcher;
  tables: Tables;
  shards: readonly LoadedShard[];
  recipe: ListRecipe;
  scalars: readonly Float64Array[];
}

/** The rows of a run in shaders/sparse/tallies.wgsl, and its lines. */
const RUN_ROWS = 64;
const TALLIES = 3;

/** `buffers` get those that the pass needs. */
export async function search(plan: SearchPlan, into: SparseOutputs, buffers: Buffers): Promise<void> {
  const { launcher, tables, shards, recipe, scalars } = plan;
  const { clusters, width } = tables;
  const { length, nearest } = recipe.shortList;
  const isKl = recipe.distance === 'kl';
  const batchRows = shards.reduce((most, { rows }) => Math.max(most, rows), 0);
  const longestRow = shards.reduce((most, shard) => Math.max(most, shard.longestRow), 1);
  const quads = width / 4;
  const rule = ruleKernel(recipe, { clusters, scalars: [...scalars] });
  const sizes = { QUADS: quads, LENGTH: length, BATCH_ROWS: batchRows, IS_WHOLE: length === clusters };
  const ofDistances = {
    QUADS: quads,
    IS_KL: isKl,
    NEAR_SHARE: isKl ? KL_ROUNDING : NEAR_SHARE,
    // A row's cells are gone through twice.
    STRIDE: Math.ceil((2 * longestRow) / MOST_TURNS),
  };
  // The rule takes the weights for the one column of rows without features.
  const ofRule = { ...sizes, ...rule.constants, FEATURES: 0, COLUMNS: 1, NO_DISTANCE, IS_PRICED: false };
  const [measuring, listing, sharing, spreading, tallying, summing] = await Promise.all([
    launcher.kernel(['sparse/distances'], ofDistances, 'rrrw'),
    launcher.kernel(['sparse/lists'], sizes, 'rww'),
    launcher.kernel(rule.files, ofRule, 'rwwrww'),
    ...(into.tallies ? ['weights', 'tallies', 'moments'] : []).map((name) =>
      launcher.kernel([`sparse/${name}`], { ...sizes, RUN_ROWS }, name === 'tallies' ? 'rrrw' : 'rrw'),
    ),
  ]);
  const termWords = await tables.terms(isKl);
  const tallyValues = TALLIES * Math.ceil(batchRows / RUN_ROWS) * width;
  requireBinding(launcher.gpu, FLOAT_BYTES * batchRows * Math.max(width, 2 * length), 'The distances of a few rows');
  const { terms, parameters, plane, weights, distances, numbers, shares, results, tallies } =
    await launcher.gpu.checked(() => {
      const storage = (values: number): GPUBuffer => buffers.create(FLOAT_BYTES * values, STORAGE | COPY_SRC);
      return {
        terms: buffers.holding(termWords, STORAGE),
        parameters: buffers.holding(rule.parameters, STORAGE),
        plane: storage(batchRows * width),
        weights: storage(into.tallies ? batchRows * width : 1),
        distances: storage(batchRows * length),
        numbers: storage(batchRows * length),
        shares: storage(2 * batchRows * length),
        results: storage(4 * batchRows),
        tallies: storage(tallyValues),
      };
    });
  const offered = length === clusters ? clusters : Math.floor(MOST_TURNS / (length + 1));
  if (into.tallies) await tables.clearMoments();

  for (const { buffer, first, rows, columns, cells, offsets } of shards) {
    const stepOf = (items: number): number[] => [items, 0, 0, ...SHARD_ARRAYS.map((name) => offsets[name])];
    const overPlane = { step: stepOf(rows), invocations: rows * quads, work: rows * width };
    const table = isKl ? tables.logs : tables.centers;
    await launcher.launch(measuring, { ...overPlane, buffers: [buffer, table, terms, plane], work: cells * width });
    for (let cluster = 0; cluster < clusters; cluster += offered) {
      const count = Math.min(offered, clusters - cluster);
      const step = [rows, cluster, count];
      await launcher.launch(listing, {
        step,
        buffers: [plane, distances, numbers],
        invocations: rows,
        work: rows * count,
      });
    }
    await launcher.launch(sharing, {
      step: [offsets.weights, rows, 0, nearest],
      buffers: [buffer, distances, numbers, parameters, shares, results],
      invocations: Math.ceil(rows / 4),
      work: 4 * rows * nearest,
    });
    await readLists(launcher, { results, lists: { distances, numbers }, shares, batchRows }, first, rows, length, into);
    if (!into.tallies) continue;
    await launcher.launch(spreading, { ...overPlane, buffers: [numbers, shares, weights] });
    const runs = Math.ceil(rows / RUN_ROWS);
    await launcher.launch(tallying, {
      ...overPlane,
      buffers: [plane, weights, results, tallies],
      invocations: runs * quads,
    });
    await launcher.launch(summing, {
      step: stepOf(columns),
      buffers: [buffer, weights, tables.moments],
      invocations: columns * quads,
      work: cells * width,
    });
  }

  await launcher.read([[tallies, FLOAT_BYTES * tallyValues]], (bytes) => {
    const runs = new Float32Array(bytes);
    for (const [k, tally] of into.tallies?.entries() ?? [])
      for (let at = k * width; at < runs.length; at += TALLIES * width)
        for (let i = 0; i < clusters; i++) tally[i] += runs[at + i];
  });
}
