/** The readings and passes of a data set, carried out by a pool. All parts are combined in the order of the shards. */

import type { Codebook } from '../../data/columns/codebook.js';
import type { DataStats, Input } from '../../data/contracts.js';
import type { Dataset } from '../../data/dataset.js';
import { joinSamples, type Sample } from '../../data/points.js';
import { RunningMoments } from '../../data/stats/running-moments.js';
import { type RowTransform, transformedColumns } from '../../data/transforms/row-transform.js';
import type { Draw, RemotePasses } from '../../engine/remote.js';
import type { Session } from '../../engine/session.js';
import { InputError, type Warning } from '../../errors.js';
import type { Settings } from '../../fitting/options/common.js';
import { sum } from '../../math/arrays.js';
import { Checksum } from '../../math/checksum.js';
import type { Results } from '../worker/shard-tasks.js';
import { encodeShards } from './columns.js';
import type { Pool } from './pool.js';

function present<Result>(results: (Result | null)[]): Result[] {
  return results.filter((result) => result !== null);
}

export function addUp(parts: readonly Float64Array[], unit: number = 1): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const part of parts) for (let at = 0; at < total.length; at++) total[at] += part[at];
  return total.map((value) => value / unit);
}

function refuse(): never {
  throw new InputError(
    'not-distributed',
    'This algorithm takes the rows one by one, so it cannot be distributed. Use a batch one, such as fcm.',
  );
}

/** The rows of a pool's shards, which `first` describes. */
export async function remoteInput(
  pool: Pool,
  first: Results['open'],
  { codebook, transform, encode }: { codebook?: Codebook; transform?: RowTransform | null; encode: Settings['encode'] },
  warnings: Warning[],
): Promise<Input> {
  const encoded = encode ? await encodeShards(pool, first, encode) : undefined;
  const names = encoded?.names ?? transformedColumns(transform, first.features, warnings);
  const encoding = encoded?.encoding.length ? encoded.encoding : undefined;
  Object.assign(pool.source, { features: names, categories: codebook?.categories, encoding });
  return { names, codebook, encoding, notices: encoded?.notices, chunks: refuse, remote: new PoolRemote(pool) };
}

/** Gives statistics of incomplete rows their moments, which are over the rows that have each feature. */
function joinMoments(stats: DataStats, parts: readonly Results['stats'][]): void {
  const joined = new RunningMoments(stats);
  for (const { moments, min, max } of parts) {
    const { pivot, mean, variance, weights } = moments as NonNullable<typeof moments>;
    for (const [col, weight] of weights.entries())
      joined.addColumn(col, weight, pivot[col], mean[col], weight * variance[col], min[col], max[col]);
  }
  joined.finish();
}

class PoolRemote implements RemotePasses {
  constructor(private readonly pool: Pool) {}

  async stats(input: Input): Promise<DataStats> {
    const parts = present(await this.pool.each({ name: 'stats' }));
    const total = (key: 'rows' | 'skipped' | 'totalWeight' | 'counted'): number => sum(parts.map((part) => part[key]));
    const [min, max] = (['min', 'max'] as const).map((key) =>
      parts.map((part) => part[key]).reduce((most, own) => most.map((value, col) => Math[key](value, own[col]))),
    );
    const hasMissing = parts.some((part) => part.hasMissing);
    this.pool.source.hasMissing = hasMissing;
    const stats: DataStats = {
      input,
      hasMissing,
      weights: null,
      rows: total('rows'),
      features: min.length,
      skipped: new Array(total('skipped')),
      totalWeight: total('totalWeight'),
      min,
      max,
      sum: addUp(parts.map((part) => part.sum)),
      spaced: { rows: parts.flatMap(({ spaced }) => spaced), stride: 1, counted: total('counted') },
    };
    if (hasMissing) joinMoments(stats, parts);
    return stats;
  }

  async moments({ frame, weightUnit }: Dataset): Promise<Float64Array[]> {
    const parts = present(await this.pool.each({ name: 'moments', frame }));
    return [0, 1].map((power) =>
      addUp(
        parts.map((part) => part[power]),
        weightUnit,
      ),
    );
  }

  async slots({ frame, weightUnit, unitWeight }: Dataset): Promise<Float64Array> {
    return addUp(present(await this.pool.each({ name: 'slots', frame })), weightUnit * unitWeight);
  }

  digest(): string {
    return String(new Checksum().addJson(this.pool.shards.map(({ digest }) => digest)));
  }

  async distinct(dataset: Dataset, clusters: number): Promise<Sample> {
    return this.join(dataset, await this.pool.each({ name: 'distinct', frame: dataset.frame, clusters }));
  }

  /**
   * Draws a sample across the shards. A first round counts how many draws each shard expects, which tells whose each
   * place is.
   */
  async draw(dataset: Dataset, draw: Draw, places: Float64Array | null): Promise<Sample> {
    const task = {
      name: 'draw',
      frame: dataset.frame,
      ...draw,
      totalWeight: draw.totalWeight * dataset.weightUnit,
    } as const;
    if (!places) return this.join(dataset, await this.pool.each(task, () => ({ places: null })));
    const ends = [0];
    for (const part of await this.pool.each(task, () => ({ places: new Float64Array(0) })))
      ends.push(ends[ends.length - 1] + (part?.expected ?? 0));
    const own = (shard: number): Float64Array =>
      places.filter((place) => place >= ends[shard] && place < ends[shard + 1]).map((place) => place - ends[shard]);
    return this.join(dataset, await this.pool.each(task, (shard) => ({ places: own(shard) })));
  }

  async open({ frame, weightUnit }: Dataset, clusters: number, warnings: Warning[]): Promise<Session> {
    const { pool } = this;
    const loaded: Results['load'][] = present(await pool.each({ name: 'load', frame, clusters }));
    warnings.push(...new Map(loaded.flatMap((part) => part.warnings).map((own) => [own.code, own])).values());
    return {
      backend: loaded[0].backend,
      epsilon: loaded.reduce((most, { epsilon }) => Math.max(most, epsilon), 0),
      async sweep(recipe, prototypes) {
        const parts = present(await pool.each({ name: 'sweep', frame, clusters, recipe, prototypes }));
        return {
          tallies: parts[0].tallies.map((_, k) =>
            addUp(
              parts.map(({ tallies }) => tallies[k]),
              weightUnit,
            ),
          ),
          moments: addUp(
            parts.map(({ moments }) => moments),
            weightUnit,
          ),
        };
      },
      assign: refuse,
      pairwise: refuse,
      close: async (): Promise<void> => {},
    };
  }

  private join({ features, weightUnit }: Dataset, parts: (Sample | null)[]): Sample {
    const joined = joinSamples(present(parts), features);
    return { ...joined, weights: joined.weights.map((weight) => weight / weightUnit) };
  }
}
