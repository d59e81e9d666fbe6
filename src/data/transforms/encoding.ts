/** The option `encode`: each category of a column becomes a feature, called `column=category`, after the numbers. */

import { optionError, type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { phrase, theOption } from '../../phrase.js';
import { count, list, show } from '../../text.js';
import { categoryFinder } from '../columns/category-keys.js';
import type { ColumnOptions } from '../columns/choose.js';
import { areDates, MAX_CATEGORIES } from '../columns/codebook.js';
import { type Exclusion, leftOutWarnings } from '../columns/rules.js';
import { type Category, type CodedColumn, chunkRows, type Data, MAX_FEATURES, type Matrix } from '../matrix.js';
import type { EncodedColumn } from '../schema.js';
import { isArrow } from '../sources/input.js';
import { type MixedTable, mixedTableOf } from '../sources/mixed-table.js';
import type { Input, Transform } from '../sources/reader.js';
import type { MissingValues } from './missing-values.js';

/** The most categories of a column that become features. The rarer ones count as unseen. */
const MOST_CATEGORIES = 100;
/** The mark of free text: a column of at least so many rows, of which more than this share differ. */
const FREE_TEXT = { rows: 20, share: 0.5 };

const keyOf = (category: Category): string => String(category ?? '');

function namesOf(encoding: readonly EncodedColumn[]): string[] {
  return encoding.flatMap(({ name, categories }) => categories.map((category) => `${name}=${keyOf(category)}`));
}

/** A column's different values, in the order in which they first come, and how often each does. */
export interface CountedColumn {
  categories: readonly Category[];
  counts: number[];
}

export function countColumn(column: CodedColumn | null): CountedColumn | null {
  if (!column) return null;
  const { categories, codes } = column;
  const counts = categories.map(() => 0);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return { categories, counts };
}

/** Why a column of text is no set of categories, or null if it is one. */
function objectionTo(column: CountedColumn | null): Exclusion | null {
  if (!column) return 'free text';
  const { categories, counts } = column;
  if (areDates(categories)) return 'dates';
  return sum(counts) >= FREE_TEXT.rows && categories.length > FREE_TEXT.share * sum(counts) ? 'free text' : null;
}

/** A column's commonest categories, the commonest first. */
function describe(name: string, { categories, counts }: CountedColumn): EncodedColumn {
  const rows = sum(counts);
  const kept = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, MOST_CATEGORIES);
  return {
    name,
    categories: kept.map((code) => categories[code]),
    shares: kept.map((code) => counts[code] / rows),
  };
}

/** The place of each code's category in an encoding, or −1. */
function placesOf({ categories }: CodedColumn, known: EncodedColumn): Int32Array {
  return Int32Array.from(categories, categoryFinder(known.categories));
}

/** The transform that puts the features of some columns of categories after the numbers. */
export interface Encoder extends Transform {
  encoding: readonly EncodedColumn[];
  /** The names of all features. */
  names: readonly string[];
}

function encoderOf(
  numeric: readonly string[],
  coded: readonly CodedColumn[],
  encoding: readonly EncodedColumn[],
): Encoder {
  const names = [...numeric, ...namesOf(encoding)];
  const cols = names.length;
  const places = coded.map((column, at) => placesOf(column, encoding[at]));
  const step = chunkRows(cols);
  function join({ data: values, rows, cols: width }: Matrix, first: number): Matrix {
    const data = new Float64Array(rows * cols);
    for (let row = 0; row < rows; row++)
      for (let col = 0; col < width; col++) data[row * cols + col] = values[row * width + col];
    let start = width;
    for (const [at, { shares }] of encoding.entries()) {
      for (let row = 0; row < rows; row++) {
        const place = places[at][coded[at].codes[first + row]];
        if (place >= 0) data[row * cols + start + place] = 1;
        else data.set(shares, row * cols + start);
      }
      start += shares.length;
    }
    return { data, rows, cols };
  }
  async function* apply(numbers: AsyncIterable<Matrix>): AsyncIterable<Matrix> {
    let first = 0;
    for await (const { data, rows, cols: width } of numbers) {
      for (let row = 0; row < rows; row += step)
        yield join({ data: data.subarray(row * width), rows: Math.min(step, rows - row), cols: width }, first + row);
      first += rows;
    }
  }
  return { encoding, names, apply, steps: null };
}

/** A table's columns of numbers, of which there may be none, and the encoder of its categories. */
function encodedColumns(
  table: MixedTable,
  numeric: readonly string[],
  coded: readonly CodedColumn[],
  encoding: readonly EncodedColumn[],
  notices: readonly Warning[],
): { input: Input; encoder: Encoder | null } {
  if (coded.length === 0) return { input: { ...table.numbers(numeric), notices }, encoder: null };
  const rows = coded[0].codes.length;
  async function* noColumns(): AsyncIterable<Matrix> {
    yield { data: new Float64Array(0), rows, cols: 0 };
  }
  const numbers = numeric.length > 0 ? table.numbers(numeric) : { names: [], isSlow: false, chunks: noColumns };
  return { input: { ...numbers, rows, notices }, encoder: encoderOf(numbers.names ?? [], coded, encoding) };
}

function requireFew<Column>(name: string, column: Column | null): Column {
  if (column) return column;
  throw optionError(
    'encode',
    name,
    `takes ${show(name)} as categories, but it has over ${MAX_CATEGORIES} different values.`,
  );
}

/** The encoding of some named columns, and the names of all features: the `numeric` ones, then the categories. */
export function chooseEncoding(
  named: readonly string[],
  read: readonly (CountedColumn | null)[],
  numeric: readonly string[],
  encode: true | readonly string[],
  mayLeaveOut: boolean,
): { encoding: EncodedColumn[]; names: string[]; notices: Warning[] } {
  const reasons = read.map((column) => (mayLeaveOut ? objectionTo(column) : null));
  const kept = [...named.keys()].filter((at) => !reasons[at]);
  const coded = kept.map((at) => requireFew(named[at], read[at]));
  const encoding = kept.map((at, index) => describe(named[at], coded[index]));
  const names = [...numeric, ...namesOf(encoding)];
  if (names.length > MAX_FEATURES)
    throw optionError(
      'encode',
      encode,
      `makes ${count(names.length, 'feature')}; the limit is ${MAX_FEATURES}. Name fewer columns.`,
    );
  const crowded = encoding.filter((_, at) => coded[at].categories.length > MOST_CATEGORIES).map(({ name }) => name);
  const notices = leftOutWarnings(
    reasons.flatMap((reason, at) => (reason ? [{ name: named[at], reason }] : [])),
    false,
  );
  if (crowded.length > 0)
    notices.push(
      warning(
        'rare-categories',
        `Only the ${MOST_CATEGORIES} commonest categories of ${list(crowded)} are told apart.`,
        { column: crowded[0] },
      ),
    );
  if (coded.length === 0)
    notices.push(
      warning(
        'unused-option',
        phrase`No column holds categories as text. To use numbers as categories, name their columns in ${theOption('encode')}.`,
        { option: 'encode' },
      ),
    );
  return { encoding, names, notices };
}

/** Whether any of the columns that a fit may use holds text. */
export function hasText(data: Data, options: ColumnOptions): boolean {
  const hasColumns = Array.isArray(data) ? data.length > 0 : Object(data).features || isArrow(data);
  return (
    Boolean(hasColumns) && mixedTableOf(data, options).text.some((name) => options.features?.includes(name) ?? true)
  );
}

/** Reads a fit's data with some columns as categories: those named, or with `true` all that hold categories as text. */
export async function fitEncoding(
  data: Data,
  encode: true | readonly string[],
  options: ColumnOptions,
): Promise<ReturnType<typeof encodedColumns>> {
  const { features } = options;
  const table = mixedTableOf(data, options);
  const named = encode === true ? table.text.filter((name) => features?.includes(name) ?? true) : [...new Set(encode)];
  const read = await table.read(named);
  const numeric = (features ?? table.numeric).filter((name) => !named.includes(name));
  const { encoding, notices } = chooseEncoding(
    named,
    read.map(countColumn),
    numeric,
    encode,
    encode === true && !features,
  );
  const coded = encoding.map(({ name }) => read[named.indexOf(name)] as CodedColumn);
  return encodedColumns(table, numeric, coded, encoding, [...(features ? [] : table.notices(named)), ...notices]);
}

/** Reads rows for a model that has an encoding. `features` are the model's. */
export async function matchEncoding(
  data: Data,
  features: readonly string[],
  encoding: readonly EncodedColumn[],
  missingValues?: MissingValues,
): Promise<ReturnType<typeof encodedColumns>> {
  const table = mixedTableOf(data, { missingValues });
  const coded = (await table.read(encoding.map(({ name }) => name))).map((column, at) =>
    requireFew(encoding[at].name, column),
  );
  const notices = encoding.flatMap(({ name }, at) => {
    const places = placesOf(coded[at], encoding[at]);
    const unseen = coded[at].categories.filter((_, code) => places[code] < 0).map(keyOf);
    const message = `Column ${show(name)} has categories that the model does not know: ${list(unseen)}. They count as the average row.`;
    return unseen.length > 0 ? [warning('unseen-categories', message, { column: name })] : [];
  });
  return encodedColumns(table, features.slice(0, -namesOf(encoding).length), coded, encoding, notices);
}
