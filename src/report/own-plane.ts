/** Where rows lie in a plot, for a model whose distance is not that of its features. */

import { algorithmOf } from '../model/create.js';
import { withRowsOf } from '../model/input.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import type { Plane } from './plane.js';
import type { SampledRow } from './study/sample.js';

/** The metrics under which the principal components of the rows show their distances. */
const PLAIN: readonly unknown[] = ['euclidean', 'cosine', 'correlation'];

/** Null where the features give the plane. `rows` is the number of all rows, of which some are `shown`. */
export async function ownPlaneOf(model: Model, shown: readonly SampledRow[], rows: number): Promise<Plane | null> {
  const algorithm = algorithmOf(model, 'createReport');
  const { layOut } = algorithm.representation;
  const { metric, missing } = model.params;
  const hasGaps = model.centers.some((center) => center.some(Number.isNaN));
  // Given distances of new rows say nothing of those among them.
  const areNew = metric === 'precomputed' && rows !== model.frame.offset.length;
  if (!layOut || (PLAIN.includes(metric) && !hasGaps) || areNew) return null;
  const values = shown.map((row) => row.values);
  const places = await withRowsOf(
    algorithm,
    model,
    values,
    { missing: keepOrSkip(missing), backend: 'auto' },
    ({ predictor, dataset }) =>
      layOut(
        predictor,
        dataset,
        { backend: 'auto', checkCancelled: dataset.checkCancelled },
        shown.map(({ index }) => index),
      ),
  );
  return { ...places, space: 'distances', axes: ['', ''], lift: null };
}
