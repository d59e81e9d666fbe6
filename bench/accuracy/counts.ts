import { fcm } from '../../src/index.js';
import { type Check, loadTable } from './check.js';

export async function* counts(folder: string): AsyncIterable<Check> {
  for (const set of ['s1', 'r15', 'hepta', 'a1', 'd31']) {
    const { rows, classes } = loadTable(folder, `shapes/${set}.csv`);
    yield {
      name: `fcm on ${set}: clusters under 'auto'`,
      ours: (await fcm(rows, { clusters: 'auto' })).clusters,
      must: ['=', classes],
    };
  }
}
