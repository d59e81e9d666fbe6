/** The forms of data that only medoids take: ragged series, and distances that are square, condensed or narrow. */

import { isList } from '../../../data/columns/vectors.js';
import { expanded, onlyColumn } from '../../../data/condensed.js';
import { chunkRows, type Data, type Matrix, type RowSource } from '../../../data/matrix.js';
import type { Input } from '../../../data/sources/reader.js';
import { type Adapted, openInput, type Reading } from '../../../data/sources/reading.js';
import { toCells } from '../../../data/sources/tables.js';
import { missingValuesOf } from '../../../data/transforms/list.js';
import { missingTest } from '../../../data/transforms/missing-values.js';
import { cellError } from '../../../errors.js';

/** Fills up lists of different lengths with gaps, to the longest, or to the width of a model. */
export function asSeries(data: Data, { features, fixed }: Reading): Adapted {
  if (!Array.isArray(data) || !data.every(isList)) return { data, features };
  const rows = data as readonly ArrayLike<number>[];
  const width = rows.reduce((most, { length }) => Math.max(most, length), fixed?.width ?? 0);
  const filled = (row: ArrayLike<number>): ArrayLike<number> =>
    row.length === width ? row : Array.from({ length: width }, (_, col) => (col < row.length ? row[col] : Number.NaN));
  return { data: rows.map(filled), features };
}

/** The condensed values in some data, if it is one list or one column of numbers. */
async function condensedIn(data: Data): Promise<ArrayLike<number> | null> {
  if (ArrayBuffer.isView(data) || (Array.isArray(data) && typeof data[0] === 'number'))
    return data as unknown as ArrayLike<number>;
  const { cols, data: values, features } = Object(data) as Partial<Matrix & RowSource>;
  if (cols === 1 && values && !('indptr' in data)) return values;
  return features?.length === 1 ? onlyColumn(data as RowSource) : null;
}

/** Refuses the first cell that is no distance. */
async function* checked({ names, chunks }: Input, reading: Reading): AsyncIterable<Matrix> {
  const isMissing = missingTest(missingValuesOf(reading.transforms));
  const firstBad = (data: Matrix['data']): number => {
    for (let at = 0; at < data.length; at++) if (!(data[at] >= 0) || isMissing?.(data[at])) return at;
    return -1;
  };
  let first = 0;
  for await (const chunk of chunks()) {
    const at = firstBad(chunk.data);
    if (at >= 0) {
      const value = chunk.data[at];
      const cell = {
        row: first + Math.floor(at / chunk.cols),
        column: names?.[at % chunk.cols] ?? at % chunk.cols,
        value,
      };
      const isNegative = value < 0 && !isMissing?.(value);
      const fault = isNegative
        ? `holds ${value}, but no distance is negative. Correct it, or if it is rounding, make it 0.`
        : 'is missing, but every distance is needed. Fill it in, on both sides of the diagonal.';
      throw cellError('invalid-distances', cell, fault);
    }
    yield chunk;
    first += chunk.rows;
  }
}

/** Puts distances from the medoids alone into their columns. No other column is looked at. */
async function* widened(
  chunks: AsyncIterable<Matrix>,
  positions: readonly number[],
  width: number,
): AsyncIterable<Matrix> {
  const step = chunkRows(width);
  const wide = new Float64Array(step * width);
  for await (const chunk of chunks) {
    const { data, rows, cols } = chunk;
    if (cols !== positions.length || cols === width) yield chunk;
    else
      for (let first = 0; first < rows; first += step) {
        const count = Math.min(step, rows - first);
        for (let at = 0; at < count * cols; at++)
          wide[Math.floor(at / cols) * width + positions[at % cols]] = data[first * cols + at];
        yield { data: wide.subarray(0, count * width), rows: count, cols: width };
      }
  }
}

/** The columns of distances in named data. In a fit they are the last ones, whatever their names or values suggest. */
function columnsIn(data: Data, { features, fixed }: Reading, medoids: readonly number[]): Reading['features'] {
  const cells = toCells(data);
  const names = (cells?.columns ?? (data as RowSource | null)?.features)?.filter((name) => typeof name === 'string');
  if (!names?.length) return undefined;
  if (!fixed)
    return features ?? (cells && [0, 1].includes(names.length - cells.rows) ? names.slice(-cells.rows) : undefined);
  const present = new Set(names);
  if (!features) return cells && names.length - fixed.width === 1 ? names.slice(1) : cells ? names : undefined;
  return features.every((name) => present.has(name)) ? features : medoids.map((position) => features[position]);
}

/** `medoids` has the positions of a model's medoids. */
export async function asDistances(given: Data, reading: Reading, medoids: readonly number[] = []): Promise<Adapted> {
  const { fixed } = reading;
  const condensed = medoids.length === 1 ? null : await condensedIn(given);
  const data = condensed ? expanded(condensed) : given;
  const input = await openInput(data, {
    square: true,
    positional: true,
    missing: 'keep',
    features: columnsIn(data, reading, medoids),
  });
  const chunks = (): AsyncIterable<Matrix> =>
    fixed ? widened(checked(input, reading), medoids, fixed.width) : checked(input, reading);
  return {
    data: { features: fixed ? undefined : (input.names ?? undefined), rows: input.rows, fast: !input.isSlow, chunks },
    features: undefined,
  };
}
