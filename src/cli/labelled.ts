import type { Model } from '../algorithms/model.js';
import type { PredictOptions } from '../algorithms/options.js';
import { isComplete } from '../data/matrix.js';
import { formatCell } from '../io/cell.js';
import { toMatrix } from '../io/columns.js';
import { type Table, uniqueNames } from '../io/csv.js';

/** The most memberships in memory at once. */
const BATCH_CELLS = 2 ** 20;

/** The table as CSV, with each row's cluster, memberships and any typicalities added. A skipped row has −1 and empty cells. */
export async function* labelledCsv(
  model: Model,
  table: Table,
  features: readonly string[],
  options: PredictOptions,
): AsyncIterable<string> {
  const { clusters } = model;
  const columns = features.map((name) => table.columns.indexOf(name));
  const kinds = (await model.predict([])).typicalities ? ['membership', 'typicality'] : ['membership'];
  const wanted = ['cluster', ...kinds.flatMap((kind) => model.centers.map((_, cluster) => `${kind}_${cluster}`))];
  const added = uniqueNames([...table.columns, ...wanted]).slice(table.columns.length);
  yield `${[...table.header, ...added].map(formatCell).join(',')}\n`;
  const step = Math.ceil(BATCH_CELLS / clusters);
  for await (const batch of table.batches()) {
    for (let first = 0; first < batch.length; first += step) {
      const rows = batch.slice(first, first + step);
      const matrix = toMatrix(rows, columns);
      const { labels, memberships, typicalities } = await model.predict(matrix, { ...options, missing: 'skip' });
      const matrices = typicalities ? [memberships, typicalities] : [memberships];
      const lines = rows.map(({ cells }, row) => {
        const complete = isComplete(matrix, row);
        const shares = matrices.flatMap(({ data }) =>
          Array.from(data.subarray(row * clusters, (row + 1) * clusters), (share) =>
            complete ? Number(share.toPrecision(7)) : '',
          ),
        );
        return `${cells.map(formatCell).join(',')},${labels[row]},${shares.join(',')}\n`;
      });
      yield lines.join('');
    }
  }
}
