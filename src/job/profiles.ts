/**
 * The description of a model's clusters as a table, with a line for each. Of very wide rows it has the telling
 * features.
 */

import { MAX_FEATURES } from '../data/matrix.js';
import type { Assessment } from '../fitting/assess/assess.js';
import { columnPieces, type RecordColumn } from '../io/writing/records.js';
import type { Pieces } from '../platform/platform.js';
import type { ClusterDescription } from '../report/description.js';
import type { Study } from '../report/study/study.js';

export function profilePieces(path: string, study: Study, { stability }: Assessment): Promise<Pieces> {
  const { model, description, numbers, hasWords } = study;
  const { features, clusters, overall } = description;
  const column = (
    name: string,
    type: RecordColumn['type'],
    cellOf: (own: ClusterDescription) => RecordColumn['cells'][number],
  ): RecordColumn => ({ name, type, cells: clusters.map(cellOf) });
  const cols = numbers > MAX_FEATURES ? study.shown : [...features.keys()].slice(0, numbers);
  const shareOf = ({ categories, weight }: ClusterDescription, name: string, category: unknown): number | null =>
    weight > 0 ? (categories[name].find((own) => own.category === category)?.share ?? 0) : null;
  const columns = [
    column('cluster', 'integer', ({ cluster }) => cluster),
    model.names && column('name', 'text', ({ name }) => name ?? null),
    column('rows', 'integer', ({ rows }) => rows),
    column('weight', 'number', ({ weight }) => weight),
    column('core', 'integer', ({ core }) => core),
    stability.some((own) => own !== null) && column('stability', 'number', ({ cluster }) => stability[cluster]),
    hasWords && column('words', 'text', ({ words }) => words.join(' ')),
    ...cols.map((col) => column(`${features[col]}_mean`, 'number', ({ means }) => means[col])),
    ...cols.map((col) => column(`${features[col]}_median`, 'number', ({ medians }) => medians[col])),
    ...Object.entries(overall.categories).flatMap(([name, shares]) =>
      shares.map(({ category }) =>
        column(`${name}=${category ?? ''}`, 'number', (own) => shareOf(own, name, category)),
      ),
    ),
  ];
  return columnPieces(
    path,
    columns.filter((own) => typeof own === 'object'),
  );
}
