import type { Dataset } from '../data/dataset.js';
import { toWorking } from '../data/frame.js';
import type { Moments } from '../data/scaling.js';
import { objectiveOf, type Prototypes, type Recipe, type Session, type Tuning, type Update } from '../engine/passes.js';
import { createRandom, type Random } from '../engine/random.js';
import { drawSample, type Sample } from '../engine/sample.js';
import { iterate, type Run } from '../engine/scheduler.js';
import { kmeansPlusPlus, randomRows, sampleSize } from '../engine/seeding.js';
import type { Settings } from './options.js';

/** The data of a fit, checked and measured. */
export interface Prepared {
  dataset: Dataset;
  moments: Moments;
  /** As many different rows as there are clusters. */
  distinct: Sample;
}

/** Restarts that end in the same optimum differ by rounding, which must not decide among them. */
const CLEARLY_LOWER = 1e-6;

/** What an algorithm works with: the data on a back end, and the common options put into effect. */
export class Job {
  readonly dataset: Dataset;
  readonly moments: Moments;
  readonly clusters: number;
  private readonly random: Random;
  private readonly starts: Prototypes[] = [];
  private drawn: Promise<Sample> | undefined;
  private runs: number = 0;

  constructor(
    private readonly prepared: Prepared,
    private readonly session: Session,
    private readonly settings: Settings,
    private readonly tuning: Tuning,
  ) {
    this.dataset = prepared.dataset;
    this.moments = prepared.moments;
    this.clusters = settings.clusters;
    this.random = createRandom(settings.seed);
  }

  /** Rows that stand for the data, few enough for work on the host. */
  sample(): Promise<Sample> {
    const { dataset, moments, distinct } = this.prepared;
    this.drawn ??= drawSample(dataset, moments, sampleSize(dataset.features, this.clusters), distinct, this.random);
    return this.drawn;
  }

  /** Alternates memberships and updates until the centers settle. */
  iterate(recipe: Recipe, update: Update, start: Prototypes): Promise<Run> {
    const { maxIterations, tolerance, onProgress } = this.settings;
    const { spread } = this.moments;
    const run = ++this.runs;
    const plan = { recipe, update, start, threshold: tolerance > 0 ? tolerance * spread : null };
    return iterate(this.session, plan, {
      maxIterations,
      pulse: this.dataset.pulse,
      tuning: this.tuning,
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

  /** The attempt with the lowest objective, over the restarts. Every call sees the same starts. */
  async bestOf(attempt: (start: Prototypes) => Promise<Run>): Promise<Run> {
    const { init, restarts } = this.settings;
    let best = await attempt(await this.start(0));
    for (let restart = 1; restart < restarts && typeof init === 'string'; restart++) {
      const run = await attempt(await this.start(restart));
      const lowest = objectiveOf(best.sums);
      if (objectiveOf(run.sums) < lowest - CLEARLY_LOWER * Math.abs(lowest)) best = run;
    }
    return best;
  }

  /** An objective as if neither the rows nor their weights had been brought near 1. */
  inDataUnits(objective: number): number {
    return objective * this.dataset.frame.unit ** 2 * this.dataset.weightUnit;
  }

  private async start(restart: number): Promise<Prototypes> {
    const { clusters, dataset } = this;
    const { init } = this.settings;
    if (typeof init !== 'string') return { clusters, centers: toWorking(dataset.frame, init) };
    const seed = init === 'random' ? randomRows : kmeansPlusPlus;
    this.starts[restart] ??= {
      clusters,
      centers: await seed(await this.sample(), clusters, this.random, dataset.pulse),
    };
    return this.starts[restart];
  }
}
