/** The rows that a description or a report looks at: a sample, and the most unusual ones of all. */

import { type Category, type Data, gather, type Matrix } from '../data/matrix.js';
import { type RowTransform, transformCenters } from '../data/transforms/row-transform.js';
import { InputError } from '../errors.js';
import { argmin } from '../math/arrays.js';
import { createRandom } from '../math/random.js';
import { algorithmOf } from '../model/create.js';
import { predictorOf, readFeatures } from '../model/input.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model, Prediction } from '../model/model.js';
import { MOST_DENSE } from '../model/nearest.js';
import type { PredictOptions } from '../model/options.js';
import { labelData } from '../model/predict.js';
import type { ModelKind } from '../model/representation.js';

export interface Row {
  /** The row's position in the data, counted from 0. */
  index: number;
  values: Category[];
}

export interface SampledRow extends Row {
  label: number;
  /** The cluster of its largest membership, and that membership. */
  strongest: { cluster: number; membership: number };
  /** The clusters that it was measured against: all, or its nearest few. */
  measured: readonly number[];
  /** The model's own squared distance from a cluster. For one that was not measured, the largest of those that were. */
  distanceTo(cluster: number): number;
}

/** A row that stands out, with its two clusters of largest membership. The lower its `rank`, the more it does. */
export interface UnusualRow extends Row {
  clusters: number[];
  memberships: number[];
  rank: number;
}

/** The most values, or memberships, that are held at once. */
const MOST_CELLS = 2 ** 21;
/** The nearest clusters that a row is measured against, where there are too many for all. */
const MEASURED = 16;
/** The least ratio of the second membership to the first at which a row is torn between them. */
const TORN = 0.01;

/** What a prediction with distances says of one row. `all` lists every cluster. */
function viewOf(prediction: Prediction, row: number, all: readonly number[]): Omit<SampledRow, keyof Row> {
  const { labels, memberships, clusters } = prediction;
  const [from, to] = [row, row + 1].map((at) => at * memberships.cols);
  const shares = Float64Array.from(memberships.data.subarray(from, to));
  const distances = (prediction.distances as Matrix).data.subarray(from, to);
  const measured = clusters ? Array.from(clusters.data.subarray(from, to)) : all;
  const best = argmin(shares.map((share) => -share));
  return {
    label: labels[row],
    strongest: { cluster: measured[best], membership: shares[best] ?? 0 },
    measured,
    distanceTo: (cluster) => distances[clusters ? measured.indexOf(cluster) : cluster] ?? Math.max(...distances),
  };
}

/** Reads data in a model's features. */
export class ModelRows {
  private readonly transform: RowTransform | null;

  private constructor(
    private readonly algorithm: ModelKind,
    private readonly model: Model,
    private readonly chunks: () => AsyncIterable<Matrix>,
    private readonly categories: readonly (readonly Category[])[] | undefined,
    private readonly options: PredictOptions,
  ) {
    this.transform = predictorOf(algorithm, model).transform;
  }

  static async open(model: Model, data: Data, options: Pick<PredictOptions, 'threads'> = {}): Promise<ModelRows> {
    const algorithm = algorithmOf(model, 'createReport');
    const reader = await readFeatures(algorithm, model, data);
    return new ModelRows(algorithm, model, () => reader.chunks(), reader.schema.codebook?.categories, {
      ...options,
      missing: keepOrSkip(model.params.missing),
    });
  }

  /** A seeded, even sample of the rows that the model labels, in their order. `isAll` says whether it has them all. */
  async sample(most: number): Promise<{ shown: SampledRow[]; isAll: boolean }> {
    const { model } = this;
    const size = Math.min(most, this.capacity);
    const random = createRandom(0);
    const kept: Row[] = [];
    // A reservoir that jumps to the next row that it takes (Li 1994).
    let first = 0;
    let next = 0;
    let chance = 1;
    for await (const chunk of this.chunks()) {
      while (next < first + chunk.rows) {
        kept[kept.length < size ? kept.length : Math.floor(random() * size)] = {
          index: next,
          values: this.valuesAt(chunk, next - first),
        };
        if (kept.length === size) chance *= (1 - random()) ** (1 / size);
        next += 1 + (kept.length < size ? 0 : Math.floor(Math.log(1 - random()) / Math.log1p(-chance)));
      }
      first += chunk.rows;
    }
    kept.sort((a, b) => a.index - b.index);
    const rows = kept.map(({ values }) => values);
    const labelled =
      rows.length > 0 &&
      (await labelData(this.algorithm, model, rows, { ...this.options, top: this.top, distances: true }, 'own'));
    if (!labelled || labelled.skipped.length === rows.length)
      throw new InputError('no-rows', 'The data has no complete row to report on.');
    const all = [...model.sizes.keys()];
    const skipped = new Set(labelled.skipped);
    const shown = kept
      .map((row, at) => ({
        ...this.asCenter(row),
        ...viewOf(labelled.prediction, at, all),
      }))
      .filter((_, at) => !skipped.has(at));
    return { shown, isAll: first <= size };
  }

  /**
   * The `count` rows most torn between two clusters, the `count` least typical outliers, and the complete rows' count.
   */
  async unusual(count: number): Promise<{ torn: UnusualRow[]; strays: UnusualRow[]; rows: number }> {
    const { model } = this;
    const torn: UnusualRow[] = [];
    const strays: UnusualRow[] = [];
    let first = 0;
    let rows = 0;
    for await (const piece of gather(this.chunks(), this.capacity)) {
      const given = this.categories ? Array.from({ length: piece.rows }, (_, row) => this.valuesAt(piece, row)) : piece;
      const { prediction, skipped } = await labelData(this.algorithm, model, given, { ...this.options, top: 2 });
      const {
        labels,
        memberships: { data: shares, cols },
        typicalities,
        clusters,
      } = prediction;
      for (let row = 0, nextSkipped = 0; row < piece.rows; row++) {
        if (skipped[nextSkipped] === row && ++nextSkipped) continue;
        const list = labels[row] < 0 ? strays : torn;
        const rank =
          labels[row] < 0
            ? (typicalities?.data[row * cols] ?? 0)
            : cols < 2
              ? 0
              : -shares[row * cols + 1] / shares[row * cols];
        if (!(rank < (list[count - 1]?.rank ?? (list === torn ? -TORN : Number.POSITIVE_INFINITY)))) continue;
        const [own, others] = [shares, clusters?.data ?? []].map((values) =>
          Array.from(values.slice(row * cols, (row + 1) * cols)),
        );
        list.push({
          ...this.asCenter({ index: first + row, values: this.valuesAt(piece, row) }),
          memberships: own,
          clusters: others,
          rank,
        });
        list.sort((a, b) => a.rank - b.rank).splice(count);
      }
      first = first + piece.rows;
      rows = rows + piece.rows - skipped.length;
    }
    return { torn, strays, rows };
  }

  private get capacity(): number {
    return Math.floor(MOST_CELLS / Math.max(8, this.model.frame.offset.length, this.top ?? this.model.clusters));
  }

  private get top(): number | undefined {
    return this.model.clusters > MOST_DENSE ? MEASURED : undefined;
  }

  private valuesAt({ data, cols }: Matrix, row: number): Category[] {
    const { categories } = this;
    const codes = Array.from(data.subarray(row * cols, (row + 1) * cols));
    return categories
      ? codes.map((code, col) => (code < categories[col]?.length ? categories[col][code] : '(other)'))
      : codes;
  }

  /** Directions are shown at the length of the centers, with their missing values. */
  private asCenter(row: Row): Row {
    const { transform } = this;
    if (!transform?.direction) return row;
    return { ...row, values: transform.restore(Array.from(transformCenters([row.values as number[]], transform)[0])) };
  }
}
