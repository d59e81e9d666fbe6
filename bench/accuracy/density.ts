import { agreement, cdibm } from '../../src/index.js';
import { type Check, loadTable } from './check.js';

/** The set, the bound, and the paper's figure. */
const SETS: readonly [string, number, number][] = [
  ['jain', 0.93, 1],
  ['s1', 0.97, 0.979],
  ['s2', 0.8, 0.924],
  ['unbalance', 0.99, 1],
  ['hepta', 0.99, 1],
  ['atom', 0.99, 1],
  ['chainlink', 0.99, 1],
];

export async function* density(folder: string): AsyncIterable<Check> {
  for (const [name, bound, paper] of SETS) {
    const { rows, truth } = loadTable(folder, `shapes/${name}.csv`);
    yield { name: `cdibm on ${name}: ARI`, ours: agreement(await cdibm(rows), truth).ari, must: ['≥', bound], paper };
  }
}
