import type { Exclusion } from '../data/columns/rules.js';
import type { Csr } from '../data/sparse/csr.js';
import type { Warning } from '../errors.js';
import { InputError } from '../errors.js';
import { count } from '../text.js';
import type { NumberFormat } from './cell.js';
import { MAX_COLUMNS, overLimit } from './limits.js';
import type { ColumnType, Storage } from './stored-type.js';

/** Consecutive rows of a table. Its arrays may be overwritten by the next batch. */
export interface Batch {
  rows: number;
  /** The cells as rows × columns, with NaN for each that is no plain number. A format may leave it out. */
  numbers?: Float32Array | Float64Array;
  cell(row: number, col: number): unknown;
  /** A cell as the file stores it: in the form of its exact type, or a shape of GeoJSON within its feature. */
  stored?(row: number, col: number): unknown;
  /** A column's cells, if the format holds them in one array. */
  column?(col: number): ArrayLike<unknown> | undefined;
  /** A column of vectors as rows × `length`, if the format has it so. No later batch overwrites that array. */
  vectors?(col: number, length: number): Float32Array | Float64Array | undefined;
  /** Where a row lies in the file: "Line 7" or "Row 7", counted from 1. */
  place(row: number): string;
  /** The delimiter of text without quotes, and some of its rows as the file has them, each with a line feed. */
  verbatim?: { delimiter: string; lines(from: number, to: number): string };
  /** What is wrong with a row of a streamed table that could not be read. Its cells are empty. */
  fault?(row: number): string | undefined;
}

/** Consecutive rows of a file that can be read by themselves. */
export interface Piece {
  /** The piece's bounds, in the format's own units: row groups, rows or bytes. */
  from: number;
  to: number;
  /** The rows, or in text the lines, before it. */
  before: number;
  bytes: number;
}

interface Geometry {
  col: number;
  /** The column of the IDs that the features of GeoJSON have beside their properties, or −1. */
  id: number;
  /** How many of the last columns are not in the file, but were made of the coordinates of its points. */
  derived: number;
  /** The members of a GeoJSON file beside its features. They are all known once its rows have been read. */
  members: Record<string, unknown>;
}

/** A table in a file, whatever its format. Its rows can be read more than once. */
export interface Table {
  name: string;
  /** The columns' names as the file has them, or null if it has none. */
  header: string[] | null;
  /** The header, with names made up where it has none, and no name twice. */
  columns: string[];
  /** The columns' types, where the format has them. */
  types?: ColumnType[];
  /** How the file stores its columns, if it has exact types. */
  storage?: Storage;
  /** The columns that the file itself declares to be no measurements, such as the index of a data frame. */
  declared?: ReadonlyMap<number, Exclusion>;
  /** The column of each row's shape on a map, and the members that a GeoJSON file has beside its features. */
  geometry?: Geometry;
  numberFormat: NumberFormat;
  /** The number of rows, if the file is a plain array of numbers, which is worth neither copying nor counting. */
  denseRows?: number;
  /** Present if its last columns are a sparse matrix. The option `transpose` has then been applied. */
  sparse?: {
    matrix: Csr;
    /** Whether the file leaves out the columns that none of its rows has. */
    isOpenEnded: boolean;
  };
  /** The columns of a point cloud that are x, y and z. */
  coordinates?: string[];
  /** What was assumed or skipped. Reading the rows may add more. */
  warnings: Warning[];
  /** Reads the rows. A format may give only the `wanted` columns. */
  batches(wanted?: readonly number[]): AsyncIterable<Batch>;
  /** Present if its format can be read in pieces. */
  pieces?: {
    /** Cuts it into pieces of about so many bytes. */
    cut(bytes: number): Promise<Piece[]>;
    /** The table of one piece. Its columns and its layout are the whole file's. */
    open(piece: Piece): Table;
  };
  /** Frees what it holds: its file, and anything unpacked from that. */
  close?(): void;
}

export const MADE_UP_NAME = /^column_\d+$/;

export function uniqueNames(header: readonly string[]): string[] {
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return header.map((cell, at) => {
    const base = cell.trim().normalize() || `column_${at + 1}`;
    let name = base;
    while (taken.has(name)) {
      copies.set(base, (copies.get(base) ?? 1) + 1);
      name = `${base}_${copies.get(base)}`;
    }
    taken.add(name);
    return name;
  });
}

/** The first fields of a table, from its header or, without one, from its width. */
export function heading(name: string, header: string[] | number): Pick<Table, 'name' | 'header' | 'columns'> {
  const width = typeof header === 'number' ? header : header.length;
  if (width > MAX_COLUMNS) {
    throw overLimit(
      name,
      `has ${count(width, 'column')}, past the limit of ${MAX_COLUMNS}`,
      'A row is a sample: save it the other way round if its samples are columns',
    );
  }
  if (typeof header === 'number') return { name, header: null, columns: uniqueNames(new Array(width).fill('')) };
  return { name, header, columns: uniqueNames(header) };
}

export function changedError(name: string): InputError {
  return new InputError('source-changed', `${name} has changed since it was read. Run again.`);
}
