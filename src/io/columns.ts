import { findColumn } from '../data/cells.js';
import { pickColumns } from '../data/input.js';
import type { Matrix, RowSource } from '../data/matrix.js';
import { LARGEST_VALUE, type Missing } from '../data/survey.js';
import { InputError, type Warning } from '../errors.js';
import { list, show } from '../text.js';
import { isFormattedNumber, parseCell } from './cell.js';
import type { Row, Table } from './csv.js';

/** The part that each column plays. All are names. */
export interface Roles {
  /** By default, every column of numbers that has no other role. */
  features?: readonly string[];
  ignore?: readonly string[];
  weights?: string;
  truth?: string;
  missing: Missing;
}

export interface Columns {
  source: Required<RowSource>;
  rows: number;
  weights?: Float64Array;
  truth?: string[];
  warnings: Warning[];
}

interface Cell {
  line: number;
  text: string;
}

/** What a column holds, with the first cell of each kind that may need naming. */
interface Census {
  numbers: number;
  texts: number;
  formatted: number;
  firstText?: Cell;
  firstMissing?: Cell;
  firstHuge?: Cell;
  firstNegative?: Cell;
}

/** Reads a table's numbers, and decides which columns are the features. */
export async function readColumns(table: Table, roles: Roles): Promise<Columns> {
  const find = (name: string): number => findColumn(name, table.columns);
  const [weights, truthColumn] = [roles.weights, roles.truth].map((name) => (name === undefined ? -1 : find(name)));
  const excluded = [weights, truthColumn, ...(roles.ignore ?? []).map(find)];
  const candidates = (roles.features?.map(find) ?? [...table.columns.keys()]).filter((col) => !excluded.includes(col));
  const read = weights < 0 ? candidates : [...candidates, weights];
  const census = read.map((): Census => ({ numbers: 0, texts: 0, formatted: 0 }));
  const chunks: Matrix[] = [];
  const truth: string[] = [];
  for await (const rows of table.batches()) {
    chunks.push(toMatrix(rows, read, census));
    if (truthColumn >= 0) for (const { cells } of rows) truth.push(cells[truthColumn].trim());
  }
  const rows = chunks.reduce((sum, chunk) => sum + chunk.rows, 0);
  if (rows === 0) throw new InputError('no-rows', `${table.name} has a header but no rows.`);

  const isFeature = (col: number, at: number): boolean =>
    roles.features !== undefined || (holdsNumbers(census[at]) && (col > 0 || table.header[0].trim() !== ''));
  const kept = [...candidates.keys()].filter((at) => isFeature(candidates[at], at));
  const leftOut = candidates.filter((col, at) => !isFeature(col, at)).map((col) => table.columns[col]);
  if (kept.length === 0) {
    const remedy = 'Cells must be separated by commas, semicolons, tabs or bars';
    throw new InputError(
      'no-features',
      `${table.name} has no column of numbers to use among ${list(table.columns)}. ${remedy}.`,
    );
  }
  for (const at of kept) checkColumn(table, read[at], census[at], roles.missing, false);
  if (weights >= 0) checkColumn(table, weights, census[read.length - 1], 'error', true);
  const message = `Left out, as they hold text, nothing, or the row numbers: ${list(leftOut)}.`;
  return {
    source: { features: kept.map((at) => table.columns[read[at]]), chunks: () => pickChunks(chunks, kept) },
    rows,
    weights:
      weights < 0
        ? undefined
        : Float64Array.from([...pickChunks(chunks, [read.length - 1])].flatMap(({ data }) => [...data])),
    truth: truthColumn < 0 ? undefined : truth,
    warnings: leftOut.length > 0 ? [{ code: 'ignored-columns', message }] : [],
  };
}

function* pickChunks(chunks: readonly Matrix[], picks: readonly number[]): Iterable<Matrix> {
  for (const chunk of chunks) yield picks.length === chunk.cols ? chunk : pickColumns(chunk, picks);
}

/** Some columns of some rows as numbers, with NaN for all else. */
export function toMatrix(rows: readonly Row[], columns: readonly number[], census?: readonly Census[]): Matrix {
  const data = new Float64Array(rows.length * columns.length);
  for (const [row, { line, cells }] of rows.entries()) {
    for (let at = 0; at < columns.length; at++) {
      const text = cells[columns[at]];
      const value = parseCell(text);
      data[row * columns.length + at] = value ?? Number.NaN;
      if (census) record(census[at], value, line, text);
    }
  }
  return { data, rows: rows.length, cols: columns.length };
}

function record(census: Census, value: number | null, line: number, text: string): void {
  if (value === null) {
    census.firstText ??= { line, text };
    if (isFormattedNumber(text)) census.formatted++;
    else census.texts++;
  } else if (Number.isNaN(value)) {
    census.firstMissing ??= { line, text };
  } else {
    census.numbers++;
    if (Math.abs(value) > LARGEST_VALUE) census.firstHuge ??= { line, text };
    if (value < 0) census.firstNegative ??= { line, text };
  }
}

/** A column that is mostly numbers counts as numbers, so that a typo is reported and does not drop it. */
function holdsNumbers({ numbers, formatted, texts }: Census): boolean {
  return numbers + formatted >= Math.max(1, texts);
}

function checkColumn(table: Table, col: number, census: Census, missing: Missing, isWeight: boolean): void {
  const column = table.columns[col];
  const refuse = (code: string, cell: Cell | undefined, fault: string): void => {
    if (!cell) return;
    const message = `Line ${cell.line} of ${table.name}, column ${show(column)}, holds ${show(cell.text)}, ${fault}.`;
    throw new InputError(code, message, { column });
  };
  const plain = 'Write numbers as in 1234.5, with a decimal point and no separator or symbol';
  const mend = census.formatted > census.texts ? plain : 'Correct it, or empty the cell';
  refuse('not-a-number', census.firstText, `which is not a number. ${mend}; or leave the column out with --ignore`);
  refuse('out-of-range', census.firstHuge, `which is beyond ±${LARGEST_VALUE}. Correct it, or empty the cell`);
  const gap = isWeight ? 'Give every row a weight' : 'Fill it in, or pass --missing skip';
  if (missing === 'error') refuse('missing-value', census.firstMissing, `a missing value. ${gap}`);
  if (isWeight) refuse('invalid-weights', census.firstNegative, 'a negative weight. Weights must be 0 or more');
}

/** Throws an error again. If it names a row, it then names the line of the file instead. */
export async function inLineWords(error: unknown, table: Table): Promise<never> {
  if (!(error instanceof InputError) || error.row === undefined) throw error;
  let left = error.row;
  for await (const rows of table.batches()) {
    if (left < rows.length) {
      throw new InputError(
        error.code,
        error.message.replace(/^Row \d+/, () => `Line ${rows[left].line} of ${table.name}`),
        { row: error.row, column: error.column },
      );
    }
    left -= rows.length;
  }
  throw error;
}
