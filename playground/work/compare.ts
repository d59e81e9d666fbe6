/** One job on each back end. */

import { BACKENDS } from '../../src/engine/session.js';
import { DeviceError } from '../../src/errors.js';
import { agreement } from '../../src/metrics/agreement.js';
import type { Model } from '../../src/model/model.js';
import { count } from '../../src/text.js';
import type { Comparison } from '../messages.js';

/**
 * Rounding moves no more than this share of the labels. Objectives within `objective` of each other are equally good.
 */
const FINE = { labels: 0.005, objective: 0.01 };

function verdictOf(results: readonly { model: Model; same: number }[]): string {
  if (results.length < 2) return 'Only one back end can run this job here.';
  if (results.every(({ same }) => same >= 1 - FINE.labels))
    return 'They agree. Any difference is rounding, which moves only rows on a border.';
  const { objective } = results[0].model;
  return results.every(({ model }) => Math.abs(model.objective - objective) <= FINE.objective * Math.abs(objective))
    ? 'They found different partitions that are equally good. That is fine, but this data has no single answer.'
    : 'They found partitions of different quality. Try more restarts. If that does not help, press "Check this machine".';
}

/**
 * Gives the comparison anew after each. `simd` comes first, as the others are held to it, and the slow `reference`
 * last.
 */
export async function* compare(
  name: string,
  fitOn: (backend: Model['backend']) => Promise<Model>,
): AsyncIterable<Comparison> {
  const comparison: Comparison = {
    job: name,
    table: { head: ['back end', 'seconds', 'same labels', 'objective'], lines: [], textColumns: 0 },
    refusals: [],
    verdict: null,
  };
  const results: { model: Model; same: number }[] = [];
  for (const backend of new Set(['simd', ...BACKENDS] as const)) {
    const began = performance.now();
    try {
      const model = await fitOn(backend);
      const seconds = (performance.now() - began) / 1000;
      const same = agreement(model.labels, (results[0]?.model ?? model).labels).accuracy;
      results.push({ model, same });
      comparison.job = `${model.algorithm} with ${count(results[0].model.clusters, model.shapes ? 'shape' : 'cluster')} on ${name}`;
      comparison.table.lines.push([
        backend,
        seconds.toFixed(2),
        `${(100 * same).toFixed(2)}%`,
        (model.objective / results[0].model.objective || 1).toFixed(4),
      ]);
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      comparison.refusals.push(`${backend} did not run. ${error.fault}`);
    }
    yield comparison;
  }
  yield { ...comparison, verdict: verdictOf(results) };
}
