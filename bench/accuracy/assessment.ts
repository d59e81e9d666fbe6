/** The verdicts of `assess` on noise and on real clusters, and its stability beside that of R's fpc. */
import { assess, kmeans } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { type Check, loadTable } from './check.js';
import { cloudRows, NOISES, noiseRows } from './noise.js';

const COMPACT_SHAPES = [
  'a1',
  'aggregation',
  'd31',
  'dim1024',
  'engytime',
  'hepta',
  'r15',
  's1',
  's2',
  'twodiamonds',
  'unbalance',
];
const TABLES = ['iris', 'wine', 'seeds', 'digits'];

/**
 * `clusterboot` of fpc 2.2 with 1,000 draws, from the largest cluster down. Each k-means has 200 starts, since R's
 * random starts need that many to reach the optimum on glass.
 */
const CLUSTERBOOT: { file: string; scale: 'none' | 'zscore'; stability: number[] }[] = [
  { file: 'numeric/iris', scale: 'none', stability: [0.954, 1, 0.941] },
  { file: 'numeric/wine', scale: 'zscore', stability: [0.958, 0.972, 0.981] },
  { file: 'numeric/seeds', scale: 'zscore', stability: [0.744, 0.907, 0.906, 0.586] },
  { file: 'numeric/glass', scale: 'zscore', stability: [0.869, 0.582, 0.886] },
  { file: 'shapes/flame', scale: 'none', stability: [0.803, 0.885, 0.8] },
];

async function verdictOn(rows: number[][], options: object): Promise<string | null> {
  return (await assess(await kmeans(rows, options), rows, { repeats: 0 })).structure.verdict;
}

function shareOf(verdicts: readonly (string | null)[], wanted: string): number {
  return verdicts.filter((verdict) => verdict === wanted).length / verdicts.length;
}

export async function* assessment(folder: string): AsyncIterable<Check> {
  const random = createRandom(7);
  const ofNoise: (string | null)[] = [];
  const ofClouds: (string | null)[] = [];
  for (const rows of [100, 1000]) {
    for (const clusters of [2, 4, 8]) {
      for (const noise of Object.values(NOISES))
        ofNoise.push(await verdictOn(noiseRows(noise, rows, random), { clusters, scale: 'zscore', ...noise.options }));
      for (const features of [2, 10])
        ofClouds.push(await verdictOn(cloudRows(3 * rows, features, random), { clusters }));
    }
  }
  yield {
    name: `assess: of ${ofNoise.length} fits of noise, the share that is none`,
    ours: shareOf(ofNoise, 'none'),
    must: ['≥', 0.95],
  };
  yield {
    name: `assess: of ${ofClouds.length} fits of one cloud, the share that is a trend`,
    ours: shareOf(ofClouds, 'trend'),
    must: ['≥', 0.9],
  };

  const ofSets: (string | null)[] = [];
  for (const file of [...COMPACT_SHAPES.map((name) => `shapes/${name}`), ...TABLES.map((name) => `numeric/${name}`)]) {
    const { rows, classes } = loadTable(folder, `${file}.csv`);
    ofSets.push(await verdictOn(rows, { clusters: classes, scale: file.startsWith('numeric') ? 'zscore' : 'none' }));
  }
  yield {
    name: `assess: of ${ofSets.length} sets with compact classes, the share that has groups`,
    ours: shareOf(ofSets, 'groups'),
    must: ['≥', 0.9],
  };

  for (const { file, scale, stability: expected } of CLUSTERBOOT) {
    const { rows } = loadTable(folder, `${file}.csv`);
    const model = await kmeans(rows, { clusters: expected.length, scale, order: 'size', restarts: 20 });
    const { stability } = await assess(model, rows);
    const ours = Math.max(...expected.map((own, cluster) => Math.abs(own - Number(stability[cluster]))));
    yield { name: `assess: stability on ${file}, largest difference from clusterboot`, ours, must: ['≤', 0.05] };
  }
}
