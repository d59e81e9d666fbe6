/** The runs of a search, each a series of steps that end when no medoid moves. */

import type { Progress, Settings } from '../../../fitting/options/common.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

export interface Descent {
  /** The places or the positions of the medoids so far, and the objective at them. */
  readonly medoids: readonly number[];
  readonly objective: number;
  /** Takes one iteration, and says how many medoids moved. Once none does, it costs nothing. */
  step(checkCancelled: CancellationCheck): Promise<number>;
}

export interface Solution {
  medoids: readonly number[];
  objective: number;
  runId: number;
  iterations: number;
  converged: boolean;
}

export class Runs {
  private count: number = 0;

  /** `unit` converts an objective to the data's units. */
  constructor(
    private readonly settings: Pick<Settings, 'maxIterations' | 'tolerance' | 'onProgress'>,
    readonly unit: number,
    private readonly checkCancelled: CancellationCheck,
  ) {}

  async iterate(descent: Descent): Promise<Solution> {
    const { maxIterations, tolerance, onProgress } = this.settings;
    const run = ++this.count;
    let iteration = 0;
    let converged = false;
    while (iteration < maxIterations && !converged) {
      const objective = this.unit * descent.objective;
      const moved = await descent.step(this.checkCancelled);
      converged = moved === 0 && tolerance > 0;
      const progress: Progress = {
        run,
        iteration: ++iteration,
        maxIterations,
        objective,
        shift: moved / descent.medoids.length,
      };
      onProgress?.(progress);
      await this.checkCancelled();
    }
    return {
      medoids: [...descent.medoids],
      objective: descent.objective,
      runId: run,
      iterations: iteration,
      converged,
    };
  }
}
