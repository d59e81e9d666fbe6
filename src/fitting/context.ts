/** The state of one fit, and what its search ends in. */

import type { Execution } from '../engine/select.js';
import { type Warning, warning } from '../errors.js';
import type { ModelDetails } from '../model/model.js';
import type { StoredPrototypes } from '../model/stored.js';
import type { AlgorithmSpec } from './algorithm-spec.js';
import type { Phase, Settings } from './options/common.js';
import type { TrainingData } from './prepare/prepare.js';
import type { Checkpoint } from './search/checkpoint.js';

/** All that the steps of one fit share. */
export interface FitContext {
  algorithm: AlgorithmSpec;
  settings: Settings;
  /** The option `clusters` as it was given, for an algorithm that finds the number itself. */
  requestedClusters?: number;
  data: TrainingData;
  execution: Execution;
  /** The warnings of the fit so far. A back end adds one when it recovers from a fault. */
  warnings: Warning[];
  /** How many runs of alternating optimisation have begun, and the checkpoint that saves them. */
  runs: { count: number; checkpoint?: Checkpoint };
  /** Gets the centers after each batch of iterations, in the data's units. The fit waits for it. */
  onCenters?(centers: number[][]): Promise<void>;
  /** Tells the caller's `onPhase` where the fit is. */
  enter(phase: Phase, done?: number): void;
  /** Has `close` called when the fit ends, whether it succeeds or not. */
  defer(close: () => unknown): void;
}

/** What an algorithm's search found: all of a model but the labels of the rows. */
export interface FitResult<Params = Record<string, unknown>> {
  stored: StoredPrototypes;
  /** The options that the algorithm resolved itself. */
  params: Partial<Params>;
  details?: ModelDetails;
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
