import { CYCLE } from '../engine/extrapolation.js';
import type { OnlineUpdate, Update } from '../engine/loop.js';
import { objectiveOf, type Prototypes, type Recipe, type Sums } from '../engine/passes.js';
import { iterate, type Run, type RunState } from '../engine/scheduler.js';
import { type ErrorDetails, type Warning, warning } from '../errors.js';
import type { PartitionedRows } from '../metrics/indices.js';
import { partitionRows } from '../model/labelling.js';
import type { StoredPrototypes } from '../model/stored.js';
import type { Phrase } from '../phrase.js';
import type { FitContext, FitResult } from './context.js';
import type { SearchSpace } from './search-space.js';
import { coincidentPair } from './warnings.js';

/** Restarts that end in the same optimum differ by rounding, which must not decide among them. */
const CLEARLY_LOWER = 1e-6;

export function better(first: Run, second: Run, margin: number = CLEARLY_LOWER): Run {
  const lowest = objectiveOf(first.sums);
  return objectiveOf(second.sums) < lowest - margin * Math.abs(lowest) ? second : first;
}

/** The run that an alternating algorithm keeps, and what it adds to the result. Without `stored`, the run's prototypes are kept. */
export interface Solution<Params = Record<string, unknown>> extends Pick<FitResult<Params>, 'params' | 'details'> {
  run: Run;
  stored?: StoredPrototypes;
}

/** Runs alternating optimisation for one number of clusters, under the fit's options. */
export class Solver {
  /** Warnings that hold only if this number of clusters is kept. */
  readonly warnings: Warning[] = [];
  private starts: Prototypes[] | undefined;

  constructor(
    readonly context: FitContext,
    readonly space: SearchSpace,
    readonly clusters: number,
  ) {}

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.space.sweeper.sweep(recipe, prototypes);
  }

  /** The memberships of the rows that stand for the data. */
  async partitionSample(recipe: Recipe, prototypes: Prototypes): Promise<PartitionedRows> {
    return partitionRows(await this.space.seeder.sample(), recipe, prototypes, this.context.execution);
  }

  /** Alternates memberships and updates until the centers settle. */
  async iterate(
    recipe: Recipe,
    update: Update | OnlineUpdate,
    start: Prototypes,
    extrapolate: boolean = false,
  ): Promise<Run> {
    const { settings, execution, runs, onCenters } = this.context;
    const { checkpoint } = runs;
    const { maxIterations, tolerance, onProgress, backend, device } = settings;
    const { sweeper: session, spread, onlinePass } = this.space;
    const run = ++runs.count;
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
        if (onCenters) await onCenters((await this.space.store(position.prototypes)).centers);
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
    return objective * this.space.squaredUnit * this.context.data.dataset.weightUnit;
  }

  /** How a run ended, as a result reports it. */
  endOf({ iterations, converged, sums }: Run): Pick<FitResult, 'iterations' | 'converged' | 'objective'> {
    return { iterations, converged, objective: this.inDataUnits(objectiveOf(sums)) };
  }

  warn(code: string, message: string | Phrase, details?: ErrorDetails): void {
    if (!this.warnings.some((earlier) => earlier.code === code)) this.warnings.push(warning(code, message, details));
  }
}
