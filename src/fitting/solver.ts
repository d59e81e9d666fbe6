import type { Learning } from '../algorithms/define.js';
import type { Venue } from '../backends/host-rows.js';
import type { Dataset } from '../data/dataset.js';
import type { Sample } from '../data/points.js';
import type { Moments } from '../data/scaling.js';
import { CYCLE } from '../engine/extrapolation.js';
import type { Epoch, Update } from '../engine/loop.js';
import { objectiveOf, type Prototypes, type Recipe, type Sums } from '../engine/passes.js';
import { iterate, type Position, type Run } from '../engine/scheduler.js';
import type { Warning } from '../errors.js';
import type { Partitioned } from '../metrics/indices.js';
import { partitionRows } from '../model/labelling.js';
import type { Space } from '../model/representation.js';
import type { Checkpoint } from './checkpoint.js';
import type { Settings } from './options.js';
import type { Prepared } from './prepare.js';
import { drawRows, type Seeds } from './seeding/seeder.js';
import { coincidentPair } from './warnings.js';

/** What all runs of one fit share. */
export interface Fitting extends Prepared, Pick<Learning, 'watch'> {
  settings: Settings;
  space: Space;
  venue: Venue;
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
export class Job {
  readonly dataset: Dataset;
  readonly moments: Moments;
  readonly space: Space;
  readonly seeds: Seeds;
  readonly venue: Venue;
  readonly settings: Settings;
  readonly warnings: Warning[] = [];
  /** A squared length of 1 in working coordinates, in the units of the scaled data. */
  readonly area: number;
  private starts: Prototypes[] | undefined;

  constructor(
    private readonly fitting: Fitting,
    readonly clusters: number,
  ) {
    this.dataset = fitting.dataset;
    this.moments = fitting.moments;
    this.space = fitting.space;
    this.seeds = fitting.space.seeds;
    this.venue = fitting.venue;
    this.settings = fitting.settings;
    this.area = fitting.space.area;
  }

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.space.sweeper.sweep(recipe, prototypes);
  }

  drawRows(size: number): Promise<Sample> {
    return drawRows(this.fitting, size, this.settings.seed);
  }

  /** The memberships of the rows that stand for the data. */
  async partitionSample(recipe: Recipe, prototypes: Prototypes): Promise<Partitioned> {
    return partitionRows(await this.seeds.sample(), recipe, prototypes, this.venue);
  }

  /** Alternates memberships and updates until the centers settle. */
  async iterate(recipe: Recipe, update: Update | Epoch, start: Prototypes, extrapolate: boolean = false): Promise<Run> {
    const { settings, venue, checkpoint, watch } = this.fitting;
    const { maxIterations, tolerance, onProgress, backend, device } = settings;
    const { sweeper: session, spread, walk } = this.space;
    const run = ++this.fitting.runs;
    if ('epoch' in update && walk.hostOnly && (device || (backend !== 'auto' && backend !== 'reference'))) {
      this.warn(
        'cpu-updates',
        `Updates after each row run on one CPU thread. Only the labels came from ${session.backend}.`,
      );
    }
    const plan = { recipe, update, start, extrapolate, threshold: tolerance > 0 ? tolerance * spread : null };
    return iterate(session, plan, {
      maxIterations,
      pulse: venue.pulse,
      tuning: venue.tuning ?? {},
      resume: checkpoint?.position(run - 1),
      onBatch: async (position: Position): Promise<void> => {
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
    return objective * this.area * this.dataset.weightUnit;
  }

  warn(code: string, message: string): void {
    if (!this.warnings.some((warning) => warning.code === code)) this.warnings.push({ code, message });
  }
}
