/** The state of one fit, and what its search ends in. */

import type { BackendName } from '../engine/session.js';
import { type Warning, warning } from '../errors.js';
import type { ModelDetails } from '../model/model.js';
import type { StoredPrototypes } from '../model/stored.js';
import type { Call } from '../rows/rows.js';
import type { Phase } from './options/common.js';
import type { FitPlan } from './options/plan.js';
import type { TrainingData } from './prepare/prepare.js';
import type { Checkpoint } from './search/checkpoint.js';

/** All that the steps of one fit share. */
export interface FitContext extends Call, FitPlan {
  data: TrainingData;
  /** How many runs of alternating optimisation have begun, and the checkpoint that saves them. */
  runs: { count: number; checkpoint?: Checkpoint };
  /** Gets the centers after each batch of iterations, in the data's units. The fit waits for it. */
  onCenters?(centers: number[][]): Promise<void>;
  /** Tells the caller's `onPhase` where the fit is. */
  enter(phase: Phase, done?: number): void;
}

/** What an algorithm's search found: all of a model but the labels of the rows. */
export interface FitResult<Params = Record<string, unknown>> {
  stored: StoredPrototypes;
  /** The options that the algorithm resolved itself. */
  params: Partial<Params>;
  details?: ModelDetails;
  /** The run that it came from, as `onProgress` counts them. */
  runId: number;
  /** The back end on which the starts were searched for, if there was such a search. */
  searchedOn?: BackendName;
  iterations: number;
  converged: boolean;
  objective: number;
  warnings?: Warning[];
}

/** Hands the warnings so far to the caller's `onWarning`. It is called once, before the long part of a fit begins. */
export function announceWarnings({ warnings, settings }: FitContext): void {
  for (const warning of warnings) settings.onWarning?.(warning);
}

/** Notes, once in a fit, that its updates run on the host although a faster back end was chosen. */
export function noteHostWork({ warnings }: FitContext, message: string): void {
  if (!warnings.some(({ code }) => code === 'cpu-updates')) warnings.push(warning('cpu-updates', message));
}
