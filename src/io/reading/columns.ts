/** Which columns of a table are its features. */

import type { Exclusion, LeftOut } from '../../data/columns/rules.js';
import {
  type FeatureColumn,
  longestVector,
  namedColumns,
  SAMPLED_ROWS,
  vectorLength,
  vectorWarning,
} from '../../data/columns/vectors.js';
import { findColumn } from '../../data/sources/cells.js';
import { InputError, phraseOf, type Warning } from '../../errors.js';
import { type Phrase, phrase, setting, theOption } from '../../phrase.js';
import { list } from '../../text.js';
import type { ReadOptions } from '../options.js';
import type { Batch, Table } from '../table.js';
import type { ColumnProfile } from './column-profile.js';

/**
 * The position of a column, by its exact name, or else by the only one that differs from it in case, in the form of
 * its characters, or by a leading #.
 */
export function columnIndex(name: string, columns: readonly string[]): number {
  const loose = (text: string): string =>
    text
      .normalize('NFKC')
      .trim()
      .replace(/^#\s*(?=.)/, '')
      .toLowerCase();
  const alike = columns.includes(name) ? [] : columns.filter((column) => loose(column) === loose(name));
  return findColumn(alike.length === 1 ? alike[0] : name, columns);
}

export interface ColumnRoles {
  /** The column of weights, or −1 if there is none. The same goes for `truth`. */
  weights: number;
  truth: number;
  /** The columns that may be features. */
  read: FeatureColumn[];
  /** Why other columns may not be features, by their types. */
  exclusions: Map<number, Exclusion>;
  /** Whether the features are settled, so that the cells of a column cannot rule it out. */
  isSettled: boolean;
  notices: Warning[];
}

/** The first cells of some columns, a list for each. */
async function firstCells(
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  columns: readonly number[],
): Promise<unknown[][]> {
  const cells = columns.map((): unknown[] => []);
  for await (const batch of batches) {
    for (let row = 0; row < batch.rows && cells[0].length < SAMPLED_ROWS; row++)
      for (const [at, col] of columns.entries()) cells[at].push(batch.cell(row, col));
    if (cells[0].length === SAMPLED_ROWS) break;
  }
  return cells;
}

/** Gives each column its role. `first` has the table's first rows, if it cannot be read again. */
export async function assignRoles(table: Table, options: ReadOptions, first?: Batch): Promise<ColumnRoles> {
  const { columns, types } = table;
  const { features, categorical } = options;
  const find = (column: string): number => columnIndex(column, columns);
  const [weights, truth] = [options.weights, options.truth].map((column) => (column === undefined ? -1 : find(column)));
  const encoded = Array.isArray(options.encode) ? options.encode : [];
  const excluded = new Set([weights, truth, ...[...(options.ignore ?? []), ...encoded].map(find)]);
  const all: FeatureColumn[] = features ? namedColumns(features, columns, find) : columns.map((_, col) => ({ col }));
  const candidates = all.filter(({ col }) => !excluded.has(col));
  const roles = { weights, truth, read: candidates, exclusions: new Map(), isSettled: !!features, notices: [] };
  if (categorical) return roles;

  const doubtful = candidates.filter(
    ({ col, length }) => !length && (!types || types[col] === 'vector' || types[col] === 'text'),
  );
  const sampled = doubtful.map(({ col }) => col);
  const cells = sampled.length > 0 ? await firstCells(first ? [first] : table.batches(sampled), sampled) : [];
  for (const [at, pick] of doubtful.entries()) pick.length = vectorLength(cells[at]);
  if (features) return roles;
  const vector = longestVector(candidates);
  if (vector) {
    const others = candidates.filter((pick) => pick !== vector).map(({ col }) => columns[col]);
    const notices = [vectorWarning(columns[vector.col], vector.length ?? 0, others)];
    return { ...roles, read: [vector], isSettled: true, notices };
  }
  for (const { col } of candidates) {
    if (types && types[col] !== 'number' && types[col] !== 'integer')
      roles.exclusions.set(col, types[col] === 'date' ? 'dates' : 'text');
  }
  return { ...roles, read: candidates.filter(({ col }) => !roles.exclusions.has(col)) };
}

/** The features and the columns that are left out, once the cells have been counted. */
export function chooseFeatures(
  { columns }: Table,
  { read, exclusions: byType, isSettled }: ColumnRoles,
  counted: readonly Pick<ColumnProfile, 'col' | 'exclusion'>[],
): { kept: FeatureColumn[]; leftOut: LeftOut[] } {
  const exclusions = new Map(byType);
  for (const profile of isSettled ? [] : counted) {
    const exclusion = profile.exclusion();
    if (exclusion) exclusions.set(profile.col, exclusion);
  }
  return {
    kept: read.filter(({ col }) => !exclusions.has(col)),
    leftOut: [...exclusions].sort(([a], [b]) => a - b).map(([col, reason]) => ({ name: columns[col], reason })),
  };
}

/** The end of an error about a table that is one of a workbook's sheets. It names the others. */
export function otherSheets({ warnings }: Table): Phrase {
  const notice = warnings.find(({ option }) => option === 'sheet');
  return notice ? phrase` ${phraseOf(notice)}` : [];
}

export function noFeatures(table: Table, leftOut: readonly LeftOut[]): InputError {
  const { name, columns } = table;
  const categories = leftOut.some(({ reason }) => reason === 'text')
    ? phrase`For categories, pass ${setting('categorical', true)}, or ${setting('encode', true)}. `
    : '';

  const remedy = phrase`If its cells were not told apart, pass ${theOption('delimiter')}; to use columns that look like IDs, name them with ${theOption('features')}`;
  return new InputError(
    'no-features',
    phrase`${name} has no column of numbers to use among ${list(columns)}. ${categories}${remedy}.${otherSheets(table)}`,
  );
}
