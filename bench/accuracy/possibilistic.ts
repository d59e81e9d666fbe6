import { agreement, epcm, fit } from '../../src/index.js';
import { sum } from '../../src/math/arrays.js';
import type { Check } from './check.js';
import { intuitionisticClasses, SET_II_CENTERS, setII, X550_CENTERS, x550 } from './generated.js';

const DRAWS = 20;

/** Equation 33 of Xie et al. (2008), with the centers sorted along the feature in which the true ones differ. */
function centerError(centers: readonly number[][], ideal: readonly number[][], along: number): number {
  const sorted = centers.toSorted((a, b) => a[along] - b[along]);
  return Math.hypot(...sorted.flatMap((center, i) => center.map((value, j) => value - ideal[i][j])));
}

async function onX550(algorithm: 'epcm' | 'sparse-pcm'): Promise<{ accuracy: number; error: number }> {
  const accuracies: number[] = [];
  const errors: number[] = [];
  for (let seed = 0; seed < DRAWS; seed++) {
    const { rows, truth } = x550(seed);
    const { labels, centers } = await fit(algorithm, rows, { clusters: 2 });
    const lower = centers[0][1] < centers[1][1] ? 0 : 1;
    accuracies.push(
      truth.filter((kind, row) => kind === (labels[row] < 0 ? -1 : labels[row] ^ lower)).length / rows.length,
    );
    errors.push(centerError(centers, X550_CENTERS, 1));
  }
  return { accuracy: sum(accuracies) / DRAWS, error: sum(errors) / DRAWS };
}

export async function* possibilistic(): AsyncIterable<Check> {
  const { accuracy, error } = await onX550('epcm');
  yield {
    name: `epcm on X550: total accuracy, mean of ${DRAWS} draws`,
    ours: accuracy,
    must: ['≥', 0.94],
    paper: 0.958,
  };
  yield { name: `epcm on X550: center error, mean of ${DRAWS} draws`, ours: error, must: ['≤', 0.3], paper: 0.191 };
  yield {
    name: `sparse-pcm on X550: center error, mean of ${DRAWS} draws`,
    ours: (await onX550('sparse-pcm')).error,
    must: ['≤', 0.3],
  };
  for (const noisy of [false, true]) {
    const { centers } = await epcm(setII(0, noisy), { clusters: 3 });
    const gaps = centers.map(([x, y], i) => Math.hypot(x - centers[(i + 1) % 3][0], y - centers[(i + 1) % 3][1]));
    const name = `epcm on set II${noisy ? ' with noise' : ''}`;
    yield { name: `${name}: the least distance between centers, truly 2`, ours: Math.min(...gaps), must: ['≥', 1.5] };
    if (!noisy)
      yield {
        name: `${name}: center error`,
        ours: centerError(centers, SET_II_CENTERS, 0),
        must: ['≤', 0.5],
        paper: 0.0999,
      };
  }
  for (const algorithm of ['ifpcm', 'ivifpcm'] as const) {
    const { rows, truth } = intuitionisticClasses(0, algorithm === 'ivifpcm');
    const ours = agreement(await fit(algorithm, rows), truth).accuracy;
    yield { name: `${algorithm} on three simulated classes: accuracy`, ours, must: ['≥', 0.99] };
  }
}
