/** The kernels of the pass `searchLists`, with their buffers, and how each cuts a batch of rows into dispatches. */

import { MISSING } from '../../../data/frame.js';
import { NO_DISTANCE, type Prototypes } from '../../../engine/passes.js';
import { headsOf, type ListRecipe, pricesOf } from '../../../engine/short-lists.js';
import { columnsOf, FLOAT_BYTES, type RowSizes, slot } from '../../layout.js';
import type { Constants } from '../compose.js';
import { type Buffers, COPY_DST, COPY_SRC, type Gpu, STORAGE } from '../gpu.js';
import { evenPiece, MOST_TURNS, MOST_WORKGROUPS, requireBinding } from '../limits.js';
import type { Profile } from '../profiles.js';
import type { Dispatch, Range } from '../queue.js';
import { ruleKernel } from './rule.js';

/** The quads of targets that a row is compared with at once. */
const TILE_QUADS = 4;
const MOST_BATCH_ROWS = 2 ** 16;
const WORD_ROWS = 32;

export interface ListPlan {
  gpu: Gpu;
  profile: Profile;
  sizes: RowSizes;
  recipe: ListRecipe;
  prototypes: Prototypes;
}

/** One dispatch. `part` is the end of `Step` in shaders/parts/lists.wgsl. */
interface Step {
  part: [first: number, count: number, probe: number];
  workgroups: Dispatch['workgroups'];
  work: number;
}

export interface Stage {
  files: string[];
  constants: Constants;
  /** The buffers after the rows, in the order of their bindings. */
  lists: Lists;
  reads: GPUBuffer[];
  writes: GPUBuffer[];
  steps(rows: number): Step[];
}

interface Lists {
  distances: GPUBuffer;
  numbers: GPUBuffer;
}

/** Cuts so many items into runs of at most `most`, as pairs of a first one and a count. */
function runs(items: number, most: number): [first: number, count: number][] {
  const size = evenPiece(items, Math.max(1, Math.floor(most)));
  return Array.from({ length: Math.ceil(items / size) }, (_, at) => [at * size, Math.min(size, items - at * size)]);
}

export class ListStages {
  readonly batchRows: number;
  readonly lists: Lists;
  /** The memberships and then the weights, and the planes of each row's own results. */
  readonly shares: GPUBuffer;
  readonly results: GPUBuffer;
  private readonly constants: Constants;

  constructor(
    private readonly plan: ListPlan,
    private readonly buffers: Buffers,
  ) {
    const { gpu, profile, sizes, recipe, prototypes } = plan;
    const { length, probing } = recipe.shortList;
    const rowBytes = Math.max(2 * FLOAT_BYTES * Math.max(length, probing?.probes ?? 0), prototypes.clusters / 8);
    const room = Math.min(MOST_BATCH_ROWS, Math.min(profile.tileBytes, gpu.bindingBytes) / rowBytes);
    this.batchRows = WORD_ROWS * Math.max(1, Math.floor(room / WORD_ROWS));
    this.lists = this.emptyLists(length);
    this.shares = this.storage(2 * this.batchRows * length);
    this.results = this.storage(4 * this.batchRows);
    this.constants = {
      LANES: profile.lanes,
      FEATURES: sizes.features,
      COLUMNS: columnsOf(sizes),
      BATCH_ROWS: this.batchRows,
      LENGTH: length,
      NO_DISTANCE,
      MISSING: `${MISSING}.0`,
      HAS_GAPS: recipe.distance === 'partial',
      IS_KL: recipe.distance === 'kl',
      IS_PRICED: recipe.shortList.isPriced === true,
    };
  }

  /** The stages that fill the lists and apply the rule to them. */
  labelling(): Stage[] {
    const { recipe, prototypes } = this.plan;
    const { length, probing } = recipe.shortList;
    if (!probing) return [this.search(prototypes.centers, [0, prototypes.clusters], this.lists, length), this.rule()];
    const { starts, probes } = probing;
    const heads = headsOf(prototypes, starts);
    const groups = this.emptyLists(probes);
    return [
      this.search(heads.values, [0, heads.rows], groups, probes),
      this.search(prototypes.centers, starts, this.lists, length, { groups: groups.numbers, probes }),
      this.rule(),
    ];
  }

  /** The stages that follow those of `labelling` in a sweep, and where they add to. */
  summing(): { stages: Stage[]; sums: Range } {
    const { lists, shares, results } = this;
    const { gpu, profile, sizes, recipe, prototypes } = this.plan;
    const { clusters } = prototypes;
    const { nearest } = recipe.shortList;
    const vectors = Math.ceil(sizes.features / 4);
    const width = 4 * (1 + vectors);
    requireBinding(gpu, FLOAT_BYTES * clusters * width, 'The sums of the clusters');
    const sums = recipe.distance === 'partial' ? this.sumsWithCenters(width) : this.storage(clusters * width);
    const members = this.storage((clusters * this.batchRows) / WORD_ROWS);
    const flip: Stage = {
      files: ['lists/members'],
      constants: { ...this.constants, SEEN: nearest },
      lists,
      reads: [],
      writes: [members],
      steps: (rows) => [{ part: [0, 0, 0], workgroups: [Math.ceil(rows / profile.lanes)], work: rows * nearest }],
    };
    const layer = evenPiece(clusters, MOST_WORKGROUPS);
    const add: Stage = {
      files: ['lists/sums'],
      constants: { ...this.constants, SEEN: nearest, ALL_CLUSTERS: clusters },
      lists,
      reads: [members, shares, results],
      writes: [sums],
      steps: (rows) =>
        runs(Math.ceil(rows / WORD_ROWS), MOST_TURNS / (WORD_ROWS * (2 + nearest))).map(([first, words]) => ({
          part: [first, words, 0],
          workgroups: [Math.ceil(vectors / profile.lanes), layer, Math.ceil(clusters / layer)],
          work: words * (WORD_ROWS * nearest + clusters) * sizes.features,
        })),
    };
    return { stages: [flip, add, flip], sums: [sums, FLOAT_BYTES * clusters * width] };
  }

  /** Empty sums, and after them the centers that stand in for missing values. */
  private sumsWithCenters(width: number): GPUBuffer {
    const { clusters, centers } = this.plan.prototypes;
    const { features } = this.plan.sizes;
    const values = new Float32Array(2 * clusters * width);
    for (let i = 0; i < clusters; i++)
      values.set(centers.subarray(i * features, (i + 1) * features), (clusters + i) * width + 4);
    return this.buffers.holding(values, STORAGE | COPY_SRC | COPY_DST);
  }

  /** The search among some points, which `starts` cuts into groups. Without `probed` there is one group. */
  private search(
    points: Float64Array,
    starts: readonly number[],
    lists: Lists,
    length: number,
    probed?: { groups: GPUBuffer; probes: number },
  ): Stage {
    const { gpu, profile, sizes, recipe, prototypes } = this.plan;
    const { features } = sizes;
    const count = points.length / features;
    const prices = pricesOf(recipe, prototypes);
    const room = Math.ceil(count / 4) + TILE_QUADS;
    const packed = new Float32Array(4 * room * (features + (prices ? 1 : 0)));
    if (prices) packed.set(prices, 4 * room * features);
    requireBinding(gpu, packed.byteLength, 'The centers');
    for (let i = 0; i < count; i++)
      for (let j = 0; j < features; j++) packed[slot(i, j, features)] = points[i * features + j];
    const bounds = this.buffers.holding(Uint32Array.from(starts), STORAGE);
    const quads = starts.reduce(
      (most, end, at) => Math.max(most, Math.ceil(end / 4) - Math.floor((starts[at - 1] ?? 0) / 4)),
      0,
    );
    const tileWork = 4 * TILE_QUADS * features;
    const mostTiles = MOST_TURNS / (features + 4 * TILE_QUADS * (3 + length));
    return {
      files: ['lists/search'],
      constants: {
        ...this.constants,
        LENGTH: length,
        PROBES: probed?.probes ?? 0,
        TILE_QUADS,
        PRICES: prices ? room * features : 0,
      },
      lists,
      reads: [this.buffers.holding(packed, STORAGE), bounds, probed?.groups ?? bounds],
      writes: [],
      steps: (rows) =>
        [...Array(probed?.probes ?? 1).keys()].flatMap((probe) =>
          runs(Math.ceil(quads / TILE_QUADS), Math.min(mostTiles, profile.slabWork / (rows * tileWork))).map(
            ([first, tiles]): Step => ({
              part: [first, tiles, probe],
              workgroups: [Math.ceil(rows / profile.lanes)],
              work: rows * tiles * tileWork,
            }),
          ),
        ),
    };
  }

  private rule(): Stage {
    const { profile, recipe, prototypes } = this.plan;
    const { shortList } = recipe;
    const { files, constants, parameters } = ruleKernel(recipe, prototypes);
    return {
      files,
      constants: { ...this.constants, ...constants },
      lists: this.lists,
      reads: [this.buffers.holding(parameters, STORAGE)],
      writes: [this.shares, this.results],
      steps: (rows) => [
        {
          part: [0, shortList.nearest, 0],
          workgroups: [Math.ceil(rows / profile.blockRows)],
          work: 4 * rows * shortList.nearest,
        },
      ],
    };
  }

  private emptyLists(length: number): Lists {
    return { distances: this.storage(this.batchRows * length), numbers: this.storage(this.batchRows * length) };
  }

  private storage(values: number): GPUBuffer {
    return this.buffers.create(values * FLOAT_BYTES, STORAGE | COPY_SRC | COPY_DST);
  }
}
