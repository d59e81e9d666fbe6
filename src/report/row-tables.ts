/** The tables of a report's unusual rows. */

import { clusterTitle } from '../model/order.js';
import { brief, exact } from './numbers.js';
import type { ReportData, Table } from './report-data.js';
import { ODD_ROWS, type OddRow } from './study/odd-rows.js';
import type { Row } from './study/rows.js';
import type { SampledRow } from './study/sample.js';
import type { Study } from './study/study.js';

const LISTED_FEATURES = 6;

/**
 * The oddest rows. Where the features cannot tell, they are those of the sample that are farthest from their clusters.
 */
export function oddRowsOf({ odd, sample, model }: Study): (SampledRow & Pick<OddRow, 'col'>)[] {
  if (odd) return odd.map(({ index, col }) => ({ ...(sample.find((row) => row.index === index) as SampledRow), col }));
  const farness = ({ strongest, distanceTo }: SampledRow): number => distanceTo(strongest.cluster);
  const far = model.shapes ? [] : sample.filter((row) => farness(row) > 0);
  return far.sort((a, b) => farness(b) - farness(a)).slice(0, 2 * ODD_ROWS);
}

/** `telling` lists the features in which the clusters differ most. */
export function rowTables(
  study: Study,
  oddRows: ReturnType<typeof oddRowsOf>,
  rowNames: ReadonlyMap<number, string>,
  telling: readonly number[],
): Pick<ReportData, 'odd' | 'ambiguous' | 'strays'> {
  const { torn, strays, model, description, hasWords } = study;
  const { features } = description;
  const isNamed = rowNames.size > 0;
  const titleOf = (cluster: number): string => (cluster < 0 ? 'outlier' : clusterTitle(cluster, model.names));
  function table<Own extends Row>(
    rows: readonly Own[],
    head: string[],
    cells: (row: Own) => string[],
    first: readonly number[] = [],
  ): Table {
    const columns = [...new Set([...first, ...telling])].slice(0, LISTED_FEATURES).sort((a, b) => a - b);
    return {
      textColumns: Number(isNamed),
      head: [...(isNamed ? ['name'] : []), 'row', ...head, ...columns.map((col) => features[col])],
      lines: rows.map((row) => [
        ...(isNamed ? [rowNames.get(row.index) ?? ''] : []),
        String(row.index),
        ...cells(row),
        ...columns.map((col) => exact(study.source.cellOf(row, col))),
      ]),
    };
  }
  const reasons = hasWords ? [] : oddRows.flatMap(({ col }) => col ?? []);
  return {
    odd: table(oddRows, ['cluster'], ({ label }) => [titleOf(label)], reasons),
    ambiguous: table(torn, ['clusters', 'memberships'], ({ clusters, memberships }) => [
      clusters.map(titleOf).join(' or '),
      memberships.map((share) => share.toFixed(2)).join(', '),
    ]),
    strays: table(strays, ['typicality'], ({ rank }) => [brief(rank, 1e-30 + rank)]),
  };
}
