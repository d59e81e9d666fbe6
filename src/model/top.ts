/** The largest memberships of each row. They are found piece by piece, so rows × clusters never exists. */

import type { Matrix } from '../data/matrix.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';
import { allocateShares, type RowLabels } from '../rows/labelling.js';
import { piecesOf } from '../rows/pieces.js';
import type { MeasuredRows } from '../rows/rows.js';

/** The most memberships that exist at once. */
const PIECE_CELLS = 2 ** 24;

/** Writes the places of a row's largest values, the largest first. `first`, if it is not −1, comes before all. */
function largestOf(values: ArrayLike<number>, start: number, length: number, first: number, into: Int32Array): void {
  const most = into.length;
  let found = 0;
  if (first >= 0) into[found++] = first;
  const fixed = found;
  for (let cluster = 0; cluster < length && fixed < most; cluster++) {
    const value = values[start + cluster];
    if (cluster === first || (found === most && value <= values[start + into[most - 1]])) continue;
    let at = found < most ? found++ : most - 1;
    for (; at > fixed && value > values[start + into[at - 1]]; at--) into[at] = into[at - 1];
    into[at] = cluster;
  }
}

/** Labels a data set, with each row's `top` memberships. `label` labels a piece from the complete row `first` on. */
export async function labelTop(
  dataset: MeasuredRows,
  clusters: number,
  top: number,
  label: (piece: MeasuredRows, first: number) => Promise<RowLabels>,
): Promise<RowLabels> {
  const { rows, skipped } = dataset.stats;
  const labels = new Int32Array(rows);
  const places = allocateShares(Int32Array, rows, top);
  const kept: Pick<RowLabels, 'memberships' | 'typicalities' | 'distances'> = {};
  let first = 0;
  for await (const piece of piecesOf(dataset, Math.ceil(PIECE_CELLS / Math.max(clusters, dataset.features)))) {
    const all = await label(piece, first);
    const own = places.subarray(first * top, (first + piece.rows) * top);
    labels.set(all.labels, first);
    for (let row = 0; row < piece.rows; row++)
      largestOf(
        all.memberships as Matrix['data'],
        row * clusters,
        clusters,
        all.labels[row],
        own.subarray(row * top, (row + 1) * top),
      );
    for (const kind of ['memberships', 'typicalities', 'distances'] as const) {
      const shares = all[kind];
      if (!shares) continue;
      const into =
        kept[kind] ??
        allocateShares<Matrix['data']>(shares instanceof Float64Array ? Float64Array : Float32Array, rows, top);
      for (let at = 0; at < own.length; at++)
        into[first * top + at] = shares[Math.floor(at / top) * clusters + own[at]];
      kept[kind] = into;
    }
    first += piece.rows;
  }
  insertSkippedRows(labels, 1, skipped, -1);
  insertSkippedRows(places, top, skipped, -1);
  for (const [kind, shares] of Object.entries(kept))
    insertSkippedRows(shares, top, skipped, kind === 'distances' ? Number.NaN : 0);
  return { labels, clusters: places, ...kept };
}
