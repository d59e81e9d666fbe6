/**
 * The starts of a fit with many clusters. A sample is cut into groups, the centers are shared among those by their
 * scatter, and some sweeps then compare each row with the centers of its nearest few groups alone.
 */

import { DistinctRows } from '../../../data/distinct.js';
import type { Sample } from '../../../data/points.js';
import { pickSample } from '../../../data/subsets.js';
import { objectiveOf, PAIRWISE, type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import type { ChosenSession } from '../../../engine/session.js';
import type { Points } from '../../../math/arrays.js';
import { createRandom, type Random, shuffled } from '../../../math/random.js';
import { restorePrototypes, storePrototypes } from '../../../model/stored.js';
import { forFewRows, withRows } from '../../../rows/host-passes.js';
import { drawUniform } from '../../../rows/sample.js';
import type { FitContext } from '../../context.js';
import { SearchingSeeder } from '../seeding/searching-seeder.js';
import { Seeder } from '../seeding/seeder.js';
import { type FarWeight, measureFarWeight } from './far-weight.js';
import { settleCenters } from './settle.js';
import { regrouped, type Tree } from './splits.js';

/** The groups, over the root of the clusters. */
const GROUPS = 1.5;
/** The rows that are drawn for each center, since some may be alike. */
const DRAWS = 1.05;
/** The features from which a center on a row would win no other row. It then goes only `STEP` of the way there. */
const WIDE = 16;
const STEP = 0.1;
/** The search for the heads is short, since the groups only have to be compact. */
const HEADS_EFFORT = { rounds: 1, rowsPerCluster: 64 };
/** The most values of the sample, which serves only to choose a fuzzifier. */
const SAMPLE_CELLS = 2 ** 19;
/** The most weight that a chosen fuzzifier may put past a row's nearest few clusters. */
const MOST_FAR_WEIGHT = 1 / 16;

export class TreeSeeder extends Seeder {
  private grown: Promise<Tree> | undefined;
  private top: Promise<Prototypes> | undefined;
  private farWeight: FarWeight | undefined;

  constructor(
    private readonly context: FitContext,
    private readonly session: ChosenSession,
  ) {
    const { data } = context;
    super({ ...data, distinct: pickSample(data.distinct, [0]) }, context.settings, context.execution);
  }

  protected override sampleSize(): number {
    return Math.ceil(SAMPLE_CELLS / this.data.dataset.features);
  }

  override get restarts(): number {
    return this.context.search.isLocal ? this.context.search.localRestarts : this.settings.restarts;
  }

  override async isTooSoft(m: number): Promise<boolean> {
    if (!this.farWeight) {
      const [start] = await this.starts(this.data.clusters);
      this.farWeight = await measureFarWeight(await this.sample(), start, forFewRows(this.execution));
    }
    return this.farWeight(m) > MOST_FAR_WEIGHT;
  }

  /** The best of the trees, one for each restart. */
  tree(): Promise<Tree> {
    this.grown ??= this.grow();
    return this.grown;
  }

  /** A fit that does not search starts from rows, as they are drawn. */
  override async starts(clusters: number): Promise<Prototypes[]> {
    if (this.data.initialCenters) return super.starts(clusters);
    if (this.context.search.isLocal) return [(await this.tree()).prototypes];
    const random = createRandom(this.settings.seed);
    const starts: Prototypes[] = [];
    while (starts.length < this.restarts) starts.push(pointPrototypes((await this.drawSeeds(random)).values, clusters));
    return starts;
  }

  private async grow(): Promise<Tree> {
    const { context, session, restarts } = this;
    const { dataset, transform } = this.data;
    const random = createRandom(this.settings.seed);
    let best: (Tree & { objective: number }) | undefined;
    for (let start = 0; start < restarts; start++) {
      const onSweep = (done: number): void => context.enter('seeding', (start + done) / restarts);
      const tree = await this.inGroups(await this.drawSeeds(random));
      const settled = await settleCenters(session, tree, context.search.effort.tree.firstProbes, random, onSweep);
      if (!best || settled.objective < best.objective) best = settled;
    }
    const { prototypes, starts } = best as Tree;
    // A mean of transformed rows need not be the transform of any row, as a center must be.
    return {
      starts,
      prototypes: transform
        ? restorePrototypes(storePrototypes(prototypes, dataset.frame, transform), transform)
        : prototypes,
    };
  }

  /** The heads of the groups: a hard optimum of a sample. */
  private heads(): Promise<Prototypes> {
    const { data, settings, search } = this.context;
    const groups = Math.round(GROUPS * Math.sqrt(data.clusters));
    const distinct = pickSample(data.distinct, [...Array(groups).keys()]);
    const own: FitContext = {
      ...this.context,
      data: { ...data, clusters: groups, distinct },
      settings: { ...settings, init: 'kmeans++' },
      search: {
        ...search,
        localRestarts: 1,
        effort: { ...search.effort, ...HEADS_EFFORT },
      },
      enter: () => this.context.enter('seeding'),
    };
    this.top ??= new SearchingSeeder(own).starts(groups).then(([start]) => start);
    return this.top;
  }

  /** Draws rows: by their weights, and with the default `init` half of them by their error from the heads. */
  private async drawRows(size: number, random: Random): Promise<Sample> {
    const { dataset } = this.data;
    if (this.settings.init === 'random') return drawUniform(dataset, size, random);
    const heads = await this.heads();
    const error = objectiveOf(await this.session.sweep(PAIRWISE, heads));
    const chances = {
      base: size / 2 / dataset.totalWeight,
      perError: error > 0 ? size / 2 / error : 0,
    };
    const draw = { centers: heads.centers, squaredRadius: -1, offset: random(), ...chances };
    return dataset.source.drawFar(dataset, this.session, draw);
  }

  /** As many different rows as there are clusters. */
  private async drawSeeds(random: Random): Promise<Points> {
    const { clusters, distinct, dataset } = this.context.data;
    const seeds = new DistinctRows(clusters, dataset.features);
    for (const { rows, values } of [await this.drawRows(Math.ceil(DRAWS * clusters), random), distinct]) {
      if (seeds.rows === clusters) break;
      for (const row of shuffled([...Array(rows).keys()], random)) if (seeds.rows < clusters) seeds.add(values, row, 1);
    }
    return seeds.build();
  }

  /** Sorts seeds by their nearest heads. Among wide rows each stays near its head, and so wins a cone of its group. */
  private async inGroups(seeds: Points): Promise<Tree> {
    const { rows, features } = seeds;
    const heads = await this.heads();
    const labels = new Int32Array(rows);
    await withRows(
      { ...seeds, weights: new Float64Array(rows).fill(1) },
      heads.clusters,
      forFewRows(this.execution),
      (session) => session.assign(PAIRWISE, heads, { labels }),
    );
    const { values } = seeds;
    const step = features < WIDE ? 1 : STEP;
    for (const [i, label] of labels.entries()) {
      for (let j = 0, at = i * features; j < features; j++, at++)
        values[at] = step * values[at] + (1 - step) * heads.centers[label * features + j];
    }
    return regrouped(pointPrototypes(values, rows), labels);
  }
}
