/** Whether a default fit finds the good optimum among many clusters. */
import { fcm, kmeans } from '../../src/index.js';
import { type Check, loadTable, successes } from './check.js';

/** The mean of each true class. From there a fit reaches the best optimum that is known. */
function classMeans(rows: number[][], truth: string[]): number[][] {
  return [...new Set(truth)].map((kind) => {
    const own = rows.filter((_, row) => truth[row] === kind);
    return own[0].map((_, col) => own.reduce((total, row) => total + row[col], 0) / own.length);
  });
}

export async function* optima(folder: string): AsyncIterable<Check> {
  for (const set of ['a1', 'd31', 's1', 's2', 'r15', 'unbalance']) {
    const { rows, truth, classes } = loadTable(folder, `shapes/${set}.csv`);
    for (const [name, fit] of Object.entries({ kmeans, fcm })) {
      const best = (await fit(rows, { init: classMeans(rows, truth) })).objective;
      yield {
        name: `${name} on ${set}: seeds within 1% of the best objective`,
        ours: await successes(async (seed) => (await fit(rows, { clusters: classes, seed })).objective <= 1.01 * best),
        must: ['≥', 19],
      };
    }
  }
}
