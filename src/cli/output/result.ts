import type { Stability } from '../../algorithms/kernel/analysis/stability.js';
import type { Warning } from '../../errors.js';
import type { Assessment } from '../../fitting/assess/assess.js';
import type { Changes } from '../../job/changes.js';
import { sum } from '../../math/arrays.js';
import type { Scores } from '../../metrics/agreement.js';
import type { Indices } from '../../metrics/compute.js';
import type { Model } from '../../model/model.js';
import { cliWarnings } from './wording.js';

type ModelFields = Omit<Model, 'predict' | 'predictRow' | 'toJSON' | 'toBytes'>;

/** What `--json` prints. It holds nothing that differs from one run to the next. */
export interface Result extends Omit<ModelFields, 'labels' | 'transforms' | 'frame' | 'state' | 'features'> {
  /** The rows that were clustered, outliers included. */
  rows: number;
  features: readonly string[];
  /** The red, green and blue of each cluster of a picture. */
  colors?: number[][];
  /** The name of each medoid, or null where its row has none. */
  medoidNames?: (string | null)[];
  assessment?: Assessment;
  changes?: Changes;
  scores?: Scores;
  indices?: Indices;
  stability?: Stability;
}

export function resultOf(model: ModelFields, features: readonly string[], warnings: Warning[]): Result {
  const {
    labels: _labels,
    transforms: _transforms,
    frame: _frame,
    state: _state,
    features: _features,
    algorithm,
    backend,
    clusters,
    ...rest
  } = model;
  return {
    algorithm,
    backend,
    rows: sum(model.sizes) + model.outliers,
    features,
    clusters,
    ...rest,
    warnings: cliWarnings(warnings),
  };
}
