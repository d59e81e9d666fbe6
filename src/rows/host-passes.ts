/** Passes over rows that the host holds, such as a sample. */

import { openSession } from '../backends/open.js';
import type { Sample } from '../data/points.js';
import { NO_DISTANCE, pointPrototypes, type ReductionName } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import type { Session } from '../engine/session.js';
import { datasetOf } from './host-points.js';
import { scannerFor } from './host-rows.js';

/** Targets go to a back end so many at a time. Each size needs its own shaders. */
export const TARGETS = { usual: 256, few: 8 } as const;

/** Loads rows that the host holds on a back end, for as long as `use` takes. */
export async function withRows<Result>(
  sample: Sample,
  clusters: number,
  execution: Execution,
  use: (session: Session, weightUnit: number) => Promise<Result>,
): Promise<Result> {
  const dataset = await datasetOf(sample, execution.checkCancelled, undefined, scannerFor(execution));
  const session = await openSession(dataset, clusters, execution, []);
  try {
    return await use(session, dataset.weightUnit);
  } finally {
    await session.close();
  }
}

/** Reduces each row of the session over some rows of `sample`, `size` at a time. Only a tile of pairs ever exists. */
export async function reducePairs(
  session: Session,
  reduction: ReductionName,
  sample: Sample,
  targets: readonly number[],
  scalarsOf: (row: number) => number[],
  size: number = TARGETS.usual,
): Promise<Float64Array> {
  const { rows, features, values } = sample;
  const results = new Float64Array(rows).fill(reduction === 'denser' ? NO_DISTANCE : 0);
  for (let first = 0; first < targets.length; first += size) {
    // The last chunk ends in targets whose scalars are 0, which no reduction counts.
    const scalars = [new Float64Array(size), new Float64Array(size)];
    const chunk = { ...pointPrototypes(new Float64Array(size * features), size), scalars };
    for (const [at, row] of targets.slice(first, first + size).entries()) {
      chunk.centers.set(values.subarray(row * features, (row + 1) * features), at * features);
      for (const [k, scalar] of scalarsOf(row).entries()) scalars[k][at] = scalar;
    }
    const part = await session.pairwise(reduction, chunk);
    for (let row = 0; row < rows; row++) {
      results[row] = reduction === 'denser' ? Math.min(results[row], part[row]) : results[row] + part[row];
    }
  }
  return results;
}

/** Where the passes over a few of the host's rows run, whatever device a call has for all rows. */
export function forFewRows({ backend, threads, checkCancelled }: Execution): Execution {
  return { backend: backend === 'reference' ? backend : 'auto', threads, checkCancelled };
}
