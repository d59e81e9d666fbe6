/** Data that the library hands out, such as loaded rows or a picture's edge points, carries its own `Rows`. */

import type { Rows } from './rows.js';

const ROWS: unique symbol = Symbol('rows');

/** The property is not enumerable, so a copy of the data is plain data. */
export function attachRows<Carrier extends object>(data: Carrier, rows: Rows): Carrier {
  return Object.defineProperty(data, ROWS, { value: rows });
}

export function attachedRows(data: unknown): Rows | undefined {
  return (data as { [ROWS]?: Rows } | null | undefined)?.[ROWS];
}
