/** Time warping beside tslearn's distances, and k-medoids beside the best losses of FasterPAM. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { kmedoids } from '../../src/index.js';
import { largestDifference } from '../compare.js';
import { type Check, loadTable } from './check.js';

interface Expected {
  clusters: number;
  metric: 'dtw' | 'manhattan';
  loss: number;
  row0ToRows1To3?: number[];
}

const FOLDERS = { 'synthetic-control': 'series', trace: 'series', wine: 'numeric', digits: 'numeric' };

export async function* medoids(folder: string): AsyncIterable<Check> {
  const expected: Record<string, Expected> = JSON.parse(readFileSync(join(folder, 'expected/medoids.json'), 'utf8'));
  for (const [name, kind] of Object.entries(FOLDERS)) {
    const { rows } = loadTable(folder, `${kind}/${name}.csv`);
    const { clusters, metric, loss, row0ToRows1To3 } = expected[name];
    const { objective } = await kmedoids(rows, { clusters, metric });
    yield { name: `kmedoids on ${name}: loss over FasterPAM's best`, ours: objective / loss, must: ['≤', 1.005] };
    if (!row0ToRows1To3) continue;
    const init = rows.slice(1, 4);
    const model = await kmedoids(init, { metric, init });
    const { distances = [] } = await model.predictRow(rows[0], { distances: true });
    yield {
      name: `dtw on ${name}: largest difference from tslearn`,
      ours: largestDifference(distances, row0ToRows1To3),
      must: ['≤', 1e-4],
    };
  }
}
