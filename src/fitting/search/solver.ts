import type { OnlineUpdate, Update } from '../../engine/loop.js';
import { objectiveOf, type Prototypes, type Recipe, type Sums } from '../../engine/passes.js';
import { iterate, type Run, type RunState } from '../../engine/scheduler.js';
import { isGpu } from '../../engine/session.js';
import { mean } from '../../engine/updates/mean.js';
import { meanOn } from '../../engine/updates/sphere.js';
import { type ErrorDetails, type Warning, warning } from '../../errors.js';
import type { PartitionedRows } from '../../metrics/indices.js';
import { partitionRows } from '../../model/labelling.js';
import type { StoredPrototypes } from '../../model/stored.js';
import type { Phrase } from '../../phrase.js';
import { type FitContext, type FitResult, noteHostWork } from '../context.js';
import type { SearchSpace } from './space.js';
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

/** What a solver found, for another to go on from. */
export interface Findings {
  /** The start that led to the best run. */
  start?: Prototypes;
  /** The best run of each recipe, by the recipe's JSON. */
  runs: Map<string, Run>;
  /** How often `m: 'auto'` halved its first guess. */
  halvings: number;
}

/** A solver's part in a large fit, which searches on a sample and then finishes on all rows. */
export interface Stage {
  phase: 'searching' | 'iterating';
  /** Its runs also stop at this gain. See `gainOf`. */
  minGain?: number;
  /** What the search on the sample found. Each run then begins where the sample's best run of its recipe ended. */
  guide?: Findings;
}

/** The time of a batch from which it is saved to the checkpoint in any case, in milliseconds. */
const SLOW_MS = 1000;

/** The tolerance on a sample. Its optimum is farther than this from the data's anyway. */
const SAMPLE_TOLERANCE = 1e-4;

/** A cluster's tolerance is relative to the data's spread, or to so many times its own radius if that is less. */
const RADII = 10;

/** Runs alternating optimisation for one number of clusters, under the fit's options. */
export class Solver {
  /** Warnings that hold only if this number of clusters is kept. */
  readonly warnings: Warning[] = [];
  readonly findings: Findings = { runs: new Map(), halvings: 0 };
  /** If set, a run ends as soon as this finds its prototypes of no use. `start` is where it began. */
  isHopeless?: (recipe: Recipe, start: Prototypes, now: Prototypes) => boolean;
  private starts: Prototypes[] | undefined;

  constructor(
    readonly context: FitContext,
    readonly space: SearchSpace,
    readonly clusters: number,
    readonly stage: Stage = { phase: 'iterating' },
  ) {}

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

  /** Alternates memberships and updates until the centers settle. */
  async iterate(
    recipe: Recipe,
    update: Update | OnlineUpdate,
    start: Prototypes,
    extrapolates: boolean = false,
  ): Promise<Run> {
    const { settings, execution, runs, onCenters } = this.context;
    const { checkpoint } = runs;
    const { maxIterations, tolerance, onProgress, backend } = settings;
    const { sweeper: session, spread, onlinePass } = this.space;
    const run = ++runs.count;
    const isRowByRow = 'epoch' in update && onlinePass.hostOnly;
    const onHost = (): void => {
      const where = session.backend;
      if (isRowByRow && (isGpu(where) || backend === 'simd'))
        noteHostWork(this.context, `Updates after each row run on one CPU thread. Only the labels came from ${where}.`);
      else if (isGpu(where))
        noteHostWork(this.context, `The updates ran on the CPU, so each iteration waited for its sums from ${where}.`);
    };
    const { phase, minGain, guide } = this.stage;
    const key = JSON.stringify(recipe);
    const { centers, geometry } = guide?.runs.get(key)?.prototypes ?? start;
    const threshold = tolerance > 0 ? (phase === 'searching' ? SAMPLE_TOLERANCE : tolerance) * spread : null;
    const tightRadius = this.space.hasPointCenters ? spread / RADII : undefined;
    const plan = { recipe, update, start: { ...start, centers, geometry }, threshold, tightRadius, minGain };
    this.context.enter(phase);
    let began = performance.now();
    const result = await iterate(session, plan, {
      maxIterations,
      checkCancelled: execution.checkCancelled,
      tuning: execution.tuning ?? {},
      resume: checkpoint?.position(run - 1),
      extrapolates,
      isHopeless: this.isHopeless?.bind(null, recipe, start),
      isSaved: checkpoint !== undefined,
      onHost,
      onBatch: async (position: RunState): Promise<void> => {
        // Updates after each row keep more than the prototypes until their end.
        const resumable = !('epoch' in update) || position.converged || position.iterations === maxIterations;
        if (resumable) await checkpoint?.note(run - 1, position, performance.now() - began > SLOW_MS);
        began = performance.now();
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
    this.findings.runs.set(key, better(this.findings.runs.get(key) ?? result, result));
    return result;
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
    const guided = this.stage.guide?.start;
    this.starts ??= guided ? [guided] : await this.space.starts(this.clusters);
    let best: { run: Run; flawed: boolean; margin?: number } | undefined;
    for (const start of this.starts) {
      const run = await attempt(start);
      const flawed = apart === true && (await coincidentPair(run, this.space)) !== null;
      const wins = !best || (best.flawed === flawed ? better(best.run, run, best.margin) === run : best.flawed);
      if (!wins) continue;
      best = { run, flawed, margin: best ? undefined : lead };
      this.findings.start = start;
    }
    return best?.run as Run;
  }

  /** An objective as if neither the rows nor their weights had been brought near 1. */
  inDataUnits(objective: number): number {
    return objective * this.space.squaredUnit * (this.space.weightUnit ?? 1) * this.context.data.dataset.weightUnit;
  }

  /** How a run ended, as a result reports it. */
  endOf({ iterations, converged, sums }: Run): Pick<FitResult, 'iterations' | 'converged' | 'objective'> {
    return { iterations, converged, objective: this.inDataUnits(objectiveOf(sums)) };
  }

  warn(code: string, message: string | Phrase, details?: ErrorDetails): void {
    if (!this.warnings.some((earlier) => earlier.code === code)) this.warnings.push(warning(code, message, details));
  }
}
