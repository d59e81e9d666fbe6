/** How a family of algorithms plugs into alternating optimisation. */

import type { Sphere } from '../../engine/loop.js';
import type { OnlinePass } from '../../engine/online-pass.js';
import type { Prototypes, Sums } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import type { Session, Sweeper } from '../../engine/session.js';
import type { Indices } from '../../metrics/compute.js';
import type { PartitionedRows } from '../../metrics/indices.js';
import type { Predictor, Representation } from '../../model/representation.js';
import type { StoredPrototypes } from '../../model/stored.js';
import type { Labeller } from '../../rows/labelling.js';
import { announceWarnings, type FitContext } from '../context.js';
import type { Seeder } from './seeding/seeder.js';

/** The space of a sample of the rows, with the context of a fit there. */
export interface SampledSpace {
  context: FitContext;
  space: SearchSpace;
}

/** The sweeps of a search through a tree. */
export interface SearchTree {
  /** A sweeper that compares each row with the centers of its nearest few groups alone. */
  probing(): Promise<Sweeper>;
  /** The run with the sums of an exact sweep over short lists, and with no cluster that is no row's label. */
  conclude(run: Run): Promise<Run>;
}

/** The rows of one fit, loaded on a back end, in the space where the algorithm's centers lie. */
export interface SearchSpace {
  sweeper: Sweeper;
  /** The session behind the sweeper, where the centers are points among the features. */
  session?: Session;
  /** The pass for algorithms that move the centers after each row. */
  onlinePass: OnlinePass;
  /** Chooses starting centers among rows that have explicit coordinates in this space. */
  seeder: Seeder;
  /** A squared length of 1 in this space, in the units that users give and get. */
  squaredUnit: number;
  /** What the space has divided the weights by, beyond the data set's own unit. Default 1. */
  weightUnit?: number;
  /** The root mean square distance of the rows from their mean. */
  spread: number;
  /** The number of directions that share the spread. */
  dimensions: number;
  /** Whether centers are points among the features, which may be extrapolated. */
  hasPointCenters?: boolean;
  /** Present if the rows and the centers lie on a sphere. */
  sphere?: Sphere;
  /** The space of a sample of the rows, with the context of a fit there. Absent unless a search on a sample pays. */
  onSample?(): Promise<SampledSpace>;
  /**
   * The same space with a wider sample, whose search goes on from some centers. It is null if the present sample
   * explains the `sums` of a hard sweep of all rows at those. Absent unless starts are searched for on a sample.
   */
  widen?(centers: Prototypes, sums: Sums): Promise<SearchSpace | null>;
  /** The gain at which runs stop, if the starts come from a sample that no run is made on. See `gainOf`. */
  minGain?: number;
  /** Present if the search goes through a tree of the centers. */
  tree?: SearchTree;
  /** The options that were resolved when the space was opened. */
  params?: Record<string, unknown>;
  /** The starting prototypes, one set for each restart. */
  starts(clusters: number): Promise<Prototypes[]>;
  /**
   * Whether two centers coincide even in the hard partition of the latest start, so that no fuzzifier can part them.
   */
  startsCoincide?(): boolean;
  /** Gives the squared distance between a run's centers i and k. Past `limit`, any larger value will do. */
  separation(run: Pick<Run, 'recipe' | 'prototypes'>): Promise<(i: number, k: number, limit: number) => number>;
  /** The rows that `clusters: 'auto'` scores a run on, and the run's centers, both in explicit coordinates. */
  scoring(run: Run): Promise<{ rows: PartitionedRows; prototypes: Prototypes }>;
  /** The scores of a run. It takes the place of `scoring` where the rows have no dense coordinates. */
  indices?(run: Run): Promise<Indices>;
  /** Converts prototypes to what a model keeps. */
  store(prototypes: Prototypes): Promise<StoredPrototypes>;
  /** A labeller of the fit's own rows, on the back end that already holds them. It closes with the space. */
  labeller(predictor: Predictor): Promise<Labeller>;
  /** Whether limits on size may put several centers into one group of rows. */
  splitsGroups?: boolean;
  /** Whether clusters part where a graph's links are weakest, however few rows that cuts off. */
  cutsWeakLinks?: boolean;
  close(): Promise<void>;
}

/** A representation whose prototypes alternating optimisation can move. */
export interface AlternatingRepresentation<Options = Record<string, unknown>> extends Representation<Options> {
  open(context: FitContext): Promise<SearchSpace>;
}

/** Readies a fit for its runs: opens its checkpoint, and loads its rows on a back end until it ends. */
export async function openSearchSpace(
  context: FitContext,
  representation: Pick<AlternatingRepresentation, 'open'>,
): Promise<SearchSpace> {
  const path = context.settings.checkpoint;
  if (path !== undefined) {
    const { Checkpoint } = await import('./checkpoint.js');
    context.runs.checkpoint = await Checkpoint.open(path, context, context.data.dataset);
  }
  const space = await representation.open(context);
  context.defer(() => space.close());
  announceWarnings(context);
  return space;
}
