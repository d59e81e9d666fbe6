import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { agreement, fit, validity } from '../../src/index.js';
import { largestDifference, spreadOf } from '../compare.js';
import { type Check, loadTable } from './check.js';

interface PeerResult {
  data: string;
  algorithm: 'fcm' | 'kmeans';
  peer: string;
  init: number[][];
  /** A note that the rows have weights 1, 2, 3, 4, 1, …. */
  weights: string | null;
  m?: number;
  centers: number[][];
  firstMemberships?: number[][];
  objective?: number;
  scores?: Record<string, number>;
}

/** Converged results of e1071 and scikit-learn, from the same starting centers, on every back end. */
export async function* peers(folder: string): AsyncIterable<Check> {
  const results: PeerResult[] = JSON.parse(readFileSync(join(folder, 'expected', 'peers.json'), 'utf8'));
  for (const { data, algorithm, peer, init, m, ...expected } of results) {
    const { rows, truth } = loadTable(folder, data);
    const weights = expected.weights ? rows.map((_, row) => 1 + (row % 4)) : undefined;
    for (const backend of ['webgpu', 'simd', 'reference'] as const) {
      const model = await fit(algorithm as 'fcm', rows, { init, m, weights, backend });
      const check = (what: string, ours: number, most: number): Check => ({
        name: `${algorithm} on ${data}, ${backend}: ${what} from ${peer.split(' ')[0]}`,
        ours,
        must: ['≤', most],
      });
      const spread = spreadOf(rows.flat(), rows[0].length);
      yield check('centers', largestDifference(model.centers.flat(), expected.centers.flat()) / spread, 1e-4);
      if (expected.firstMemberships) {
        const { memberships } = await model.predict(rows.slice(0, expected.firstMemberships.length));
        yield check('memberships', largestDifference(memberships.data, expected.firstMemberships.flat()), 1e-3);
      }
      if (expected.objective) yield check('objective', Math.abs(model.objective / expected.objective - 1), 1e-5);
      if (expected.scores) {
        const ours: Record<string, unknown> = {
          ...agreement(model, truth),
          ...(await validity(model, rows, { backend })),
        };
        const errors = Object.entries(expected.scores).map(([name, score]) => Math.abs(Number(ours[name]) / score - 1));
        yield check(`${errors.length} scores and indices`, Math.max(...errors), 1e-6);
      }
    }
  }
}
