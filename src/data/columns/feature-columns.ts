/** Features by name, where a column of vectors stands for several. */

import { type FeatureColumn, readVector } from './vectors.js';

export function featureNames(picks: readonly FeatureColumn[], columns: readonly (string | number)[]): string[] {
  return picks.flatMap(({ col, length }) =>
    length ? Array.from({ length }, (_, at) => `${columns[col]}[${at}]`) : String(columns[col]),
  );
}

/** The columns of some named features. The names of all elements of a vector, in their order, stand for its column. */
export function namedColumns(
  features: readonly string[],
  columns: readonly (string | number)[],
  find: (name: string) => number,
): FeatureColumn[] {
  const picks: FeatureColumn[] = [];
  for (let at = 0; at < features.length; ) {
    const stem = columns.includes(features[at]) ? undefined : /^(.*)\[0\]$/s.exec(features[at])?.[1];
    let length = 1;
    while (stem !== undefined && features[at + length] === `${stem}[${length}]`) length++;
    picks.push(length > 1 ? { col: find(stem as string), length } : { col: find(features[at]) });
    at += length;
  }
  return picks;
}

/** One row's values in some columns, with each vector spread out, and what is wrong with the first bad vector. */
export function readRow(
  picks: readonly FeatureColumn[],
  cellAt: (pick: FeatureColumn, at: number) => unknown,
): { values: unknown[]; fault: string | undefined } {
  let fault: string | undefined;
  const values = picks.flatMap((pick, at): unknown[] => {
    if (!pick.length) return [cellAt(pick, at)];
    const vector = new Float64Array(pick.length);
    fault ??= readVector(cellAt(pick, at), pick.length, vector, 0);
    return [...vector];
  });
  return { values, fault };
}
