/**
 * Each row's distance from each cluster. It is the pass that labels rows, under the rule t = η / (η + D), which is then
 * solved for D. So it needs no kernel of its own on any back end, and of several sub-clusters the nearest counts.
 */

import type { Dataset } from '../data/dataset.js';
import type { Matrix } from '../data/matrix.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';
import { DISTANCES } from '../engine/parts.js';
import type { Labeller } from '../rows/labelling.js';
import { allocateShares } from '../rows/labelling.js';
import type { Model } from './model.js';
import { MOST_DENSE } from './nearest.js';
import type { ModelKind, Predictor } from './representation.js';

/** Far below any distance that f32 can tell from 0, so that t keeps all its digits. */
const ETA = 2 ** -46;

/** What is measured: the lengths that `predict` gives, or the D of the model's own passes, in no fixed unit. */
export type Measure = 'lengths' | 'own';

/** The distances as rows × clusters, with NaN for a skipped row. `open` gives a labeller for any predictor. */
export async function measureDistances(
  ...[algorithm, model, predictor, dataset, measure, open]: Parameters<typeof measureInOnePass>
): Promise<Matrix['data']> {
  const { clusters, params } = model;
  if (clusters <= MOST_DENSE) return measureInOnePass(algorithm, model, predictor, dataset, measure, open);
  const { rows } = dataset.stats;
  let values: Matrix['data'] | undefined;
  for (let first = 0; first < clusters; first += MOST_DENSE) {
    const centers = predictor.centers.slice(first, first + MOST_DENSE);
    const width = centers.length;
    const some = { ...predictor, centers, state: { ...predictor.state, scalars: [] } };
    const own = await measureInOnePass(algorithm, { params, clusters: width }, some, dataset, measure, open);
    values ??= allocateShares<Matrix['data']>(
      own instanceof Float64Array ? Float64Array : Float32Array,
      rows,
      clusters,
    );
    for (let row = 0; row < rows; row++)
      values.set(own.subarray(row * width, (row + 1) * width), row * clusters + first);
  }
  return values as Matrix['data'];
}

async function measureInOnePass(
  { representation }: ModelKind,
  { params, clusters }: Pick<Model, 'params' | 'clusters'>,
  predictor: Predictor,
  dataset: Dataset,
  measure: Measure,
  open: (predictor: Predictor) => Promise<Labeller>,
): Promise<Matrix['data']> {
  const { state, recipe, frame } = predictor;
  const { lengthOf } = representation;
  const isEuclidean = measure === 'lengths' && !lengthOf && DISTANCES[recipe.distance].reported === 'euclidean';
  const { power } = DISTANCES[isEuclidean ? 'euclidean' : recipe.distance];
  const root = (value: number): number => (power === 2 ? Math.sqrt(value) : value ** (1 / power));
  const prototypes = state.parts?.centers.length ?? state.scalars[0]?.length ?? clusters;
  const labeller = await open({
    ...predictor,
    recipe: {
      ...recipe,
      ...(isEuclidean && { distance: 'euclidean', sums: 'means' }),
      rule: { name: 'possibilistic', m: 2 },
      shortList: undefined,
    },
    state: {
      ...state,
      ...(isEuclidean && { metric: [] }),
      limits: undefined,
      scalars: [new Array(prototypes).fill(ETA), ...state.scalars.slice(1)],
    },
  });
  const { rows, skipped } = dataset.stats;
  const values = allocateShares<Matrix['data']>(
    labeller.epsilon === Number.EPSILON ? Float64Array : Float32Array,
    rows,
    clusters,
  );
  const assignment = { labels: new Int32Array(rows), totals: new Float32Array(rows), memberships: values };
  await (labeller.measure?.(values) ?? labeller.assign(assignment)).finally(() => labeller.close());
  const fromTypicality = (share: number): number => {
    const own = Math.max(0, ETA / share - ETA);
    return measure === 'own' ? own : (lengthOf?.(own, predictor, params) ?? root(own) * frame.unit);
  };
  const fromLength = (length: number): number => (measure === 'own' ? (length / frame.unit) ** 2 : length);
  const convert = labeller.measure ? fromLength : fromTypicality;
  for (let at = 0; at < dataset.rows * clusters; at++) values[at] = convert(values[at]);
  insertSkippedRows(values, clusters, skipped, Number.NaN);
  return values;
}
