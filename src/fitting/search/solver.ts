import type { OnlineUpdate, Update } from '../../engine/loop.js';
import { DISTANCES } from '../../engine/parts.js';
import { objectiveOf, type Prototypes, type Recipe, type Sums } from '../../engine/passes.js';
import { iterate, type Run, type RunState } from '../../engine/scheduler.js';
import { isGpu } from '../../engine/session.js';
import { mean } from '../../engine/updates/mean.js';
import { meanOn } from '../../engine/updates/sphere.js';
import type { PartitionedRows } from '../../metrics/indices.js';
import { partitionRows } from '../../model/partition.js';
import type { StoredPrototypes } from '../../model/stored.js';
import { type FitContext, type FitResult, noteHostWork } from '../context.js';
import { CollapseWatch } from './collapse.js';
import type { SearchSpace } from './space.js';
import type { UnknownValues } from './unknown-values.js';
import { coincidentPair } from './warnings.js';

/** Restarts that end in the same optimum differ by rounding, which must not decide among them. */
const CLEARLY_LOWER = 1e-6;

export function better(first: Run, second: Run, margin: number = CLEARLY_LOWER): Run {
  const lowest = objectiveOf(first.sums);
  return objectiveOf(second.sums) < lowest - margin * Math.abs(lowest) ? second : first;
}

/** What an algorithm makes of its last run. Without `stored`, the run's prototypes are kept. */
export interface Outcome<Params> extends Pick<FitResult<Params>, 'params' | 'details' | 'warnings'> {
  run: Run;
  stored?: StoredPrototypes;
}

/** A run to be made. */
export interface Stage<Params = object> {
  recipe: Recipe;
  update: Update | OnlineUpdate;
  start: Prototypes;
  /** Whether it may be extrapolated. The update must then move free centers, and never raise the objective. */
  extrapolates?: boolean;
  /** Makes the outcome of the run. Without it, the run is all there is. */
  conclude?(run: Run): Outcome<Params> | Promise<Outcome<Params>>;
}

/** The outcome of a stage, with how its run went. */
export interface Settled<Params> extends Outcome<Params> {
  /** The run as it ended, before the algorithm made anything of it. */
  lastRun: Run;
  /** Whether two centers were falling together. Only a solver that watches for it can tell. */
  hasCollapsed: boolean;
}

/** A solver's part in a fit. A large one searches on a sample, and then refines on all rows. */
interface Setup {
  phase: 'searching' | 'iterating';
  /** Whether the fit is such a large one. */
  isLarge: boolean;
  /** The gain at which its runs stop, beside the tolerance, or 0. See `gainOf`. */
  minGain: number;
  watchesCollapse: boolean;
  /** The starts, one for each restart. */
  starts(): Promise<Prototypes[]>;
}

/** The least rows × features × clusters, and rows for each cluster, at which extrapolating is cheap. */
const EXTRAPOLATED = { work: 2 ** 18, rowsPerCluster: 64 };

/** The time of a batch from which it is saved to the checkpoint in any case, in milliseconds. */
const SLOW_MS = 1000;

/** The tolerance on a sample. Its optimum is farther than this from the data's anyway. */
const SAMPLE_TOLERANCE = 1e-4;

/** A cluster's tolerance is relative to the data's spread, or to so many times its own radius if that is less. */
const RADII = 10;

/** Runs alternating optimisation for one number of clusters, under the fit's options. */
export class Solver {
  readonly setup: Setup;

  constructor(
    readonly context: FitContext,
    readonly space: SearchSpace,
    readonly clusters: number,
    setup: Partial<Setup> = {},
  ) {
    let drawn: Promise<Prototypes[]> | undefined;
    const starts = (): Promise<Prototypes[]> => {
      drawn ??= space.starts(clusters);
      return drawn;
    };
    this.setup = { phase: 'iterating', isLarge: false, minGain: 0, watchesCollapse: false, starts, ...setup };
  }

  /** A solver with the same starts, and some other settings. */
  with(changes: Partial<Setup>): Solver {
    return new Solver(this.context, this.space, this.clusters, { ...this.setup, ...changes });
  }

  starts(): Promise<Prototypes[]> {
    return this.setup.starts();
  }

  /** The update that moves each center to the mean of its rows, or as near to that as the metric allows. */
  get mean(): Update {
    const { sphere } = this.space;
    return sphere ? meanOn(sphere) : mean;
  }

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.space.sweeper.sweep(recipe, prototypes);
  }

  /** The memberships of the rows that stand for the data. */
  async partitionSample(recipe: Recipe, prototypes: Prototypes): Promise<PartitionedRows> {
    return partitionRows(await this.space.seeder.sample(), recipe, prototypes, this.context.execution);
  }

  /** Makes the run of a stage, and concludes it. */
  async settle<Params>(stage: Stage<Params>): Promise<Settled<Params>> {
    const { recipe, start, conclude } = stage;
    const isWatched = this.setup.watchesCollapse && CollapseWatch.suits(recipe, start);
    const watch = isWatched ? new CollapseWatch(start, this.context.data.dataset.rows) : undefined;
    const run = await this.untilKnownSettle(stage, await this.iterate(stage, watch));
    const outcome = (await conclude?.(run)) ?? { run, params: {} };
    return { ...outcome, lastRun: run, hasCollapsed: watch?.hasCollapsed ?? false };
  }

  /** The values of a run's centers that none of their rows has, or null if there are none. */
  async unknownValues(run: Run): Promise<UnknownValues | null> {
    if (!this.context.data.dataset.hasMissing) return null;
    const { findUnknownValues } = await import('./unknown-values.js');
    return findUnknownValues(this.context, run);
  }

  /** A run that has not converged goes on without its unknown values, if it has any. */
  private async untilKnownSettle({ recipe, update }: Stage<unknown>, run: Run): Promise<Run> {
    const { seeksOptimum, hasSafeguards } = this.context.search;
    if (run.converged || !seeksOptimum || !hasSafeguards || !('apply' in update)) return run;
    const unknown = await this.unknownValues(run);
    return unknown ? this.iterate({ recipe, update: unknown.pinned(update), start: run.prototypes }) : run;
  }

  /** Alternates memberships and updates until the centers settle. */
  async iterate({ recipe, update, start, extrapolates }: Stage<unknown>, watch?: CollapseWatch): Promise<Run> {
    const { settings, execution, runs, onCenters } = this.context;
    const { checkpoint } = runs;
    const { maxIterations, tolerance, onProgress, backend } = settings;
    const { sweeper: session, spread, onlinePass } = this.space;
    const id = ++runs.count;
    const isRowByRow = 'epoch' in update && onlinePass.hostOnly;
    const onHost = (): void => {
      const where = session.backend;
      if (isRowByRow && (isGpu(where) || backend === 'simd'))
        noteHostWork(this.context, `Updates after each row run on one CPU thread. Only the labels came from ${where}.`);
      else if (isGpu(where))
        noteHostWork(this.context, `The updates ran on the CPU, so each iteration waited for its sums from ${where}.`);
    };
    const { phase } = this.setup;
    const { isQuadratic } = DISTANCES[recipe.distance];
    const threshold = tolerance > 0 ? (phase === 'searching' ? SAMPLE_TOLERANCE : tolerance) * spread : null;
    const tightRadius = isQuadratic && this.space.hasPointCenters ? spread / RADII : undefined;
    const plan = { recipe, update, start, threshold, tightRadius, minGain: isQuadratic ? this.setup.minGain : 0 };
    this.context.enter(phase);
    let began = performance.now();
    return iterate(session, plan, {
      id,
      maxIterations,
      checkCancelled: execution.checkCancelled,
      tuning: execution.tuning ?? {},
      resume: checkpoint?.position(id - 1),
      extrapolates: extrapolates && this.isWorthExtrapolating(),
      isHopeless: watch?.isHopeless,
      isSaved: checkpoint !== undefined,
      onHost,
      onBatch: async (position: RunState): Promise<void> => {
        // Updates after each row keep more than the prototypes until their end.
        const resumable = !('epoch' in update) || position.converged || position.iterations === maxIterations;
        if (resumable) await checkpoint?.note(id - 1, position, performance.now() - began > SLOW_MS);
        began = performance.now();
        if (onCenters) await onCenters((await this.space.store(position.prototypes)).centers);
      },
      onStep: ({ objective, shift }, iteration) =>
        onProgress?.({
          iteration,
          maxIterations,
          run: id,
          objective: this.inDataUnits(objective, recipe),
          shift: shift / (spread || 1),
        }),
    });
  }

  /**
   * The attempt with the lowest objective, over the restarts. Every call sees the same starts.
   * Where centers that coincide would have the lowest, ask for those that stay `apart`, if any do.
   * The first attempt may have a `lead`: the share by which another's objective must be lower.
   */
  async bestOf(
    attempt: (start: Prototypes) => Promise<Run>,
    { apart, lead }: { apart?: boolean; lead?: number } = {},
  ): Promise<Run> {
    let best: { run: Run; flawed: boolean; margin?: number } | undefined;
    for (const start of await this.starts()) {
      const run = await attempt(start);
      const flawed = apart === true && (await coincidentPair(run, this.space)) !== null;
      const wins = !best || (best.flawed === flawed ? better(best.run, run, best.margin) === run : best.flawed);
      if (wins) best = { run, flawed, margin: best ? undefined : lead };
    }
    return best?.run as Run;
  }

  /** An objective as if neither the rows nor their weights had been brought near 1. */
  inDataUnits(objective: number, { distance }: Recipe): number {
    const { squaredUnit, weightUnit = 1 } = this.space;
    return (
      objective * squaredUnit ** (DISTANCES[distance].power / 2) * weightUnit * this.context.data.dataset.weightUnit
    );
  }

  /** How a run ended, as a result reports it. */
  endOf(run: Run): Pick<FitResult, 'runId' | 'iterations' | 'converged' | 'objective'> {
    const { id, iterations, converged, sums, recipe } = run;
    return { runId: id, iterations, converged, objective: this.inDataUnits(objectiveOf(sums), recipe) };
  }

  private isWorthExtrapolating(): boolean {
    const { context, space, setup, clusters } = this;
    const { rows, features } = context.data.dataset;
    const isCheap = rows >= EXTRAPOLATED.rowsPerCluster * clusters && rows * features * clusters >= EXTRAPOLATED.work;
    return context.search.extrapolates && space.hasPointCenters === true && (setup.isLarge || isCheap);
  }
}
