/** A column of lists of numbers, in flat arrays that pass between threads without a copy. */

import type { StoredType } from '../../stored-type.js';

export type Elements = Float32Array | Float64Array | BigInt64Array | BigUint64Array;
export type ElementArray = { new (length: number): Elements; BYTES_PER_ELEMENT: number };

export interface ListColumn {
  /** All elements. A missing one is NaN, or among whole numbers of 64 bits 0. */
  values: Elements;
  /** The places of the missing elements, in rising order. */
  holes: number[];
  /** Where each row's elements begin, followed by where the last row's end. */
  offsets: Int32Array;
  /** 1 for each row that has no list. */
  nulls: Uint8Array;
}

/** The smallest kind of array that holds the elements of a list exactly. Undefined if they are no plain numbers. */
export function elementArray(list: StoredType): ElementArray | undefined {
  const type = list.kind === 'list' ? list.element.type : undefined;
  if (type?.kind === 'float') return type.bits <= 32 ? Float32Array : Float64Array;
  if (type?.kind !== 'integer') return undefined;
  if (type.bits === 64) return type.isSigned ? BigInt64Array : BigUint64Array;
  return type.bits <= 16 ? Float32Array : Float64Array;
}

export function isFloats(values: unknown): values is Float32Array | Float64Array {
  return values instanceof Float32Array || values instanceof Float64Array;
}

/** Copies elements into an array that can hold them. */
export function setElements(into: Elements, elements: ArrayLike<unknown>, offset: number = 0): void {
  (into as Float64Array).set(elements as Float64Array, offset);
}

export function toListColumn(cells: ArrayLike<unknown>, Values: ElementArray): ListColumn {
  const lists = cells as ArrayLike<ArrayLike<number | bigint | null> | null | undefined>;
  const offsets = new Int32Array(lists.length + 1);
  for (let row = 0; row < lists.length; row++) offsets[row + 1] = offsets[row] + (lists[row]?.length ?? 0);
  const values = new Values(offsets[lists.length]);
  const absent = isFloats(values) ? Number.NaN : 0n;
  const nulls = new Uint8Array(lists.length);
  const holes: number[] = [];
  for (let row = 0; row < lists.length; row++) {
    const own = lists[row];
    if (!own) nulls[row] = 1;
    else if (ArrayBuffer.isView(own)) setElements(values, own, offsets[row]);
    else
      for (let at = 0; at < own.length; at++) {
        values[offsets[row] + at] = own[at] ?? absent;
        if (own[at] === null) holes.push(offsets[row] + at);
      }
  }
  return { values, holes, offsets, nulls };
}

/** The position of the first hole at a place or after it. */
function holeFrom({ holes }: ListColumn, place: number): number {
  let low = 0;
  for (let high = holes.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (holes[middle] < place) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A row's list: a typed array, or a plain one if it has missing elements. */
export function listAt(column: ListColumn, row: number): ArrayLike<unknown> | null {
  const { values, holes, offsets, nulls } = column;
  if (nulls[row]) return null;
  const elements = values.subarray(offsets[row], offsets[row + 1]);
  const own = holes.slice(holeFrom(column, offsets[row]), holeFrom(column, offsets[row + 1]));
  if (own.length === 0) return elements;
  const list: unknown[] = [...elements];
  for (const hole of own) list[hole - offsets[row]] = null;
  return list;
}

/** The elements of the rows from `from` to `to` as floats, if each of those rows has `length`. */
export function evenLists(
  column: ListColumn,
  from: number,
  to: number,
  length: number,
): Float32Array | Float64Array | undefined {
  const { values, offsets, holes } = column;
  for (let row = from; row < to; row++) if (offsets[row + 1] - offsets[row] !== length) return undefined;
  const elements = values.subarray(offsets[from], offsets[to]);
  if (isFloats(elements)) return elements;
  if (holes.length > 0) return undefined;
  const floats = new Float64Array(elements.length);
  for (let at = 0; at < floats.length; at++) floats[at] = Number(elements[at]);
  return floats;
}

/** Cuts a column after so many rows. The two parts share no array. */
export function splitLists(column: ListColumn, rows: number): [ListColumn, ListColumn] {
  const { values, holes, offsets, nulls } = column;
  const end = offsets[rows];
  const hole = holeFrom(column, end);
  return [
    {
      values: values.subarray(0, end),
      holes: holes.slice(0, hole),
      offsets: offsets.slice(0, rows + 1),
      nulls: nulls.slice(0, rows),
    },
    {
      values: values.slice(end),
      holes: holes.slice(hole).map((place) => place - end),
      offsets: offsets.slice(rows).map((offset) => offset - end),
      nulls: nulls.slice(rows),
    },
  ];
}
