import { InputError, type Warning } from '../../../errors.js';
import { phrase, theOption } from '../../../phrase.js';
import { count } from '../../../text.js';
import { MAX_RECORD_CHARACTERS, overLimit } from '../../limits.js';
import type { FileOptions } from '../../options.js';
import { type Batch, heading, type Piece, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { type Dialect, findDialect } from './dialect.js';
import { cutText } from './pieces.js';
import { type Parsed, parseRecords, recordBatch, scanLines, separation } from './records.js';

const TOTALS = /^\s*(grand )?(totals?|sum|summe|gesamt|average|mean)\s*:?\s*$/i;

export function openCsv(text: TextSource, options: FileOptions, warnings: Warning[]): Table {
  const dialect = findDialect(text, options, warnings);
  const table = heading(text.name, dialect.header ?? dialect.width);
  const batches = (): AsyncIterable<Batch> => withoutTotals(readBatches(text, dialect, table.columns.length), warnings);
  const whole = { ...table, numberFormat: dialect.numberFormat, warnings, batches };
  const { plain } = text;
  if (!plain || dialect.delimiter > '~') return whole;
  const open = ({ from, to, before }: Piece): Table => {
    const own = { ...dialect, firstLine: from === 0 ? dialect.firstLine : 1 };
    const read = (): AsyncIterable<Batch> =>
      readBatches({ ...text, pieces: plain.between(from, to) }, own, table.columns.length, before);
    return { ...whole, batches: () => (to < plain.size ? read() : withoutTotals(read(), warnings)) };
  };
  return {
    ...whole,
    pieces: { cut: (size) => cutText(plain.bytes(), dialect.delimiter, dialect.firstLine, size), open },
  };
}

/** Whole lines from `firstLine` on. */
export async function* wholeLines(text: TextSource, firstLine: number): AsyncIterable<string> {
  let rest = '';
  let skip = firstLine - 1;
  for await (const piece of text.pieces()) {
    let start = 0;
    for (let end = piece.indexOf('\n'); skip > 0 && end >= 0; skip--, end = piece.indexOf('\n', start)) start = end + 1;
    if (skip > 0) continue;
    const end = Math.max(start, piece.lastIndexOf('\n') + 1);
    if (end > start) {
      yield rest + piece.slice(start, end);
      rest = '';
    }
    rest += piece.slice(end);
    if (rest.length > MAX_RECORD_CHARACTERS) throw tooLong(text.name, 'a line');
  }
  if (rest !== '') yield `${rest}\n`;
}

function tooLong(name: string, what: string): InputError {
  return overLimit(
    name,
    `has ${what} of over ${MAX_RECORD_CHARACTERS} characters`,
    'Check that it is a table, and that its quotes are closed',
  );
}

async function* readBatches(
  text: TextSource,
  { delimiter, numberFormat, firstLine }: Dialect,
  width: number,
  linesBefore: number = 0,
): AsyncIterable<Batch> {
  const { name } = text;
  const { separator, plain } = separation(delimiter);
  let line = linesBefore + firstLine;
  const parse = (lines: string, last: boolean): Parsed<Batch> => {
    const { rows, ...extent } = parseRecords(lines, separator, line, last, name);
    const ragged = rows.find(
      ({ cells }) => cells.length < width || cells.slice(width).some((cell) => cell.trim() !== ''),
    );
    if (ragged) {
      const fault = `Line ${ragged.line} of ${name} has ${count(ragged.cells.length, 'cell')}, but the table has ${count(width, 'column')}`;
      const remedy = phrase`Give every row the same cells, quote text that holds the separator, and remove notes; or pass ${theOption('delimiter')}`;
      throw new InputError('ragged-rows', phrase`${fault}. ${remedy}.`);
    }
    return { rows: recordBatch(rows, width, numberFormat.decimal), ...extent };
  };
  let open = '';
  let retryAt = 0;
  for await (const lines of wholeLines(text, firstLine)) {
    open += plain(lines);
    // Trying a long, open record again at each piece would take quadratic time.
    if (open.length < retryAt) continue;
    const parsed = scanLines(open, separator, numberFormat.decimal, width, line) ?? parse(open, false);
    open = open.slice(parsed.characters);
    line = line + parsed.lines;
    retryAt = 2 * open.length;
    if (open.length > MAX_RECORD_CHARACTERS) throw tooLong(name, `a row, from line ${line},`);
    yield parsed.rows;
  }
  yield parse(open, true).rows;
}

/** Drops a last row that calls itself the total. */
async function* withoutTotals(batches: AsyncIterable<Batch>, warnings: Warning[]): AsyncIterable<Batch> {
  let held: Batch | undefined;
  for await (const batch of batches) {
    if (batch.rows === 0) continue;
    if (held) yield held;
    held = batch;
  }
  if (!held) return;
  const last = held.rows - 1;
  const isTotals =
    TOTALS.test(String(held.cell(last, 0))) && !(last > 0 && held.cell(last - 1, 0) === held.cell(last, 0));
  const message = `${held.place(last)} holds totals, and is skipped.`;
  if (isTotals && !warnings.some((warning) => warning.message === message)) warnings.push({ code: 'layout', message });
  yield isTotals ? { ...held, rows: last } : held;
}
