/** Generated documents as sparse rows, and the file in which both languages get them. */

import { readFileSync, writeFileSync } from 'node:fs';
import { createRandom } from '../../src/math/random.js';

export interface Documents {
  rows: number;
  cols: number;
  topics: number;
  /** The words that are drawn for a document, some of which come twice. */
  draws: number;
  /** The share of those that are its topic's own. */
  own: number;
  /** Whether the others follow Zipf's law. If not, every column is as likely. */
  isZipf: boolean;
}

interface Rows {
  indptr: Int32Array;
  indices: Int32Array;
  data: Float32Array;
  rows: number;
  cols: number;
}

const TOPIC_WORDS = 500;

/** Writes rows of length 1 as indptr, indices and f32 values. Row i has the topic i mod `topics`. */
export function writeDocuments(file: string, { rows, cols, topics, draws, own, isZipf }: Documents): void {
  const random = createRandom(1);
  const words = new Int32Array(topics * TOPIC_WORDS).map(() => cols * random());
  const usual = (): number => Math.floor(isZipf ? (cols + 1) ** random() - 1 : cols * random());
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(rows * draws);
  const data = new Float32Array(rows * draws);
  for (let row = 0; row < rows; row++) {
    const counts = new Map<number, number>();
    for (let draw = 0; draw < draws; draw++) {
      const col = random() < own ? words[Math.floor(((row % topics) + random() ** 2) * TOPIC_WORDS)] : usual();
      counts.set(col, (counts.get(col) ?? 0) + 1);
    }
    const cells = [...counts].sort((a, b) => a[0] - b[0]);
    const values = cells.map(([col, times]) => (1 + Math.log(times)) * (isZipf ? 1 + Math.log1p(col / 10) : 1));
    const length = Math.hypot(...values);
    indices.set(
      cells.map(([col]) => col),
      indptr[row],
    );
    data.set(
      values.map((value) => value / length),
      indptr[row],
    );
    indptr[row + 1] = indptr[row] + cells.length;
  }
  const arrays = [indptr, indices.subarray(0, indptr[rows]), data.subarray(0, indptr[rows])];
  writeFileSync(file, Buffer.concat(arrays.map(({ buffer, byteLength }) => new Uint8Array(buffer, 0, byteLength))));
}

export function readDocuments(file: string, rows: number, cols: number): Rows {
  const { buffer, byteOffset } = readFileSync(file);
  const indptr = new Int32Array(buffer, byteOffset, rows + 1);
  const indices = new Int32Array(buffer, byteOffset + indptr.byteLength, indptr[rows]);
  const data = new Float32Array(buffer, indices.byteOffset + indices.byteLength, indptr[rows]);
  return { indptr, indices, data, rows, cols };
}
