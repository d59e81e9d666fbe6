/** Which columns of a table are its features. Records, Arrow tables, files, streams and the playground all ask here. */

import type { Warning } from '../../errors.js';
import { warning } from '../../errors.js';
import { leavingOut, phrase, theOption } from '../../phrase.js';
import { count, list, show } from '../../text.js';
import type { MissingValues } from '../transforms/missing-values.js';
import { namedColumns } from './feature-columns.js';
import { resultColumns } from './results.js';
import type { Exclusion, LeftOut, Verdict } from './rules.js';
import type { FeatureColumn } from './vectors.js';
import { vectorLength } from './vectors.js';
/** The options that bear on which columns are features. */
export interface ColumnOptions {
  /** The columns to read, in this order. By default, all that hold numbers. */
  features?: readonly string[] | null;
  missing?: string;
  missingValues?: MissingValues;
}

export interface ChosenColumns {
  picks: FeatureColumn[];
  leftOut: LeftOut[];
  notices: Warning[];
}

/** What is known of a table's columns before all its cells have been read. */
interface ColumnFacts {
  columns: readonly string[];
  /** Up to `SAMPLED_ROWS` cells from the top of a column. It may give none if the column cannot hold vectors. */
  firstCells(col: number): readonly unknown[];
  /** Why a column's type rules it out, in a table that has types. */
  exclusionByType(col: number): Exclusion | undefined;
}

/** The columns of some named features, or else all. */
export function candidateColumns(
  columns: readonly (string | number)[],
  features: ColumnOptions['features'],
  find: (name: string) => number,
): FeatureColumn[] {
  return features ? namedColumns(features, columns, find) : columns.map((_, col) => ({ col }));
}

/**
 * The features are the named columns; or else the column with the longest vectors; or else the columns that neither
 * their types nor their cells rule out. The cells come last, so that a file is read only once.
 */
export class ColumnChoice {
  /** The columns that may be features. */
  readonly shortlist: FeatureColumn[];
  /** Whether they all are, whatever their cells. */
  readonly isSettled: boolean;
  private readonly notices: Warning[] = [];
  private readonly byType: Map<number, Exclusion> = new Map();

  constructor(
    candidates: readonly FeatureColumn[],
    areNamed: boolean,
    private readonly facts: ColumnFacts,
  ) {
    const { columns, firstCells, exclusionByType } = facts;
    const sized = candidates.map(({ col, length }) => ({ col, length: length ?? vectorLength(firstCells(col)) }));
    const results = resultColumns(columns);
    const [vector] = areNamed
      ? []
      : sized.filter(({ length }) => length).sort((a, b) => Number(b.length) - Number(a.length));
    this.isSettled = areNamed || vector !== undefined;
    if (vector) {
      const others = sized.filter((other) => other !== vector).map(({ col }) => columns[col]);
      this.notices.push(vectorWarning(columns[vector.col], Number(vector.length), others));
    }
    for (const { col } of this.isSettled ? [] : sized) {
      const exclusion = results.has(col) ? 'earlier results' : exclusionByType(col);
      if (exclusion) this.byType.set(col, exclusion);
    }
    this.shortlist = vector ? [vector] : sized.filter(({ col }) => !this.byType.has(col));
  }

  /** Ends the choice. `verdictByCells` judges a column on the shortlist. */
  settle(verdictByCells: (col: number) => Verdict | undefined): ChosenColumns {
    const exclusions = new Map(this.byType);
    const likelyKeys: string[] = [];
    for (const { col } of this.isSettled ? [] : this.shortlist) {
      const verdict = verdictByCells(col);
      if (verdict === 'likely key') likelyKeys.push(this.facts.columns[col]);
      else if (verdict) exclusions.set(col, verdict);
    }
    // Where most columns look so, it is the look of the measurements.
    const standOut =
      likelyKeys.length > 0 && 2 * likelyKeys.length <= this.shortlist.length - exclusions.size + this.byType.size;
    return {
      picks: this.shortlist.filter(({ col }) => !exclusions.has(col)),
      leftOut: [...exclusions]
        .sort(([a], [b]) => a - b)
        .map(([col, reason]) => ({ name: this.facts.columns[col], reason })),
      notices: standOut ? [...this.notices, keyWarning(likelyKeys)] : this.notices,
    };
  }
}

function vectorWarning(column: string, length: number, others: readonly string[]): Warning {
  const rest = others.length > 0 ? ` Left out: ${list(others)}.` : '';
  const message = phrase`The features are the ${count(length, 'value')} of the vector column ${show(column)}.${rest} To choose the columns, pass ${theOption('features')}.`;
  return warning('vector-column', message, { column });
}

function keyWarning(columns: readonly string[]): Warning {
  const isOne = columns.length === 1;
  const message = phrase`${list(columns)} may hold IDs or codes, but ${isOne ? 'is a feature. If it measures' : 'are features. If they measure'} nothing, ${leavingOut(columns)}.`;
  return warning('likely-key', message, { column: columns[0] });
}
