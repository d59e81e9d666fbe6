import { cellError, type Warning, warning } from '../../errors.js';
import { type Phrase, phrase } from '../../phrase.js';
import { list } from '../../text.js';
import { type Matrix, splitIntoChunks } from '../matrix.js';
import type { Direction } from '../schema.js';

type Names = readonly string[] | null;

/** Is told of a value that cannot be transformed. `fault` follows "… holds 5, ". */
export type RejectValue = (col: number, fault: string | Phrase) => void;

/** A map of rows into the space where an algorithm takes its distances and means. */
export interface RowTransform {
  /** Whether distances there are blind to a shift and a common factor, so that a frame may be fitted. */
  movable: boolean;
  /** What messages call such rows, as in "these rows are …". */
  noun: string;
  /** Present if the transformed rows lie on a sphere around 0 of this radius, on which the centers must stay. */
  radius?: number;
  /** Present if it scales each row to length 1. A scanner can do that too, and the row may lack values. */
  direction?: Direction;
  /** The columns that it takes, in its own order, if their names tell. */
  chooseColumns?(names: readonly string[]): readonly string[];
  /** The width of a transformed row. Throws if rows of this width cannot be transformed. */
  width(cols: number): number;
  check(values: ArrayLike<number>, refuse: RejectValue): void;
  apply(values: ArrayLike<number>, into: Float64Array): void;
  /** Transforms a center, where that differs from `apply`. */
  applyToCenter?(values: ArrayLike<number>, into: Float64Array): void;
  /** Maps a transformed center back to the data's columns. */
  restore(transformed: readonly number[]): number[];
}

/**
 * Transforms and checks the rows of chunks. A missing or infinite value is passed on, for `measure` to judge.
 * With `blanksZeros`, a row of zeros becomes a missing one.
 */
export async function* transformChunks(
  chunks: AsyncIterable<Matrix>,
  transform: RowTransform,
  names: Names,
  blanksZeros: boolean,
): AsyncIterable<Matrix> {
  let first = 0;
  for await (const chunk of chunks) {
    yield* splitIntoChunks(transformChunk(chunk, first, transform, names, blanksZeros));
    first += chunk.rows;
  }
}

export function transformChunk(
  { data, rows, cols }: Matrix,
  first: number,
  transform: RowTransform,
  names: Names,
  blanksZeros: boolean = false,
): Matrix {
  const width = transform.width(cols);
  const transformed = new Float64Array(rows * width);
  for (let at = 0; at < rows; at++) {
    const values = data.subarray(at * cols, (at + 1) * cols);
    const into = transformed.subarray(at * width, (at + 1) * width);
    if (transform.direction) transform.apply(values, into);
    else if (!values.every(Number.isFinite)) into.set(values);
    else if (blanksZeros && values.every((value) => value === 0)) into.fill(Number.NaN);
    else {
      transform.check(values, (col, fault) => {
        const row = first + at;
        const column = names?.[col] ?? col;
        throw cellError('out-of-domain', { row, column, value: values[col] }, phrase`holds ${values[col]}, ${fault}.`);
      });
      transform.apply(values, into);
    }
  }
  return { data: transformed, rows, cols: width };
}

export function transformCenters(
  centers: readonly ArrayLike<number>[],
  transform: RowTransform | null,
): readonly ArrayLike<number>[] {
  if (!transform) return centers;
  return centers.map((center) => {
    const into = new Float64Array(transform.width(center.length));
    (transform.applyToCenter ?? transform.apply)(center, into);
    return into;
  });
}

/** The columns that a transform takes of some named ones, in its order. `warnings` notes any that it leaves out. */
export function transformedColumns<Given extends Names>(
  transform: RowTransform | null,
  names: Given,
  warnings: Warning[] = [],
): Given | readonly string[] {
  const chosen = names && transform?.chooseColumns?.(names);
  if (!names || !chosen) return names;
  const others = names.filter((name) => !chosen.includes(name));
  if (others.length > 0)
    warnings.push(
      warning('ignored-columns', `The ${transform?.noun} are in ${list(chosen)}. Left out: ${list(others)}.`, {
        column: others[0],
      }),
    );
  return chosen;
}
