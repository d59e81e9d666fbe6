/** One job on each back end. */

import { BACKENDS } from '../src/engine/session.js';
import { DeviceError } from '../src/errors.js';
import { agreement } from '../src/metrics/agreement.js';
import type { Model } from '../src/model/model.js';
import type { Table } from '../src/report/report-data.js';

function differences(model: Model, base: Model): string[] {
  const [ours, theirs] = [model, base].map(({ centers }) => centers.flat());
  const difference = ours.reduce(
    (most, value, at) => Math.max(most, value === theirs[at] ? 0 : Math.abs(value - theirs[at])),
    0,
  );
  return [
    `${(100 * agreement(model.labels, base.labels).accuracy).toFixed(2)}%`,
    Number.isNaN(difference) ? 'other centers' : difference === 0 ? '0' : difference.toExponential(1),
  ];
}

/** Gives the table anew after each. `simd` comes first, as the others are held to it, and the slow `reference` last. */
export async function* compare(fitOn: (backend: Model['backend']) => Promise<Model>): AsyncIterable<Table> {
  const table: Table = {
    head: ['back end', 'seconds', 'iterations', 'labels as on simd', 'largest difference of a center'],
    lines: [],
  };
  let base: Model | undefined;
  for (const backend of new Set(['simd', ...BACKENDS] as const)) {
    const began = performance.now();
    try {
      const model = await fitOn(backend);
      base ??= model;
      table.lines.push([
        backend,
        ((performance.now() - began) / 1000).toFixed(3),
        String(model.iterations),
        ...differences(model, base),
      ]);
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      table.lines.push([backend, '–', '–', '–', error.fault]);
    }
    yield table;
  }
}
