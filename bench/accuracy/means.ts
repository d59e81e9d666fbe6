import { agreement, fcm, kmeans } from '../../src/index.js';
import { type Check, loadTable } from './check.js';

export async function* means(folder: string): AsyncIterable<Check> {
  const iris = await fcm(loadTable(folder, 'numeric/iris.csv').rows);
  yield { name: "fcm on iris: m under 'auto'", ours: iris.params.m as number, must: ['=', 2] };
  for (const [name, least] of Object.entries({ digits: 0.68, letter: 0.3 })) {
    const { rows, truth, classes } = loadTable(folder, `numeric/${name}.csv`);
    const { labels, params } = await fcm(rows, { clusters: classes });
    yield {
      name: `fcm on ${name}: NMI under 'auto' (m = ${params.m})`,
      ours: agreement(labels, truth).nmi,
      must: ['≥', least],
    };
  }
  const { rows, truth } = loadTable(folder, 'text/classic3-600.csv');
  const ours = agreement(await kmeans(rows, { metric: 'hellinger', restarts: 10 }), truth).accuracy;
  yield { name: 'kmeans on classic3-600, Hellinger, 10 restarts: accuracy', ours, must: ['≥', 0.95] };
}
