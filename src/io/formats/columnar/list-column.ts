/** A column of lists of numbers, in flat arrays that pass between threads without a copy. */
export interface ListColumn {
  /** All elements, with NaN for a missing one. */
  values: Float32Array | Float64Array;
  /** Where each row's elements begin, followed by where the last row's end. */
  offsets: Int32Array;
  /** 1 for each row that has no list. */
  nulls: Uint8Array;
}

export function toListColumn(cells: ArrayLike<unknown>, isF32: boolean): ListColumn {
  const lists = cells as ArrayLike<ArrayLike<unknown> | null | undefined>;
  const offsets = new Int32Array(lists.length + 1);
  for (let row = 0; row < lists.length; row++) offsets[row + 1] = offsets[row] + (lists[row]?.length ?? 0);
  const values = new (isF32 ? Float32Array : Float64Array)(offsets[lists.length]);
  const nulls = new Uint8Array(lists.length);
  for (let row = 0; row < lists.length; row++) {
    const own = lists[row];
    if (!own) nulls[row] = 1;
    else if (own instanceof Float32Array || own instanceof Float64Array) values.set(own, offsets[row]);
    else for (let at = 0; at < own.length; at++) values[offsets[row] + at] = Number(own[at] ?? Number.NaN);
  }
  return { values, offsets, nulls };
}

export function listAt({ values, offsets, nulls }: ListColumn, row: number): ListColumn['values'] | null {
  return nulls[row] ? null : values.subarray(offsets[row], offsets[row + 1]);
}

/** The elements of the rows from `from` to `to`, if each of them has `length`. */
export function evenLists(
  { values, offsets }: ListColumn,
  from: number,
  to: number,
  length: number,
): ListColumn['values'] | undefined {
  for (let row = from; row < to; row++) if (offsets[row + 1] - offsets[row] !== length) return undefined;
  return values.subarray(offsets[from], offsets[to]);
}
