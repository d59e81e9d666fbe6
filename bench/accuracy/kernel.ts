import { agreement, fit, kernelCompetitive, kernelFcm, oneClassPcm } from '../../src/index.js';
import { largestDifference, spreadOf } from '../compare.js';
import { type Check, loadTable, SEEDS, successes } from './check.js';
import { ringAndBall, sixShapes } from './generated.js';

const TWINS = ['kmeans', 'fcm', 'entropy-fcm', 'pcm', 'sparse-pcm', 'competitive', 'sequential'] as const;

async function* onTables(folder: string): AsyncIterable<Check> {
  const iris = loadTable(folder, 'numeric/iris.csv').rows;
  for (const twin of TWINS) {
    const plain = await fit(twin, iris);
    const linear = await fit(`kernel-${twin}`, iris, { kernel: 'linear' });
    const ours = largestDifference(plain.centers.flat(), linear.centers.flat()) / spreadOf(iris.flat(), 4);
    yield { name: `kernel-${twin}, linear, on iris: centers beside those of ${twin}`, ours, must: ['≤', 1e-4] };
  }
  const model = await oneClassPcm(iris, { sigma: 0.5, tolerance: 1e-7 });
  const { memberships } = await model.predict(iris.slice(0, 3));
  yield {
    name: 'one-class-pcm on iris: η beside 0.876876',
    ours: Math.abs((model.params.eta as number) - 0.876876),
    must: ['≤', 1e-6],
  };
  yield {
    name: 'one-class-pcm on iris: the first memberships beside 0.469604, 0.427757, 0.435348',
    ours: largestDifference(memberships.data, [0.469604, 0.427757, 0.435348]),
    must: ['≤', 1e-6],
  };

  const { rows, truth } = loadTable(folder, 'numeric/breast-cancer-wisconsin.csv');
  const { accuracy } = agreement(await kernelCompetitive(rows, { clusters: 2, sigma: 7 }), truth);
  yield {
    name: 'kernel-competitive on breast-cancer-wisconsin: errors',
    ours: Math.round(rows.length * (1 - accuracy)),
    must: ['≤', 23],
    paper: 20,
  };
  const trained = new Set([...rows.keys()].filter((row) => truth[row] === 'benign').filter((_, at) => at % 2 === 0));
  const rest = [...rows.keys()].filter((row) => !trained.has(row));
  const normal = await oneClassPcm(
    [...trained].map((row) => rows[row]),
    { sigma: 10, rejectRate: 0.1 },
  );
  const { labels } = await normal.predict(rest.map((row) => rows[row]));
  const votes = rest.map((row, at) => Number(labels[at] < 0) + Number(truth[row] !== 'benign'));
  yield {
    name: 'one-class-pcm on breast-cancer-wisconsin: Jaccard of outliers and malignant rows',
    ours: votes.filter((vote) => vote === 2).length / votes.filter((vote) => vote > 0).length,
    must: ['≥', 0.89],
  };
}

export async function* kernel(folder: string): AsyncIterable<Check> {
  yield* onTables(folder);
  for (const algorithm of ['kernel-fcm', 'kernel-competitive'] as const) {
    const ours = await successes(async (seed) => {
      const { rows, truth } = ringAndBall(seed);
      return agreement(await fit(algorithm, rows, { clusters: 2, sigma: 0.4, seed }), truth).accuracy >= 0.98;
    });
    yield {
      name: `${algorithm} on a ring around a ball: seeds of ${SEEDS} with accuracy ≥ 0.98`,
      ours,
      must: ['≥', 18],
    };
  }
  const ours = await successes(async (seed) => {
    const { rows, truth } = sixShapes(seed);
    const { clusters, labels } = await oneClassPcm(rows, { sigma: 0.5, connect: true });
    const inShape = (_: unknown, row: number): boolean => truth[row] < 6 && labels[row] >= 0;
    return clusters === 6 && agreement(labels.filter(inShape), truth.filter(inShape)).accuracy === 1;
  });
  yield { name: `one-class-pcm on six shapes: draws of ${SEEDS} with just those six clusters`, ours, must: ['≥', 18] };
  for (const [name, rows, options] of [
    ['a ring around a ball', ringAndBall(0, 5000).rows, { clusters: 2, sigma: 0.4 }],
    ['s2', loadTable(folder, 'shapes/s2.csv').rows, { clusters: 15 }],
  ] as const) {
    const { ari } = agreement(
      await kernelFcm(rows, { ...options, landmarks: 256 }),
      (await kernelFcm(rows, options)).labels,
    );
    yield { name: `kernel-fcm with 256 landmarks on ${name}: ARI with the exact labels`, ours: ari, must: ['≥', 0.95] };
  }
}
