/** What rows are called. */

import { areDates } from '../../data/columns/codebook.js';
import { wordsOf } from '../../data/columns/words.js';
import type { Data, TextColumns } from '../../data/matrix.js';
import { textColumnsOf } from '../../data/sources/text-columns.js';
import { optionError } from '../../errors.js';
import type { Model } from '../../model/model.js';

/** Gives the names of some rows, by their positions. A row without a name is not among them. */
export type RowNames = (rows: readonly number[]) => Promise<Map<number, string>>;

/** A column is judged by so many rows at the top. Only so many columns are. */
const JUDGED = { rows: 1000, columns: 64 };
/** The share of those rows that must differ: in a column that is called a name, and in any other. */
const DIFFERENT = { called: 0.5, other: 0.8 };
const LONGEST_NAME = 200;

function tellsApart(texts: readonly string[], share: number): boolean {
  const words = [...new Set(texts.map((text) => text.trim()))].filter(
    (text) => /^[^[{]/.test(text) && /\p{L}/u.test(text) && Number.isNaN(Number(text)),
  );
  return words.length > 1 && words.length >= share * texts.length && !areDates(words);
}

/** The first column of text that tells the rows apart. One that is called a name or a title comes first. */
async function findNames({ columns, read }: TextColumns, { features, state }: Model): Promise<string | undefined> {
  const used = new Set(state.categories ? [] : (features ?? columns).map((name) => name.replace(/\[\d+\]$/, '')));
  const others = columns.filter((name) => !used.has(name)).slice(0, JUDGED.columns);
  const texts = await read(
    others,
    Array.from({ length: JUDGED.rows }, (_, row) => row),
  );
  return (
    others.find((name, at) => /\b(name|title|label)$/.test(wordsOf(name)) && tellsApart(texts[at], DIFFERENT.called)) ??
    others.find((_, at) => tellsApart(texts[at], DIFFERENT.other))
  );
}

/** The names of rows: from the column `label`, or else from one that suits. */
export async function rowNamesOf(model: Model, data: Data, label?: string): Promise<RowNames> {
  const table = textColumnsOf(data);
  if (label !== undefined && !table)
    throw optionError(
      'label',
      label,
      'names a column, but these rows have none. Pass records, or a table from readTable.',
    );
  const column = label ?? (table && model.params.text) ?? (table && (await findNames(table, model)));
  // A matrix of distances has a column for each row, which names it too.
  const titles = column === undefined && model.params.metric === 'precomputed' ? model.features : null;
  if (titles && !titles.every((name) => /^column_\d+$/.test(name)))
    return async (rows) => new Map(rows.map((row) => [row, titles[row]]));
  return async (rows) => {
    const sorted = [...new Set(rows)].sort((a, b) => a - b);
    const [texts = []] = column === undefined ? [] : await (table as TextColumns).read([column], sorted);
    const names = texts.map((text, at): [number, string] => [
      sorted[at],
      text.replace(/\s+/g, ' ').trim().slice(0, LONGEST_NAME),
    ]);
    return new Map(names.filter(([, name]) => name !== ''));
  };
}
