/** The rows that a pool's workers hold. The results of the shards are always combined in their order. */

import type { Dataset } from '../../data/dataset.js';
import { joinSamples, type Sample } from '../../data/points.js';
import { HOST_SCANNER } from '../../data/scanner.js';
import type { Schema } from '../../data/schema.js';
import { RowReader } from '../../data/sources/reader.js';
import type { Reading } from '../../data/sources/reading.js';
import { RunningMoments } from '../../data/stats/running-moments.js';
import type { DataStats } from '../../data/stats/stats.js';
import { rowTransformOf, withEncoding } from '../../data/transforms/list.js';
import { withLogPositions } from '../../data/transforms/log.js';
import { transformedColumns } from '../../data/transforms/row-transform.js';
import type { ExecutionOptions } from '../../engine/select.js';
import type { ChosenSession, Session } from '../../engine/session.js';
import { InputError, type Warning } from '../../errors.js';
import { columnIndex } from '../../io/reading/columns.js';
import { sum } from '../../math/arrays.js';
import { Checksum } from '../../math/checksum.js';
import type { Fence } from '../../math/strays.js';
import type { Draw } from '../../rows/draw.js';
import type { FarDraw } from '../../rows/far-rows.js';
import { HOST_TRAITS } from '../../rows/host-rows.js';
import type { Call, Fenced, LabelJob, MeasureRequest, Rows, RowTraits, TrainingLabels } from '../../rows/rows.js';
import { MeasuredRows } from '../../rows/rows.js';
import type { Results } from '../worker/shard-tasks.js';
import { encodeShards, openShards } from './columns.js';
import type { PartsOutput } from './labels.js';
import { labelShards, rejectionThreshold } from './labels.js';
import type { Pool } from './pool.js';
import { addUp } from './pool.js';

const REASON = 'The workers chose it. This is that of the first shard.';

function present<Result>(results: (Result | null)[]): Result[] {
  return results.filter((result) => result !== null);
}

function refuse(): never {
  throw new InputError(
    'not-distributed',
    'This algorithm takes the rows one by one, so it cannot be distributed. Use a batch one, such as fcm.',
  );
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

export class WorkerRows implements Rows {
  readonly traits: RowTraits;
  /** The most clusters that the workers have loaded their shards for. */
  private clusters: number = 1;

  constructor(
    private readonly pool: Pool,
    private readonly output: PartsOutput | null,
  ) {
    this.traits = { ...HOST_TRAITS, hasPositions: false, writesLabels: output !== null };
  }

  async takeTurn(): Promise<() => void> {
    return () => {};
  }

  /** Settles the features of all shards, and tells the workers. The rows stay there, so the reader gives none. */
  async read({ codebook, transforms }: Reading, warnings: Warning[]): Promise<RowReader> {
    const { pool } = this;
    const first = await openShards(pool, codebook, warnings);
    for (const name of this.output?.keep ?? []) columnIndex(name, first.columns);
    const encode = transforms.find((spec) => spec.name === 'encode');
    const encoded = encode && (await encodeShards(pool, first, encode.columns));
    const names = encoded?.names ?? transformedColumns(rowTransformOf(transforms), first.features, warnings);
    const encoding = encoded?.encoding ?? [];
    Object.assign(pool.source, { features: names, categories: codebook?.categories, encoding });
    const input = { names, rows: undefined, isSlow: false, notices: encoded?.notices ?? [], chunks: refuse };
    return new RowReader(input, {
      names,
      transforms: withLogPositions(withEncoding(transforms, encoding), names, encoding),
      encoding,
      codebook: codebook ?? null,
    });
  }

  async measure({ reading }: MeasureRequest, { execution, warnings }: Call): Promise<MeasuredRows> {
    const reader = await this.read(reading, warnings);
    const stats = await this.joinStats(reader.schema);
    return new MeasuredRows(this, { stats, reader, scanner: HOST_SCANNER }, execution.checkCancelled);
  }

  private async joinStats(schema: Schema): Promise<DataStats> {
    const parts = present(await this.pool.each({ name: 'stats' }));
    const total = (key: 'rows' | 'skipped' | 'totalWeight' | 'counted'): number => sum(parts.map((part) => part[key]));
    const [min, max] = (['min', 'max'] as const).map((key) =>
      parts.map((part) => part[key]).reduce((most, own) => most.map((value, col) => Math[key](value, own[col]))),
    );
    const hasMissing = parts.some((part) => part.hasMissing);
    this.pool.source.hasMissing = hasMissing;
    const stats: DataStats = {
      schema,
      moments: null,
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

  async sumMoments({ frame, weightUnit }: Dataset): Promise<Float64Array[]> {
    const parts = present(await this.pool.each({ name: 'moments', frame }));
    return [0, 1].map((power) =>
      addUp(
        parts.map((part) => part[power]),
        weightUnit,
      ),
    );
  }

  async sumSlots({ frame, weightUnit, unitWeight }: Dataset): Promise<Float64Array> {
    return addUp(present(await this.pool.each({ name: 'slots', frame })), weightUnit * unitWeight);
  }

  async digest(): Promise<string> {
    return String(new Checksum().addJson(this.pool.shards.map(({ digest }) => digest)));
  }

  async *candidates(dataset: Dataset, clusters: number): AsyncIterable<Sample> {
    yield this.join(dataset, await this.pool.each({ name: 'distinct', frame: dataset.frame, clusters }));
  }

  /**
   * Draws a sample across the shards. A first round counts how many draws each shard expects, which tells whose each
   * place is.
   */
  async sample(dataset: Dataset, { places, spareRows: _, ...draw }: Draw): Promise<Sample> {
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

  async drawFar(dataset: Dataset, _: Session, { base, perError, ...draw }: FarDraw): Promise<Sample> {
    const { frame, weightUnit } = dataset;
    const chances = { base: base / weightUnit, perError: perError / weightUnit };
    return this.join(
      dataset,
      await this.pool.each({ name: 'far', frame, clusters: this.clusters, ...draw, ...chances }),
    );
  }

  async fenceOff({ frame, reader, checkCancelled, stats: before }: MeasuredRows, fence: Fence): Promise<Fenced> {
    const { source } = this.pool;
    source.fences = [...(source.fences ?? []), { frame, ...fence }];
    const stats = await this.joinStats(reader.schema);
    const count = before.spaced.counted - stats.spaced.counted;
    const measured = new MeasuredRows(this, { stats, reader, scanner: HOST_SCANNER }, checkCancelled);
    return { measured, strays: { count, rows: [] } };
  }

  async open(
    { frame, weightUnit }: Dataset,
    clusters: number,
    _: ExecutionOptions,
    warnings: Warning[],
  ): Promise<ChosenSession> {
    const { pool } = this;
    this.clusters = clusters;
    const loaded: Results['load'][] = present(await pool.each({ name: 'load', frame, clusters }));
    warnings.push(...new Map(loaded.flatMap((part) => part.warnings).map((own) => [own.code, own])).values());
    return {
      backend: loaded[0].backend,
      reason: REASON,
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
      searchLists: refuse,
      pairwise: refuse,
      close: async (): Promise<void> => {},
    };
  }

  async label(dataset: Dataset, job: LabelJob): Promise<TrainingLabels> {
    const { pool } = this;
    const { rejectRate } = job;
    const outlierThreshold =
      rejectRate === undefined
        ? job.outlierThreshold
        : await rejectionThreshold(pool, job.save(undefined), dataset, rejectRate);
    const counts = await labelShards(pool, job.save(outlierThreshold), job.isDraft ? null : this.output);
    return { ...counts, labels: new Int32Array(0), outlierThreshold, reason: REASON };
  }

  private join({ features, weightUnit }: Dataset, parts: (Sample | null)[]): Sample {
    const joined = joinSamples(present(parts), features);
    return { ...joined, weights: joined.weights.map((weight) => weight / weightUnit) };
  }
}
