import { agreement, fkmawcw } from '../../src/index.js';
import { sum } from '../../src/math/arrays.js';
import { type Check, loadTable, successes } from './check.js';
import { markedClasses } from './generated.js';

const SETS = ['soybean-small', 'zoo', 'voting', 'dermatology', 'lung-cancer', 'mushroom'];

export async function* categorical(folder: string): AsyncIterable<Check> {
  const accuracies: number[] = [];
  for (const name of SETS) {
    const { cells, truth, classes } = loadTable(folder, `categorical/${name}.csv`);
    accuracies.push(agreement(await fkmawcw(cells, { clusters: classes }), truth).accuracy);
  }
  const each = SETS.map((name, at) => `${name} ${accuracies[at].toFixed(3)}`).join(', ');
  yield {
    name: `fkmawcw: mean accuracy over ${each}`,
    ours: sum(accuracies) / SETS.length,
    must: ['≥', 0.79],
    paper: 0.828,
  };
  const ours = await successes(async (seed) => {
    const { centers, featureWeights } = await fkmawcw(markedClasses(seed).rows);
    const heaviest = (featureWeights as number[][]).map((weights) => weights.indexOf(Math.max(...weights)));
    return new Set(heaviest).size === 3 && heaviest.every((col, cluster) => centers[cluster][col] === 'aej'[col]);
  });
  yield {
    name: 'fkmawcw on the synthetic set: draws of 20 with each largest weight on the right attribute',
    ours,
    must: ['≥', 18],
  };
}
