/** The few steps through FlatBuffers that it takes to find and to mend the parts of Arrow's messages. */

/** The place of a table's field, or 0 if it has its default. */
export function fieldAt(view: DataView, table: number, field: number): number {
  const fields = table - view.getInt32(table, true);
  const offset = 4 + 2 * field < view.getUint16(fields, true) ? view.getUint16(fields + 4 + 2 * field, true) : 0;
  return offset && table + offset;
}

/** The place that the offset at another place points to. */
export function follow(view: DataView, at: number): number {
  return at + view.getUint32(at, true);
}

/** The places of the tables in a field that is a list of them. */
export function tablesAt(view: DataView, table: number, field: number): number[] {
  const at = fieldAt(view, table, field);
  const list = at && follow(view, at);
  const length = at && view.getUint32(list, true);
  if (4 * length > view.byteLength) throw new RangeError('a list is longer than its message');
  return Array.from({ length }, (_, index) => follow(view, list + 4 + 4 * index));
}
