import type { FitContext } from '../algorithms/define.js';
import type { Execution } from '../backends/host-rows.js';
import type { Dataset } from '../data/dataset.js';
import type { Sample } from '../data/points.js';
import type { Moments } from '../data/scaling.js';
import { CYCLE } from '../engine/extrapolation.js';
import type { OnlineUpdate, Update } from '../engine/loop.js';
import { objectiveOf, type Prototypes, type Recipe, type Sums } from '../engine/passes.js';
import { iterate, type Run, type RunState } from '../engine/scheduler.js';
import type { Warning } from '../errors.js';
import type { PartitionedRows } from '../metrics/indices.js';
import { partitionRows } from '../model/labelling.js';
import type { SearchSpace } from '../model/representation.js';
import type { Checkpoint } from './checkpoint.js';
import type { Settings } from './options.js';
import type { TrainingData } from './prepare.js';
import { drawRows, type Seeder } from './seeding/seeder.js';
import { coincidentPair } from './warnings.js';

/** What all runs of one fit share. */
export interface Fitting extends TrainingData, Pick<FitContext, 'watch'> {
  settings: Settings;
  space: SearchSpace;
  execution: Execution;
  checkpoint?: Checkpoint;
  runs: number;
}

/** Restarts that end in the same optimum differ by rounding, which must not decide among them. */
const CLEARLY_LOWER = 1e-6;

export function better(first: Run, second: Run, margin: number = CLEARLY_LOWER): Run {
  const lowest = objectiveOf(first.sums);
  return objectiveOf(second.sums) < lowest - margin * Math.abs(lowest) ? second : first;
}

/** What an algorithm works with: the data on a back end, a number of clusters, and the common options put into effect. */
export class Solver {
  readonly dataset: Dataset;
  readonly moments: Moments;
  readonly space: SearchSpace;
  readonly seeder: Seeder;
  readonly execution: Execution;
  readonly settings: Settings;
  readonly warnings: Warning[] = [];
  /** A squared length of 1 in working coordinates, in the units of the scaled data. */
  readonly squaredUnit: number;
  private starts: Prototypes[] | undefined;

  constructor(
    private readonly fitting: Fitting,
    readonly clusters: number,
  ) {
    this.dataset = fitting.dataset;
    this.moments = fitting.moments;
    this.space = fitting.space;
    this.seeder = fitting.space.seeder;
    this.execution = fitting.execution;
    this.settings = fitting.settings;
    this.squaredUnit = fitting.space.squaredUnit;
  }

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.space.sweeper.sweep(recipe, prototypes);
  }

  drawRows(size: number): Promise<Sample> {
    return drawRows(this.fitting, size, this.settings.seed);
  }

  /** The memberships of the rows that stand for the data. */
  async partitionSample(recipe: Recipe, prototypes: Prototypes): Promise<PartitionedRows> {
    return partitionRows(await this.seeder.sample(), recipe, prototypes, this.execution);
  }

  /** Alternates memberships and updates until the centers settle. */
  async iterate(
    recipe: Recipe,
    update: Update | OnlineUpdate,
    start: Prototypes,
    extrapolate: boolean = false,
  ): Promise<Run> {
    const { settings, execution, checkpoint, watch } = this.fitting;
    const { maxIterations, tolerance, onProgress, backend, device } = settings;
    const { sweeper: session, spread, onlinePass } = this.space;
    const run = ++this.fitting.runs;
    if ('epoch' in update && onlinePass.hostOnly && (device || (backend !== 'auto' && backend !== 'reference'))) {
      this.warn(
        'cpu-updates',
        `Updates after each row run on one CPU thread. Only the labels came from ${session.backend}.`,
      );
    }
    const plan = { recipe, update, start, extrapolate, threshold: tolerance > 0 ? tolerance * spread : null };
    return iterate(session, plan, {
      maxIterations,
      checkCancelled: execution.checkCancelled,
      tuning: execution.tuning ?? {},
      resume: checkpoint?.position(run - 1),
      onBatch: async (position: RunState): Promise<void> => {
        // Updates after each row, and a cycle of extrapolation, keep more than the prototypes until their end.
        const period = 'epoch' in update ? maxIterations : extrapolate ? CYCLE : 1;
        const resumable =
          position.iterations % period === 0 || position.converged || position.iterations === maxIterations;
        if (resumable) await checkpoint?.note(run - 1, position);
        if (watch) await watch((await this.space.store(position.prototypes)).centers);
      },
      onStep: ({ objective, shift }, iteration) =>
        onProgress?.({
          iteration,
          maxIterations,
          run,
          objective: this.inDataUnits(objective),
          shift: shift / (spread || 1),
        }),
    });
  }

  /**
   * The attempt with the lowest objective, over the restarts. Every call sees the same starts. Where centers that
   * coincide would have the lowest, ask for those that stay `apart`, if any do. The first attempt may have a `lead`: the
   * share by which another's objective must be lower.
   */
  async bestOf(
    attempt: (start: Prototypes) => Promise<Run>,
    { apart, lead }: { apart?: boolean; lead?: number } = {},
  ): Promise<Run> {
    this.starts ??= await this.space.starts(this.clusters);
    let best: { run: Run; flawed: boolean; margin?: number } | undefined;
    for (const start of this.starts) {
      const run = await attempt(start);
      const flawed = apart === true && (await coincidentPair(run, this.space)) !== null;
      const wins = !best || (best.flawed === flawed ? better(best.run, run, best.margin) === run : best.flawed);
      if (wins) best = { run, flawed, margin: best ? undefined : lead };
    }
    return best?.run as Run;
  }

  /** An objective as if neither the rows nor their weights had been brought near 1. */
  inDataUnits(objective: number): number {
    return objective * this.squaredUnit * this.dataset.weightUnit;
  }

  warn(code: string, message: string): void {
    if (!this.warnings.some((warning) => warning.code === code)) this.warnings.push({ code, message });
  }
}
