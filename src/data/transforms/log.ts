/** The option `log`: sign(x) · ln(1 + |x|) in some columns. Algorithms see only the logarithms. */

import { optionError } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { show } from '../../text.js';
import type { Matrix } from '../matrix.js';
import type { EncodedColumn, LogSpec, TransformSpec } from '../schema.js';
import { findColumn } from '../sources/cells.js';

export const signedLog = (value: number): number => Math.sign(value) * Math.log1p(Math.abs(value));
export const signedExp = (value: number): number => Math.sign(value) * Math.expm1(Math.abs(value));

/** The features that a column's name stands for: itself, the elements of its vectors, or its categories. */
export function featuresOfColumn(name: string, names: readonly string[] | null): number[] {
  const isPart = (own: string): boolean => own.startsWith(name) && /^(=|\[\d+\]$)/.test(own.slice(name.length));
  const parts = names && !names.includes(name) ? [...names.keys()].filter((col) => isPart(names[col])) : [];
  return parts.length > 0 ? parts : [findColumn(name, names ?? [])];
}

/** The list with the columns of its logarithm by their positions, once their names are known. */
export function withLogPositions(
  specs: readonly TransformSpec[],
  names: readonly string[] | null,
  encoding: readonly EncodedColumn[],
): TransformSpec[] {
  const numbers = (names?.length ?? 0) - sum(encoding.map(({ categories }) => categories.length));
  const positionsOf = (column: string | number): number[] => {
    if (typeof column === 'number') return [column];
    const positions = featuresOfColumn(column, names);
    if (positions[0] >= numbers) throw optionError('log', column, `names ${show(column)}, which holds categories.`);
    return positions;
  };
  return specs.map((spec) => {
    if (spec.name !== 'log' || (spec.columns === true && !names)) return spec;
    const columns = spec.columns === true ? [...Array(numbers).keys()] : spec.columns.flatMap(positionsOf);
    return { ...spec, columns: [...new Set(columns)] };
  });
}

/** The positions of the logarithms among so many features. */
export function loggedColumns(specs: readonly TransformSpec[], features: number): readonly number[] {
  const columns = specs.find((spec) => spec.name === 'log')?.columns ?? [];
  return columns === true ? [...Array(features).keys()] : (columns as number[]);
}

export async function* logChunks(chunks: AsyncIterable<Matrix>, spec: LogSpec): AsyncIterable<Matrix> {
  for await (const chunk of chunks) {
    const data = Float64Array.from(chunk.data);
    for (const col of loggedColumns([spec], chunk.cols))
      for (let at = col; at < data.length; at += chunk.cols) data[at] = signedLog(data[at]);
    yield { ...chunk, data };
  }
}

/** A copy of a row, with its logged columns mapped. */
export function mapLogged(
  row: ArrayLike<number>,
  specs: readonly TransformSpec[],
  map: (value: number) => number,
): number[] {
  const mapped = Array.from(row);
  for (const col of loggedColumns(specs, row.length)) mapped[col] = map(mapped[col]);
  return mapped;
}

/** Maps the logged columns of some centers. Centers that are directions stay those of the logarithms. */
export function mapLoggedCenters<Center extends ArrayLike<number>>(
  centers: readonly Center[],
  specs: readonly TransformSpec[],
  map: (value: number) => number,
): (Center | number[])[] {
  if (specs.at(-1)?.name !== 'log') return centers as Center[];
  return centers.map((center) => mapLogged(center, specs, map));
}
