/** The rows that a report looks at. */

import { embedCenters } from '../data/embedding.js';
import type { Category, Data } from '../data/matrix.js';
import { withRowSteps } from '../data/row-steps.js';
import { InputError } from '../errors.js';
import { createRandom } from '../math/random.js';
import { algorithmOf } from '../model/create.js';
import type { Model } from '../model/model.js';
import { inputFor, predictorOf, skippedRows } from '../model/predict.js';

export interface SampledRow {
  /** The row's position in the data, counted from 0. */
  index: number;
  values: Category[];
  label: number;
  memberships: number[];
  /** The sum of the row's typicalities. */
  typicality?: number;
}

const MOST_CELLS = 2 ** 21;

/** A seeded sample of the rows that the model labels, each as likely as another, in their order. */
export async function sampleRows(
  model: Model,
  data: Data,
  most: number,
): Promise<{ shown: SampledRow[]; rows: number }> {
  const algorithm = algorithmOf(model, 'createReport');
  const input = withRowSteps(await inputFor(algorithm, model, data, {}), null, model.params.missingValues);
  const skipped = new Set(await skippedRows(algorithm, model, data));
  const { embedding } = predictorOf(algorithm, model);
  // Directions are shown at the length of the centers, with their gaps.
  const asCenter = (values: number[]): number[] =>
    embedding?.direction ? embedding.restore(Array.from(embedCenters([values], embedding)[0])) : values;
  const size = Math.min(most, Math.floor(MOST_CELLS / Math.max(model.frame.offset.length, model.clusters)));
  const categories = input.codebook?.categories;
  const random = createRandom(0);
  const kept: Pick<SampledRow, 'index' | 'values'>[] = [];
  let [index, rows] = [0, 0];
  for await (const chunk of input.chunks()) {
    for (let row = 0; row < chunk.rows; row++, index++) {
      if (skipped.has(index)) continue;
      const slot = ++rows <= size ? kept.length : Math.floor(random() * rows);
      if (slot >= size) continue;
      const codes = [...chunk.data.subarray(row * chunk.cols, (row + 1) * chunk.cols)];
      kept[slot] = {
        index,
        values: categories
          ? codes.map((code, col) => (code < categories[col]?.length ? categories[col][code] : '(other)'))
          : codes,
      };
    }
  }
  if (rows === 0) throw new InputError('no-rows', 'The data has no complete row to report on.');
  kept.sort((a, b) => a.index - b.index);
  const { labels, memberships, typicalities } = await model.predict(kept.map(({ values }) => values));
  const part = (values: Float32Array | Float64Array, row: number): number[] => [
    ...values.subarray(row * model.clusters, (row + 1) * model.clusters),
  ];
  const shown = kept.map((row, at) => ({
    ...row,
    values: asCenter(row.values as number[]),
    label: labels[at],
    memberships: part(memberships.data, at),
    typicality: typicalities && part(typicalities.data, at).reduce((total, value) => total + value, 0),
  }));
  return { shown, rows };
}
