/** Tables with missing values, and tables of categories. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { agreement, fcm } from '../../src/index.js';
import { sum } from '../../src/math/arrays.js';
import { createRandom } from '../../src/math/random.js';
import { type Check, loadTable, SEEDS } from './check.js';

const MISSING_SHARE = 0.2;

async function* incomplete(folder: string): AsyncIterable<Check> {
  const { rows, truth, classes } = loadTable(folder, 'numeric/wine.csv');
  const scores: number[] = [];
  let unlabelled = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = createRandom(seed);
    const holed = rows.map((row) => row.map((value) => (random() < MISSING_SHARE ? Number.NaN : value)));
    const { labels } = await fcm(holed, { clusters: classes, scale: 'zscore', missing: 'keep', seed });
    unlabelled += holed.filter((row, at) => labels[at] < 0 && row.some(Number.isFinite)).length;
    scores.push(agreement(labels, truth).ari);
  }
  yield { name: 'fcm on z-scored wine, a fifth missing: mean ARI', ours: sum(scores) / SEEDS, must: ['≥', 0.76] };
  yield { name: 'fcm on z-scored wine, a fifth missing: rows without a label', ours: unlabelled, must: ['=', 0] };
}

async function* categories(folder: string): AsyncIterable<Check> {
  const files = readdirSync(join(folder, 'data/categorical'));
  const scores: number[] = [];
  for (const file of files) {
    const { cells, truth, classes } = loadTable(folder, `categorical/${file}`);
    for (let seed = 0; seed < SEEDS; seed++)
      scores.push(agreement((await fcm(cells, { encode: true, clusters: classes, seed })).labels, truth).ari);
  }
  yield {
    name: 'fcm with encode on the categorical tables: mean ARI',
    ours: sum(scores) / scores.length,
    must: ['≥', 0.37],
  };
}

export async function* tables(folder: string): AsyncIterable<Check> {
  yield* incomplete(folder);
  yield* categories(folder);
}
