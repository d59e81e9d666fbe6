import Papa from 'papaparse';
import { InputError, type Warning } from '../errors.js';
import { count } from '../text.js';
import { isFormattedNumber, parseCell } from './cell.js';
import { openText, type TextFile } from './text-file.js';

/** A row of text cells, and the line of the file that it begins on. */
export interface Row {
  line: number;
  cells: string[];
}

/** A table in a file. Its rows can be read more than once. */
export interface Table {
  name: string;
  /** As the file has them. */
  header: string[];
  /** The header, with names made up where it has none, and no name twice. */
  columns: string[];
  warnings: Warning[];
  batches(): AsyncIterable<Row[]>;
}

const DELIMITERS: readonly string[] = ['\t', ';', ',', '|'];

export async function openCsv(path: string): Promise<Table> {
  const file = await openText(path);
  const delimiter = await detectDelimiter(file);
  let first: Row | undefined;
  for await (const rows of readRows(file, delimiter)) {
    [first] = rows;
    if (first) break;
  }
  if (!first) throw new InputError('no-rows', `${file.name} is empty.`);
  const { cells, line } = first;
  const isNumber = (cell: string): boolean => Number.isFinite(parseCell(cell)) || isFormattedNumber(cell);
  // A header may name columns 0, 1, 2, as pandas does, or by years, as wide tables do.
  const counts =
    cells.length > 2 && cells.filter(isNumber).every((cell, at, all) => Number(cell) === Number(all[0]) + at);
  const headless = cells.some(isNumber) && !(counts && cells.filter(isNumber).length > 2);
  const header = headless ? cells.map((_, at) => `column_${at + 1}`) : cells;
  const warnings: Warning[] = [];
  if (headless) {
    const message = `Line ${line} holds numbers, so it is read as data, and the columns are called column_1 and so on.`;
    warnings.push({ code: 'no-header', message });
  }
  if (file.encoding === 'windows-1252') {
    warnings.push({ code: 'assumed-encoding', message: `${file.name} is not UTF-8, and is read as Windows-1252.` });
  }
  async function* batches(): AsyncIterable<Row[]> {
    for await (const rows of readRows(file, delimiter)) {
      const ragged = rows.find((row) => row.cells.length !== header.length);
      if (ragged) {
        const fault = `Line ${ragged.line} of ${file.name} has ${count(ragged.cells.length, 'cell')}, but line ${line} has ${header.length}`;
        const remedy =
          'Give every row the same cells, put quotes around text that holds the separator, and remove titles and notes';
        throw new InputError('ragged-rows', `${fault}. ${remedy}.`);
      }
      yield headless ? rows : rows.filter((row) => row.line !== line);
    }
  }
  return { name: file.name, header, columns: uniqueNames(header), warnings, batches };
}

export function uniqueNames(header: readonly string[]): string[] {
  const taken = new Set<string>();
  return header.map((cell, at) => {
    const base = cell.trim() || `column_${at + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}

/** The delimiter that cuts the most of the first rows into as many cells as the first. */
async function detectDelimiter(file: TextFile): Promise<string> {
  for await (const piece of file.pieces()) {
    if (piece.includes('\0')) {
      throw new InputError('not-csv', `${file.name} is not a text file. Save the table as CSV, in UTF-8.`);
    }
    const agreeing = DELIMITERS.map((delimiter) => {
      const { data } = Papa.parse<string[]>(piece, { delimiter, preview: 50, skipEmptyLines: 'greedy' });
      return data.filter((cells) => cells.length > 1 && cells.length === data[0].length).length;
    });
    if (Math.max(...agreeing) > 0) return DELIMITERS[agreeing.indexOf(Math.max(...agreeing))];
    break;
  }
  return ',';
}

/** The rows that are not empty. A row cut by the end of a piece waits for the next. */
async function* readRows(file: TextFile, delimiter: string): AsyncIterable<Row[]> {
  let rest = '';
  let line = 1;
  const take = (last: boolean): Row[] => {
    const heldBack = !last && rest.endsWith('\r') ? '\r' : '';
    const text = rest.slice(0, rest.length - heldBack.length).replace(/\r\n?/g, '\n');
    const parsed: Papa.ParseResult<string[]> = new Papa.Parser({ delimiter, newline: '\n' }).parse(text, 0, !last);
    rest = text.slice(parsed.meta.cursor) + heldBack;
    const quoted = text.includes('"');
    const rows = parsed.data.map((cells): Row => {
      const row = { line, cells };
      line += quoted ? cells.join('').split('\n').length : 1;
      return row;
    });
    const broken = parsed.errors.map((error) => rows[error.row ?? 0]).find(Boolean);
    if (broken) {
      const remedy = 'Close it, and write a quote inside quotes twice';
      throw new InputError('bad-quotes', `Line ${broken.line} of ${file.name} has an unmatched quote. ${remedy}.`);
    }
    return rows.filter((row) => row.cells.some((cell) => cell.trim() !== ''));
  };
  for await (const piece of file.pieces()) {
    rest += piece;
    yield take(false);
  }
  yield take(true);
}
