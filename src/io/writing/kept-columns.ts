/** The values and the types with which an output repeats the columns of its input. */

import { namedColumns } from '../../data/columns/feature-columns.js';
import { isList, toVector } from '../../data/columns/vectors.js';
import { cellText, isPlainNumber, parseQuantity, Spelled } from '../cell.js';
import { columnIndex } from '../reading/columns.js';
import { type FileData, tableOf } from '../reading/read.js';
import { type Conversion, convert, type Field, fieldOf, type StoredType, USUAL_TYPES } from '../stored-type.js';
import type { Table } from '../table.js';
import type { CellReader } from './copy-columns.js';

/** The most digits of a decimal that most programs read. */
const MOST_DIGITS = 38;

/** The number of features in each column that has some: its vectors' length, or 0 for single numbers. */
export function featureLengths(data: FileData): Map<number, number> {
  const { columns, sparse } = tableOf(data);
  const picks =
    data.categories || sparse ? [] : namedColumns(data.features, columns, (name) => columnIndex(name, columns));
  return new Map(picks.map(({ col, length = 0 }) => [col, length]));
}

/**
 * Reads cells for a format that has types. The text of a feature becomes the number, the boolean or the vector that it
 * spells. Text that says more than its number, such as `<0.5`, stays text, as does that of all other columns.
 */
export function valueReader({ columns, numberFormat }: Table, features: ReadonlyMap<number, number>): CellReader {
  return (batch, row, col) => {
    const length = features.get(col);
    const known = length === 0 ? (batch.numbers?.[row * columns.length + col] ?? Number.NaN) : Number.NaN;
    if (Math.abs(known) <= Number.MAX_SAFE_INTEGER) return known;
    const cell = batch.cell(row, col);
    if (typeof cell !== 'string' || length === undefined) return cell;
    if (length > 0) return toVector(cell);
    if (/^\s*-?\d{16,}\s*$/.test(cell)) return BigInt(cell);
    const { value, form } = parseQuantity(cell, numberFormat) ?? { value: Number.NaN, form: 'plain' };
    if (form === 'boolean') return value === 1;
    return form !== 'plain' ? cell : Number.isNaN(value) ? null : value;
  };
}

/** Finds the type that holds all values of a column, as they come. */
class TypeSurvey {
  private readonly kinds: Set<string> = new Set();
  private low: bigint = 0n;
  private high: bigint = 0n;
  private elements: TypeSurvey | undefined;

  /** A feature's numbers are floats even if they are whole. */
  constructor(private readonly isFeature: boolean) {}

  add(value: unknown): void {
    if (value === null || value === undefined) return;
    if (typeof value === 'bigint') {
      this.kinds.add('integer');
      if (value < this.low) this.low = value;
      if (value > this.high) this.high = value;
    } else if (typeof value === 'number') this.kinds.add(Number.isSafeInteger(value) ? 'integer' : 'float');
    else if (isList(value)) {
      this.kinds.add('list');
      this.elements ??= new TypeSurvey(this.isFeature);
      for (let at = 0; at < value.length; at++) this.elements.add(value[at]);
    } else if (value instanceof Spelled && this.isFeature && isPlainNumber(value.text)) this.kinds.add('float');
    else this.kinds.add(value instanceof Date ? 'timestamp' : typeof value === 'boolean' ? 'boolean' : 'text');
  }

  /** The type, and what takes a value to its form. Values of several kinds are text. */
  settle(): [StoredType, Conversion] {
    const { low, high } = this;
    const kinds = [...this.kinds].sort().join();
    const isSafe = Number.isSafeInteger(Number(low)) && Number.isSafeInteger(Number(high));
    if (isSafe && (/^float(,integer)?$/.test(kinds) || (this.isFeature && /^(integer)?$/.test(kinds))))
      return [USUAL_TYPES.number, Number];
    if (kinds === 'integer' && low >= -(2n ** 63n) && high < 2n ** (low < 0n ? 63n : 64n))
      return [{ kind: 'integer', bits: 64, isSigned: high < 2n ** 63n }, BigInt];
    if (kinds === 'integer' && high - low < 10n ** BigInt(MOST_DIGITS))
      return [{ kind: 'decimal', precision: MOST_DIGITS, scale: 0 }, BigInt];
    if (kinds === 'boolean') return [{ kind: 'boolean' }, null];
    if (kinds === 'timestamp')
      return [{ kind: 'timestamp', digits: 3, isUtc: false }, (date: Date) => BigInt(date.getTime())];
    if (kinds !== 'list' || !this.elements) return [USUAL_TYPES.text, cellText];
    const [type, each] = this.elements.settle();
    const toStored = (values: ArrayLike<unknown>): unknown[] =>
      Array.from(values, (value) => (Number.isNaN(value) ? null : convert(each, value)));
    return [{ kind: 'list', element: fieldOf('element', type) }, toStored];
  }
}

/**
 * The fields of some columns, and the reader of their cells in the fields' forms. A column that the file stores in an
 * exact type keeps it. The others are read once, to find the type that holds all their values.
 */
export async function storedColumns(
  table: Table,
  kept: readonly number[],
  features: ReadonlyMap<number, number>,
): Promise<{ fields: Field[]; read: CellReader }> {
  const own = table.storage?.fields ?? [];
  const valueAt = valueReader(table, features);
  const surveys = new Map(kept.filter((col) => !own[col]).map((col) => [col, new TypeSurvey(features.has(col))]));
  for await (const batch of surveys.size > 0 ? table.batches([...surveys.keys()]) : [])
    for (const [col, survey] of surveys)
      for (let row = 0; row < batch.rows; row++) survey.add(valueAt(batch, row, col));
  const settled = new Map([...surveys].map(([col, survey]) => [col, survey.settle()]));
  return {
    fields: kept.map(
      (col) => own[col] ?? fieldOf(table.columns[col], (settled.get(col) as [StoredType, Conversion])[0]),
    ),
    read(batch, row, col) {
      const [type, toStored] = settled.get(col) ?? [];
      if (!type) return batch.stored?.(row, col);
      return convert(toStored ?? null, type.kind === 'text' ? batch.cell(row, col) : valueAt(batch, row, col));
    },
  };
}
