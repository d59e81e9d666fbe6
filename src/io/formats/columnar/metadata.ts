/** What pandas, GeoParquet and Spark note in a file about its columns. Each note is JSON, under its program's key. */

import type { Exclusion } from '../../../data/columns/rules.js';
import type { Field, Storage } from '../../stored-type.js';

interface PandasNote {
  index_columns?: unknown[];
  columns?: { field_name?: string; name?: unknown }[];
  column_indexes?: unknown[];
}

interface GeoNote {
  primary_column?: string;
  columns?: Record<string, { encoding?: string }>;
}

const SPARK = 'org.apache.spark.sql.parquet.row.metadata';
const SPARK_TYPES: Record<string, string> = { integer: 'long', float: 'double', text: 'string' };

/** A note, or undefined if it is absent or cannot be read. */
function noteIn<Note>(metadata: Storage['metadata'], key: string): Note | undefined {
  try {
    return JSON.parse(metadata[key] ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}

/** The names of the columns that hold shapes as well-known binary. */
export function shapeColumns(metadata: Storage['metadata']): string[] {
  const columns = Object.entries(noteIn<GeoNote>(metadata, 'geo')?.columns ?? {});
  return columns.flatMap(([name, column]) => (column?.encoding === 'WKB' ? name : []));
}

/** The columns that are the index of a data frame, or shapes. */
export function declaredColumns({ fields, metadata }: Storage): Map<number, Exclusion> {
  const index = [noteIn<PandasNote>(metadata, 'pandas')?.index_columns].flat();
  const declared = new Map<number, Exclusion>();
  for (const [col, field] of fields.entries()) {
    if (field?.type.kind === 'bytes' && field.type.holds === 'shape') declared.set(col, 'shapes');
    else if (field && index.includes(field.name)) declared.set(col, 'index');
  }
  return declared;
}

/** The notes of an input that still hold for an output with these fields. */
export function carriedNotes(metadata: Storage['metadata'], fields: readonly Field[]): Record<string, string> {
  const names = fields.map(({ name }) => name);
  const has = (name: unknown): boolean => names.includes(String(name));
  const notes: Record<string, object> = {};
  const pandas = noteIn<PandasNote>(metadata, 'pandas');
  if (Array.isArray(pandas?.columns) && Array.isArray(pandas.index_columns)) {
    const columns = pandas.columns.filter((column) => has(column?.field_name ?? column?.name));
    const index = pandas.index_columns.filter((column) => typeof column !== 'string' || has(column));
    // The added columns have names of text, whatever the others had.
    notes.pandas = { ...pandas, columns, index_columns: index, column_indexes: [] };
  }
  const geo = noteIn<GeoNote>(metadata, 'geo');
  if (geo && has(geo.primary_column))
    notes.geo = {
      ...geo,
      columns: Object.fromEntries(Object.entries(geo.columns ?? {}).filter(([name]) => has(name))),
    };
  const spark = noteIn<{ fields?: { name?: string }[] }>(metadata, SPARK)?.fields;
  if (Array.isArray(spark)) {
    const added = ({ name, type }: Field): object => ({
      name,
      type: SPARK_TYPES[type.kind],
      nullable: true,
      metadata: {},
    });
    notes[SPARK] = {
      type: 'struct',
      fields: fields.map((field) => spark.find((own) => own?.name === field.name) ?? added(field)),
    };
  }
  return Object.fromEntries(Object.entries(notes).map(([key, note]) => [key, JSON.stringify(note)]));
}
