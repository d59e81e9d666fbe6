/** A folder of parts as Spark, Hive and Dask write it, read as one table. Only one part is open at a time. */
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, type Warning } from '../../errors.js';
import { fileProblem } from '../../platform/files.js';
import { list } from '../../text.js';
import type { FileOptions } from '../options.js';
import type { ColumnType, Storage } from '../stored-type.js';
import { type Batch, heading, type Table } from '../table.js';

/** Opens a part. The user's own options overrule those given here. */
type OpenPart = (path: string, options: FileOptions) => Promise<Table>;

/** Tables that keep old versions of their rows among their parts. */
const VERSIONED = ['_delta_log', '.hoodie'];

/** Whether an entry of a folder is read. Markers and hidden files are not. */
export function isPartName(name: string): boolean {
  return !/^[_.]/.test(name) || name.includes('=');
}

/** The files under a folder, as paths within it, in the order of their names and numbers. */
export async function listParts(root: string, folder: string = ''): Promise<string[]> {
  const names = await readdir(join(root, folder)).catch((error) =>
    Promise.reject(new InputError('unreadable-file', `Cannot read ${join(root, folder)}: ${fileProblem(error)}.`)),
  );
  if (names.some((name) => VERSIONED.includes(name))) {
    const message = `${root} is a Delta or Hudi table, whose folder also holds deleted rows. Export it as plain Parquet.`;
    throw new InputError('unsupported-file', message);
  }
  const parts: string[] = [];
  for (const name of names.sort(new Intl.Collator('en', { numeric: true }).compare)) {
    if (!isPartName(name)) continue;
    const found = await stat(join(root, folder, name)).catch(() => null);
    if (!found?.isDirectory()) parts.push(...(found?.size === 0 ? [] : [join(folder, name)]));
    else if (name.includes('=')) parts.push(...(await listParts(root, join(folder, name))));
    else
      throw new InputError(
        'unsupported-file',
        `${root} holds the folder ${name}, so it is no folder of parts. Name a file.`,
      );
  }
  return parts;
}

/** The columns that the folders of a part stand for, as in `year=2024/part-0.parquet`. */
function partitionOf(part: string): Map<string, string | null> {
  const decode = (text: string): string =>
    text.replace(/%([0-7][\dA-F])/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  const pairs = part
    .split(/[\\/]/)
    .slice(0, -1)
    .map((folder) => folder.split('=').map(decode));
  return new Map(pairs.map(([key, value]) => [key, value === '__HIVE_DEFAULT_PARTITION__' ? null : value]));
}

/** A part's batch with the columns of the whole table. `places` has each one's position in the part, or −1. */
function rearranged(batch: Batch, places: readonly number[], constants: readonly unknown[]): Batch {
  return {
    ...batch,
    numbers: undefined,
    verbatim: undefined,
    cell: (row, col) => (places[col] < 0 ? constants[col] : batch.cell(row, places[col])),
    stored: batch.stored && ((row, col) => batch.stored?.(row, places[col])),
    column: (col) => (places[col] < 0 ? undefined : batch.column?.(places[col])),
    vectors: (col, length) => (places[col] < 0 ? undefined : batch.vectors?.(places[col], length)),
  };
}

/** One part by itself, with the columns that its folders stand for. `path` is its place in the folder of parts. */
export function withPartition(table: Table, path: string): Table {
  const partition = partitionOf(path);
  const keys = [...partition.keys()].filter((key) => !table.columns.includes(key));
  if (keys.length === 0) return table;
  const { columns, header, types } = table;
  const places = [...columns.keys(), ...keys.map(() => -1)];
  const constants = [...columns, ...keys].map((column) => partition.get(column) ?? null);
  async function* batches(wanted?: readonly number[]): AsyncIterable<Batch> {
    for await (const batch of table.batches(wanted?.filter((col) => col < columns.length)))
      yield rearranged(batch, places, constants);
  }
  const named = heading(table.name, [...(header ?? columns), ...keys]);
  return {
    ...table,
    ...named,
    types: types && [...types, ...keys.map(() => 'text' as const)],
    denseRows: undefined,
    sparse: undefined,
    batches,
  };
}

interface Part {
  path: string;
  table: Table;
}

/** Opens each part that has rows, for its columns. The first one settles the layout of the others. */
async function surveyParts(root: string, open: OpenPart): Promise<{ parts: Part[]; layout: FileOptions }> {
  const parts: Part[] = [];
  let layout: FileOptions = {};
  for (const path of await listParts(root)) {
    const table = await open(join(root, path), layout).catch((error) =>
      error.code === 'no-rows' ? null : Promise.reject(error),
    );
    if (!table) continue;
    table.close?.();
    const { header, numberFormat } = table;
    if (parts.push({ path, table }) === 1)
      layout = { ...(!header && { header: false }), ...(numberFormat.certain && { decimal: numberFormat.decimal }) };
  }
  if (parts.length === 0) throw new InputError('no-rows', `${root} is a folder with no table in it.`);
  return { parts, layout };
}

/** The columns of all parts. Only JSON parts may differ, since a record leaves out its empty cells. */
function commonColumns(root: string, parts: readonly Part[]): string[] {
  const [first] = parts;
  const all = [...new Set(parts.flatMap(({ table }) => table.columns))];
  const lacks = ({ table }: Part): boolean => table.columns.length < all.length;
  if (!parts.some(lacks) || parts.every(({ path }) => /\.(nd)?jsonl?(\.gz)?$/i.test(path))) return all;
  const odd = parts.find(
    ({ table }) => String(table.columns.toSorted()) !== String(first.table.columns.toSorted()),
  ) as Part;
  const message = `${odd.path} in ${root} has the columns ${list(odd.table.columns)}, but ${first.path} has ${list(first.table.columns)}. A folder must hold the parts of one table, and nothing else.`;
  throw new InputError('ragged-rows', message);
}

function commonType(parts: readonly Part[], column: string): ColumnType {
  const types = new Set(parts.map(({ table }) => table.types?.[table.columns.indexOf(column)] ?? 'text'));
  if (types.size === 1) return [...types][0];
  return types.size === 2 && types.has('number') && types.has('integer') ? 'number' : 'text';
}

/** The fields that all parts have alike. */
function commonStorage(parts: readonly Part[], columns: readonly string[]): Storage | undefined {
  const fields = columns.map((column) => {
    const [first, ...others] = parts.map(({ table }) => table.storage?.fields[table.columns.indexOf(column)]);
    return others.every((field) => JSON.stringify(field) === JSON.stringify(first)) ? first : undefined;
  });
  const { storage } = parts[0].table;
  return storage && { fields, metadata: storage.metadata };
}

export async function openFolder(root: string, open: OpenPart): Promise<Table> {
  const { parts, layout } = await surveyParts(root, open);
  const first = parts[0].table;
  const own = commonColumns(root, parts);
  const keys = parts.flatMap(({ path }) => [...partitionOf(path).keys()]);
  const columns = [...new Set([...own, ...keys])];
  const warnings: Warning[] = [...first.warnings];
  async function* batches(wanted?: readonly number[]): AsyncIterable<Batch> {
    for (const { path } of parts) {
      const table = await open(join(root, path), layout);
      try {
        const partition = partitionOf(path);
        const places = columns.map((column) => table.columns.indexOf(column));
        const constants = columns.map((column) => partition.get(column) ?? null);
        const isAlike = places.every((place, col) => place === col);
        for await (const batch of table.batches(wanted?.map((col) => places[col]).filter((place) => place >= 0)))
          yield {
            ...(isAlike ? batch : rearranged(batch, places, constants)),
            place: (row) => `${batch.place(row)} of ${path}`,
          };
        warnings.push(
          ...table.warnings.filter(({ message }) => !warnings.some((earlier) => earlier.message === message)),
        );
      } finally {
        table.close?.();
      }
    }
  }
  const isNamed = first.header !== null || keys.length > 0;
  const header = columns.map((column) => first.header?.[first.columns.indexOf(column)] ?? column);
  return {
    ...heading(root, isNamed ? header : columns.length),
    types: parts.every(({ table }) => table.types) ? columns.map((column) => commonType(parts, column)) : undefined,
    storage: commonStorage(parts, columns),
    declared: first.declared,
    geometry: first.geometry && {
      ...first.geometry,
      derived: columns.length === first.columns.length ? first.geometry.derived : 0,
    },
    numberFormat: first.numberFormat,
    warnings,
    batches,
  };
}
