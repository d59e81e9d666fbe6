/** Records and Arrow tables, whose columns have names, and of which not all need be features. */

import { InputError } from '../../errors.js';
import { phrase, rowName } from '../../phrase.js';
import { show } from '../../text.js';
import { featureNames } from '../columns/feature-columns.js';
import { type Exclusion, leftOutWarnings } from '../columns/rules.js';
import { isList } from '../columns/vectors.js';
import type { ArrowTable, Data, Matrix } from '../matrix.js';
import { chooseAmongCells } from './cell-columns.js';
import { arrayCells, type Cells } from './cells.js';
import { type ColumnSelection, cellChunks, isArrow, pickCells } from './input.js';
import type { Input } from './reader.js';

export function recordCells(records: readonly Record<string, unknown>[]): Cells {
  const keys = new Set<string>();
  for (let row = 0; row < records.length; row++) {
    const record = records[row];
    if (typeof record !== 'object' || record === null || isList(record)) {
      const remedy = 'Pass arrays of numbers or records, one for each row; a single feature is written [[1], [2]].';
      throw new InputError('invalid-data', phrase`${rowName(row)} is ${show(record)}. ${remedy}`, { row });
    }
    for (const key in record) keys.add(key);
  }
  return {
    rows: records.length,
    columns: [...keys],
    reader: (column) => (row) => records[row][column],
    floats: () => null,
  };
}

/** The IDs of Arrow's types, by what rules them out. Those of numbers and booleans come last. Any other is text. */
const ARROW_TYPES: readonly [Exclusion | undefined, number[]][] = [
  ['dates', [8, 9, 10]],
  ['durations', [11, 18]],
  ['bytes', [4, 15, 19, 23]],
  [undefined, [2, 3, 6, 7]],
];

const FLOAT_TYPE = 3;

export function arrowCells(table: ArrowTable): Cells {
  const types = new Map<string | number, number>(table.schema.fields.map((field) => [field.name, field.type.typeId]));
  return {
    rows: table.numRows,
    columns: [...types.keys()],
    excludedByType(column: string | number): Exclusion | undefined {
      const type = types.get(column) ?? 0;
      const [exclusion] = ARROW_TYPES.find(([, ids]) => ids.includes(type)) ?? (['text'] as const);
      return exclusion;
    },
    reader(column: string | number): (row: number) => unknown {
      const child = table.getChild(String(column));
      return (row) => child?.get(row);
    },
    floats(column: string | number): Matrix['data'] | null {
      const child = table.getChild(String(column));
      // In one batch, the array is the column's own and no copy.
      const isWhole = types.get(column) === FLOAT_TYPE && child?.nullCount === 0 && child.data?.length === 1;
      const values = isWhole ? child.toArray?.() : null;
      return values instanceof Float32Array || values instanceof Float64Array ? values : null;
    },
  };
}

export function toCells(data: Data): Cells | null {
  if (Array.isArray(data)) return isList(data[0]) ? arrayCells(data) : recordCells(data);
  return isArrow(data) ? arrowCells(data) : null;
}

export function fromCells(cells: Cells, selection: ColumnSelection): Input {
  const isNamed = typeof cells.columns[0] === 'string';
  const { picks, leftOut, notices } =
    selection.codebook || !isNamed
      ? { picks: pickCells(cells, selection), leftOut: [], notices: [] }
      : chooseAmongCells(cells, selection);
  return {
    ...cellChunks(cells, picks, selection),
    names: isNamed ? featureNames(picks, cells.columns) : null,
    notices: [...notices, ...leftOutWarnings(leftOut)],
  };
}
