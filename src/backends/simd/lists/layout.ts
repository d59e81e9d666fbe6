/** The memory of a search for short lists in one bank: a batch's lists, each thread's own room, and the sums. */

import type { Dataset } from '../../../data/dataset.js';
import { type DistanceName, RULES } from '../../../engine/parts.js';
import { COST, constantsOf, type Prototypes } from '../../../engine/passes.js';
import { LIST_TALLIES, type ListRecipe, offsetsOf, placesOf, pricesOf } from '../../../engine/short-lists.js';
import { columnsOf, FLOAT_BYTES, packPrototypes, prototypeFloats, shapeOf } from '../../layout.js';
import { aligned } from '../memory.js';
import type { ListArena } from './arena.js';
import type { ListBatch } from './kernel.js';
import { type Plan, writePlan } from './plan.js';
import { PANEL, type Targets } from './targets.js';

/** The rows that are scored against all targets at a time, and the scores in a chunk, as kernels/lists has them. */
const STRIP_ROWS = 16;
const CHUNK = 32;
const ENTRY_BYTES = 8;
const FORMULAS: readonly DistanceName[] = ['euclidean', 'partial', 'kl'];

/** The work in a block of a search in all centers, and the bytes of a block's scores in a search in groups. */
const BLOCK_WORK = 2 ** 27;
const BLOCK_SCORE_BYTES = 2 ** 22;
const MOST_BLOCK_TILES = 32;
/** The blocks of each thread in a batch, as long as its rows take no more than so many bytes. */
const BATCH = { blocks: 8, bytes: 2 ** 24 };

export interface ListLayout {
  plan: Plan;
  batchRows: number;
  /** All of a batch but its rows. */
  batch: Omit<ListBatch, 'pass' | 'bank' | 'rows'>;
}

export interface ListRequest {
  dataset: Dataset;
  recipe: ListRecipe;
  prototypes: Prototypes;
  threads: number;
  hasSums: boolean;
}

/** The f64 of one cluster's sums. */
export function sumLength({ kernels }: ListArena, features: number): number {
  return LIST_TALLIES + kernels.pointBytes(features) / FLOAT_BYTES;
}

export function layOut(arena: ListArena, request: ListRequest, centers: number, targets: Targets): ListLayout {
  const { dataset, recipe, prototypes, threads, hasSums } = request;
  const { features } = dataset;
  const { kernels } = arena;
  const tileRows = kernels.TILE_ROWS.value;
  const { length, nearest } = recipe.shortList;
  const { probes = 0, groups = 0, codedFeatures = features } = targets;
  const scoreBytes = FLOAT_BYTES * CHUNK * Math.ceil(targets.scores / CHUNK);
  const wanted = probes > 0 ? BLOCK_SCORE_BYTES / scoreBytes : BLOCK_WORK / (targets.scores * codedFeatures);
  const rowBytes = kernels.pointBytes(features) + 4 * FLOAT_BYTES * (length + 1);
  const tiles = Math.min(wanted, BATCH.bytes / (threads * rowBytes), dataset.rows / threads) / tileRows;
  const blockRows = tileRows * Math.max(1, Math.min(MOST_BLOCK_TILES, Math.floor(tiles)));
  const batchRows =
    threads *
    blockRows *
    Math.max(1, Math.min(BATCH.blocks, Math.floor(BATCH.bytes / (threads * blockRows * rowBytes))));

  let ownBytes = 0;
  const own = (bytes: number): number => {
    ownBytes += aligned(bytes);
    return ownBytes - aligned(bytes);
  };
  const forRows = (width: number = 1): number => arena.take(FLOAT_BYTES * batchRows * width);
  const offsets = offsetsOf(prototypes);
  const prices = pricesOf(recipe, prototypes);
  const sums = hasSums ? prototypes.clusters * sumLength(arena, features) : 0;
  const plan = {
    ...targets,
    features,
    columns: columnsOf(dataset),
    length,
    nearest,
    centers,
    centerCount: prototypes.clusters,
    prices: prices ? arena.points(prices, prices.length) : 0,
    formula: FORMULAS.indexOf(recipe.distance),
    offsets: offsets ? arena.points(offsets, offsets.length) : 0,
    hasCosts: Number(RULES[recipe.rule.name].tallies > COST),
    scoreBytes,
    points: arena.take(batchRows * kernels.pointBytes(features)),
    labels: forRows(),
    totals: forRows(),
    rowWeights: forRows(),
    costs: forRows(),
    clusters: forRows(length),
    distances: forRows(length),
    memberships: forRows(length),
    weights: forRows(length),
    sums: arena.take(Float64Array.BYTES_PER_ELEMENT * sums),
    codesAt: own(blockRows * kernels.codedBytes(features)),
    reducedAt: own(STRIP_ROWS * kernels.codedBytes(codedFeatures)),
    entriesAt: own(ENTRY_BYTES * (STRIP_ROWS + blockRows * probes + 3 * groups)),
    scoresAt: own((probes > 0 ? blockRows : STRIP_ROWS) * scoreBytes),
    // A vector for each chunk, and as many for the classes.
    summaryAt: own(scoreBytes / 4),
    probedAt: own(2 * FLOAT_BYTES * blockRows * probes),
    cursorsAt: own(4 * groups),
    rowPanelsAt: own(scoreBytes / PANEL),
  } as Plan;
  if (prices) kernels.pricePanels(plan.panels, codedFeatures, plan.prices, prices.length);
  arena.view<Float64Array>(Float64Array, plan.sums, sums).fill(0);

  const shape = shapeOf({ rows: 0, features: 1, weighted: false, categories: 0 }, recipe, nearest);
  const scratchBytes = kernels.scratchBytes(shape.quads, shape.tallies, shape.features);
  const addresses = {
    rows: 0,
    plan: writePlan(arena, plan),
    prototypes: arena.take(FLOAT_BYTES * prototypeFloats(shape)),
    scratch: arena.take(threads * scratchBytes),
    own: arena.take(threads * ownBytes),
  };
  const places = arena.view<Float32Array>(Float32Array, addresses.prototypes, prototypeFloats(shape));
  packPrototypes(placesOf(recipe, prototypes), shape, places);
  return {
    plan,
    batchRows,
    batch: {
      rule: recipe.rule.name,
      constants: constantsOf(recipe.rule),
      shape,
      blockSize: blockRows,
      rowBytes: FLOAT_BYTES * plan.columns,
      scratchBytes,
      ownBytes,
      addresses,
    },
  };
}
