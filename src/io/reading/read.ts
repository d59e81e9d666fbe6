import { Codebook } from '../../data/columns/codebook.js';
import { featureNames } from '../../data/columns/feature-columns.js';
import { type LeftOut, leftOutWarnings } from '../../data/columns/rules.js';
import type { FeatureColumn } from '../../data/columns/vectors.js';
import type { Matrix, OtherColumns, RowSource } from '../../data/matrix.js';
import { pickColumns } from '../../data/sources/input.js';
import { areNoTypos, FEW_CATEGORIES } from '../../data/sources/mixed-table.js';
import { RowStore } from '../../data/sources/store.js';
import { blankOut } from '../../data/transforms/missing-values.js';
import { InputError, type Warning } from '../../errors.js';
import { phrase } from '../../phrase.js';
import { show } from '../../text.js';
import { cellText } from '../cell.js';
import type { FileOptions, ReadOptions } from '../options.js';
import type { Table } from '../table.js';
import { ColumnProfile } from './column-profile.js';
import { assignRoles, noFeatures, otherSheets } from './columns.js';
import { FeatureReader } from './feature-reader.js';
import { categoryReader, textColumnsOf } from './other-columns.js';
import { readSparseColumns } from './sparse-columns.js';
import { squareWarnings } from './square.js';

const loadTransposing = (): Promise<typeof import('./transpose.js')> => import('./transpose.js');

/** A file's features as a row source, for any algorithm and for `predict`. A missing value is NaN. */
export interface FileData extends RowSource {
  features: readonly string[];
  rows: number;
  /** Each row's weight, from the column that the option `weights` named. */
  weights?: Float64Array;
  /** Each row's class, from the column that the option `truth` named. An empty cell is `''`. */
  truth?: string[];
  /** What was assumed, skipped or left out. */
  warnings: Warning[];
  /** Frees the file and any temporary one at once, and not when this object is collected. */
  close(): void;
}

/** The most columns that each get a notice of one kind. */
const MOST_NOTICES = 3;

const tables: WeakMap<FileData, Table> = new WeakMap();

export function tableOf(data: FileData): Table {
  const table = tables.get(data);
  if (!table) throw new InputError('invalid-data', `The data is ${show(data)}. Pass what readTable gave.`);
  return table;
}

/** Reads the features of an open table, which the result closes. Parsed rows past `budget` bytes lie on disk. */
export async function readOpened(
  opened: Table,
  { transpose }: FileOptions,
  choose: (table: Table) => ReadOptions,
  budget: number,
): Promise<FileData> {
  const store = new RowStore(budget);
  const close = (): void => {
    opened.close?.();
    store.close();
  };
  try {
    const { table, options } =
      transpose && !opened.sparse
        ? await loadTransposing().then(({ transposed }) => transposed(opened, choose))
        : { table: opened, options: choose(opened) };
    const columns = (await readSparseColumns(table, options)) ?? (await readColumns(table, options, store));
    const data = { ...columns, fast: true, close };
    tables.set(data, table);
    return data;
  } catch (error) {
    close();
    throw error;
  }
}

async function readColumns(
  table: Table,
  options: ReadOptions,
  store: RowStore,
): Promise<Omit<FileData, 'fast' | 'close'>> {
  const { name, columns } = table;
  const { choice, weights: weightColumn, truth: truthColumn } = await assignRoles(table, options);
  const read = choice.shortlist;
  const codebook = options.categorical ? new Codebook() : undefined;
  // A dense table is read from its own file each time, and all its cells are numbers.
  const dense = table.denseRows !== undefined && !codebook;
  const reader = new FeatureReader(table, dense ? [] : read, store, options, codebook);
  const weighing = weightColumn < 0 ? null : new ColumnProfile(table, weightColumn);
  const weights: Float64Array[] = [];
  const truth: string[] = [];
  const classes = new Map<string, string>();
  const wanted = [...(dense ? [] : read.map(({ col }) => col)), weightColumn, truthColumn].filter((col) => col >= 0);
  const isKnown = dense && wanted.length === 0;
  let rows = isKnown ? (table.denseRows ?? 0) : 0;
  for await (const batch of isKnown ? [] : table.batches(wanted)) {
    await reader.add(batch);
    if (weighing) weighing.read(batch, weights[weights.push(new Float64Array(batch.rows)) - 1], 0, 1);
    for (let row = 0; row < batch.rows && truthColumn >= 0; row++) {
      const text = cellText(batch.cell(row, truthColumn));
      // One copy of each class: a slice would keep its whole piece of the file alive.
      if (!classes.has(text)) classes.set(text, [...text.trim().normalize()].join(''));
      truth.push(classes.get(text) as string);
    }
    rows += batch.rows;
  }
  if (rows === 0) throw new InputError('no-rows', phrase`${name} has a header but no rows.${otherSheets(table)}`);

  const empty = read.filter((_, at) => codebook?.categories[at].every((value) => value === null || value === ''));
  const profiles = new Map(reader.profiles.map((profile) => [profile.col, profile]));
  const chosen = choice.settle((col) =>
    empty.some((own) => own.col === col) ? 'empty' : profiles.get(col)?.verdict(),
  );
  const readCategories = categoryReader(table, rows);
  const mixed =
    options.encode === true ? await mixedColumns(table, rows, reader.profiles, chosen.picks, readCategories) : [];
  const kept = chosen.picks.filter(({ col }) => !mixed.includes(columns[col]));
  const isText = ({ reason }: LeftOut): boolean => reason === 'text';
  const text = columns.filter(
    (own) => mixed.includes(own) || chosen.leftOut.some((column) => column.name === own && isText(column)),
  );
  const leftOut = chosen.leftOut.filter((column) => options.encode !== true || !isText(column));
  if (kept.length === 0 && !options.encode && options.text === undefined) throw noFeatures(table, leftOut);
  const used = new Set(kept.map(({ col }) => col));
  const features = reader.profiles.filter(({ col }) => used.has(col));
  for (const profile of features) profile.requireNumbers();
  const hints = leftOut.filter(isText).flatMap(({ name }) => profiles.get(columns.indexOf(name))?.hints() ?? []);
  const assumptions = features.flatMap((profile) => profile.assumptions());
  weighing?.requireNumbers();
  const picks = dense ? [...used] : reader.placesOf(kept);
  async function* chunks(): AsyncIterable<Matrix> {
    for await (const chunk of dense ? denseChunks(table) : store.chunks())
      yield picks.length === chunk.cols && picks.every((col, at) => col === at) ? chunk : pickColumns(chunk, picks);
  }
  // The profiles have blanked the missing values of their own columns.
  const isBlanked = !options.missingValues || codebook || (!dense && kept.every(({ length }) => !length));
  const names = featureNames(kept, columns);
  const isSquare = names.length === rows && !codebook;
  return {
    features: names,
    chunks: isBlanked ? chunks : () => blankOut(chunks(), options.missingValues),
    rows,
    otherColumns: { text, read: readCategories },
    textColumns: textColumnsOf(table),
    categories: codebook && picks.map((at) => codebook.categories[at]),
    weights: weighing ? join(weights, rows) : undefined,
    truth: truthColumn < 0 ? undefined : truth,
    warnings: [
      ...table.warnings,
      ...chosen.notices,
      ...leftOutWarnings(leftOut, !options.encode && !codebook),
      ...[hints, assumptions].flatMap((notices) => notices.slice(0, MOST_NOTICES)),
      ...(isSquare ? await squareWarnings(name, rows, chunks()) : []),
    ],
  };
}

/** The chosen columns that hold categories: text, or a few values of which some are words. */
async function mixedColumns(
  { columns }: Table,
  rows: number,
  profiles: readonly ColumnProfile[],
  chosen: readonly FeatureColumn[],
  read: OtherColumns['read'],
): Promise<string[]> {
  const doubtful = profiles.filter(
    (profile) =>
      (profile.verdict() === 'text' || areNoTypos(profile.words, rows)) &&
      chosen.some(({ col }) => col === profile.col),
  );
  const coded = await read(doubtful.map(({ col }) => columns[col]));
  return doubtful
    .filter(
      (profile, at) =>
        profile.verdict() === 'text' || (coded[at]?.categories.length ?? Number.POSITIVE_INFINITY) <= FEW_CATEGORIES,
    )
    .map(({ col }) => columns[col]);
}

async function* denseChunks(table: Table): AsyncIterable<Matrix> {
  for await (const { numbers, rows } of table.batches())
    yield { data: numbers as Float64Array, rows, cols: table.columns.length };
}

function join(parts: readonly Float64Array[], length: number): Float64Array {
  const whole = new Float64Array(length);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
