import { cellError } from '../errors.js';
import { type Phrase, phrase } from '../phrase.js';
import type { Input } from './contracts.js';
import { type Matrix, splitIntoChunks } from './matrix.js';

/** Refuses the value in a column. `fault` follows "… holds 5, ". */
export type RejectValue = (col: number, fault: string | Phrase) => never;

/** A map of rows into the space where an algorithm takes its distances and means. */
export interface Embedding {
  /** Whether distances there are blind to a shift and a common factor, so that a frame may be fitted. */
  movable: boolean;
  /** The width of an embedded row. Throws if rows of this width cannot be embedded. */
  width(cols: number): number;
  check(values: ArrayLike<number>, refuse: RejectValue): void;
  embed(values: ArrayLike<number>, into: Float64Array): void;
  /** Embeds a center, if that differs from embedding a row. */
  embedCenter?(values: ArrayLike<number>, into: Float64Array): void;
  /** Maps an embedded center back to the data's columns. */
  restore(embedded: readonly number[]): number[];
}

/** The embedded rows, checked. A missing value, an infinite one or its like is passed on, for `collectStats` to judge. */
export function embedInput(input: Input, embedding: Embedding | null): Input {
  if (!embedding) return input;
  const embedChunk = ({ data, rows, cols }: Matrix, first: number): Matrix => {
    const width = embedding.width(cols);
    const embedded = new Float64Array(rows * width);
    for (let at = 0; at < rows; at++) {
      const values = data.subarray(at * cols, (at + 1) * cols);
      const into = embedded.subarray(at * width, (at + 1) * width);
      if (!values.every(Number.isFinite)) {
        into.set(values);
        continue;
      }
      embedding.check(values, (col, fault) => {
        const [row, column] = [first + at, input.names?.[col] ?? col];
        throw cellError('out-of-domain', { row, column, value: values[col] }, phrase`holds ${values[col]}, ${fault}.`);
      });
      embedding.embed(values, into);
    }
    return { data: embedded, rows, cols: width };
  };
  return {
    ...input,
    loaded: undefined,
    onDevice: undefined,
    async *chunks(): AsyncIterable<Matrix> {
      let first = 0;
      for await (const chunk of input.chunks()) {
        const embedded = embedChunk(chunk, first);
        yield* splitIntoChunks(embedded);
        first += chunk.rows;
      }
    },
  };
}

export function embedCenters(
  centers: readonly ArrayLike<number>[],
  embedding: Embedding | null,
): readonly ArrayLike<number>[] {
  if (!embedding) return centers;
  return centers.map((center) => {
    const into = new Float64Array(embedding.width(center.length));
    (embedding.embedCenter ?? embedding.embed)(center, into);
    return into;
  });
}
