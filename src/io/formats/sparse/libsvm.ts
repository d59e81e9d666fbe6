/** LIBSVM and SVMlight: on each line a class, and then pairs of an index and a value. */

import { CsrBuilder } from '../../../data/sparse/csr.js';
import { damaged, type Warning } from '../../../errors.js';
import { show } from '../../../text.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { checkShape, oriented, sparseTable } from './sparse-table.js';
import { eachLine } from './words.js';

/** A feature is named after its index. Those count from 1, unless the file has a 0. */
export async function openLibsvm(text: TextSource, options: FileOptions, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  const cells = new CsrBuilder();
  const classes: string[] = [];
  const lines: number[] = [];
  let lowest = 1;
  let highest = 0;
  await eachLine(text, '#', (line) => {
    const hasClass = !line.word(0).includes(':');
    for (let at = Number(hasClass); at < line.length; at++) {
      const start = line.starts[at];
      if (line.text.startsWith('qid:', start)) continue;
      const colon = line.text.indexOf(':', start);
      const index = colon > start && colon < line.ends[at] ? (line.value(at, start, colon) ?? -1) : -1;
      const value = Number.isInteger(index) && index >= 0 ? line.value(at, colon + 1) : undefined;
      if (value === undefined)
        throw damaged(name, 'LIBSVM', `line ${line.number} has ${show(line.word(at))}, which is no index with a value`);
      lowest = Math.min(lowest, index);
      highest = Math.max(highest, index);
      cells.add(index, value);
    }
    cells.endRow();
    classes.push(hasClass ? [...line.word(0)].join('') : '');
    lines.push(line.number);
  });
  const cols = highest - lowest + 1;
  checkShape(name, [lines.length, cols], options);
  const given = cells.build(cols);
  for (let at = 0; at < given.indices.length; at++) given.indices[at] -= lowest;
  const names = Array.from({ length: cols }, (_, col) => `feature_${col + lowest}`);
  const matrix = oriented(given, options);
  return options.transpose
    ? sparseTable(name, matrix, warnings, { column: 'name', cells: names })
    : sparseTable(name, { ...matrix, features: names }, warnings, { column: 'class', cells: classes, lines });
}
