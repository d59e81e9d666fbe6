/** Which columns of a table are its features. */
import { findColumn } from '../data/cells.js';
import { InputError, type Warning, warning } from '../errors.js';
import { phrase, setting, theOption } from '../phrase.js';
import { list } from '../text.js';
import type { ColumnProfile } from './column-profile.js';
import type { ReadOptions } from './options.js';
import type { Table } from './table.js';

/**
 * The position of a column, by its exact name, or else by the only one that differs from it in case or in the form of
 * its characters.
 */
export function columnIndex(name: string, columns: readonly string[]): number {
  const loose = (text: string): string => text.normalize('NFKC').trim().toLowerCase();
  const alike = columns.includes(name) ? [] : columns.filter((column) => loose(column) === loose(name));
  return findColumn(alike.length === 1 ? alike[0] : name, columns);
}

export interface ColumnRoles {
  /** The column of weights, or −1 if there is none. The same goes for `truth`. */
  weights: number;
  truth: number;
  /** The columns that may be features. */
  read: number[];
  /** Why other columns may not be features, by their types. */
  exclusionReasons: Map<number, string>;
}

export function assignRoles({ columns, types }: Table, options: ReadOptions): ColumnRoles {
  const find = (column: string): number => columnIndex(column, columns);
  const [weights, truth] = [options.weights, options.truth].map((column) => (column === undefined ? -1 : find(column)));
  const excluded = new Set([weights, truth, ...(options.ignore ?? []).map(find)]);
  const candidates = (options.features?.map(find) ?? [...columns.keys()]).filter((col) => !excluded.has(col));
  const suits = (col: number): boolean =>
    !types || !!options.features || !!options.categorical || types[col] === 'number' || types[col] === 'integer';
  const exclusionReasons = candidates
    .filter((col) => !suits(col))
    .map((col) => [col, types?.[col] === 'date' ? 'dates' : 'text'] as const);
  return { weights, truth, read: candidates.filter(suits), exclusionReasons: new Map(exclusionReasons) };
}

/** The features, once the columns have been counted. Columns that were asked for by name need no count. */
export function chooseFeatures(
  { name, columns }: Table,
  { read, exclusionReasons: byType }: ColumnRoles,
  counted: readonly Pick<ColumnProfile, 'col' | 'exclusionReason'>[],
): { kept: number[]; warnings: Warning[] } {
  const exclusionReasons = new Map(byType);
  for (const columnProfile of counted) {
    const exclusionReason = columnProfile.exclusionReason();
    if (exclusionReason) exclusionReasons.set(columnProfile.col, exclusionReason);
  }
  const kept = read.filter((col) => !exclusionReasons.has(col));
  if (kept.length === 0) {
    const categories = [...exclusionReasons.values()].includes('text')
      ? phrase`For categories, pass ${setting('categorical', true)}. `
      : '';
    const remedy = phrase`If its cells were not told apart, pass ${theOption('delimiter')}; to use columns that look like IDs, name them with ${theOption('features')}`;
    throw new InputError(
      'no-features',
      phrase`${name} has no column of numbers to use among ${list(columns)}. ${categories}${remedy}.`,
    );
  }
  const groups = [...new Set(exclusionReasons.values())].map((reason) => {
    return `${list(columns.filter((_, col) => exclusionReasons.get(col) === reason))} (${reason})`;
  });
  const message = phrase`Left out: ${groups.join('; ')}. To choose the columns, pass ${theOption('features')}.`;
  return {
    kept,
    warnings:
      exclusionReasons.size > 0
        ? [warning('ignored-columns', message, { column: columns[Math.min(...exclusionReasons.keys())] })]
        : [],
  };
}
