/** LIBSVM and SVMlight: on each line a class, and then pairs of an index and a value. */

import { damaged, type Warning } from '../../../errors.js';
import { show } from '../../../text.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { checkShape, sparseTable } from './sparse-table.js';
import { eachLine, numberIn } from './words.js';

/** A feature is named after its index. Those count from 1, unless the file has a 0. */
export async function openLibsvm(text: TextSource, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  const indptr = [0];
  const indices: number[] = [];
  const data: number[] = [];
  const classes: string[] = [];
  const lines: number[] = [];
  let lowest = 1;
  let highest = 0;
  await eachLine(text, '#', (words, line) => {
    const hasClass = !words[0].includes(':');
    for (const word of words.slice(Number(hasClass))) {
      const [index, ...rest] = word.split(':');
      if (index === 'qid') continue;
      const value = rest.length === 1 && /^\d+$/.test(index) ? numberIn(rest[0]) : undefined;
      if (value === undefined)
        throw damaged(name, 'LIBSVM', `line ${line} has ${show(word)}, which is no index with a value`);
      lowest = Math.min(lowest, Number(index));
      highest = Math.max(highest, Number(index));
      indices.push(Number(index));
      data.push(value);
    }
    indptr.push(data.length);
    classes.push(hasClass ? words[0] : '');
    lines.push(line);
  });
  const matrix = {
    indptr,
    indices: indices.map((index) => index - lowest),
    data,
    rows: lines.length,
    cols: highest - lowest + 1,
  };
  checkShape(name, matrix.rows, matrix.cols);
  const header = ['class', ...Array.from({ length: matrix.cols }, (_, col) => `feature_${col + lowest}`)];
  return sparseTable(name, matrix, warnings, { header, classes, lines });
}
