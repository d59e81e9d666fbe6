/** How the runs of a fit converged. It lies beside the model, which stays the same however it is saved or resumed. */
import type { Model } from '../../model/model.js';
import type { Progress } from '../options/common.js';

const MOST_RUNS = { noted: 500, kept: 12 };
/** How many steps of a run are all recorded. Past this, ever fewer are. */
const DENSE_STEPS = 128;

const histories: WeakMap<Model, Progress[][]> = new WeakMap();

export class History {
  private readonly runs: Progress[][] = [];

  /** A listener that notes each step, and passes it on. */
  around(listener?: (progress: Progress) => void): (progress: Progress) => void {
    return (progress) => {
      const { runs } = this;
      if (runs.at(-1)?.[0].run !== progress.run) runs.push([]);
      if (runs.length > MOST_RUNS.noted) runs.shift();
      const steps = runs[runs.length - 1];
      if (progress.iteration >= (steps.at(-1)?.iteration ?? 0) * (1 + 1 / DENSE_STEPS)) steps.push(progress);
      listener?.(progress);
    };
  }

  /** Keeps the run that the model came from, after some that led up to it. */
  keepFor(model: Model, runId: number): Model {
    histories.set(model, this.runs.filter(([{ run }]) => run <= runId).slice(-MOST_RUNS.kept));
    return model;
  }
}

/** The recorded steps of each run of a model's fit. A loaded model has none. */
export function historyOf(model: Model): Progress[][] {
  return histories.get(model) ?? [];
}
