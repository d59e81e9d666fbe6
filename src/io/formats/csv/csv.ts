import { InputError, type Warning } from '../../../errors.js';
import { phrase, setting, theOption } from '../../../phrase.js';
import { count } from '../../../text.js';
import { MAX_RECORD_CHARACTERS, overLimit } from '../../limits.js';
import type { OpenOptions } from '../../options.js';
import { type Batch, heading, type Piece, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { type Dialect, findDialect } from './dialect.js';
import { FOOTER_LINES, footerStart, withoutTotals } from './footer.js';
import { cutText } from './pieces.js';
import { type Parsed, parseRecords, recordBatch, scanLines, separation } from './records.js';

/** The most characters at the end of a text that are looked at for notes. */
const FOOTER_CHARACTERS = 2 ** 13;

export function openCsv(text: TextSource, options: OpenOptions, warnings: Warning[]): Table {
  const dialect = findDialect(text, options, warnings);
  const { delimiter, numberFormat, declared } = dialect;
  const table = heading(text.name, dialect.header ?? dialect.width);
  const width = table.columns.length;
  /** The rows of some text from a line on. Notes and totals stand only at the file's end. */
  function read(own: TextSource, firstLine: number, linesBefore: number, isEnd: boolean): AsyncIterable<Batch> {
    const lines = wholeLines(own, firstLine);
    const rows = isEnd ? withoutNotes(lines, delimiter, width, warnings) : lines;
    const batches = readBatches(text.name, rows, dialect, width, linesBefore + firstLine);
    return isEnd ? withoutTotals(batches, warnings) : batches;
  }
  const whole = { ...table, numberFormat, declared, warnings, batches: () => read(text, dialect.firstLine, 0, true) };
  const { plain } = text;
  if (!plain || dialect.delimiter > '~') return whole;
  const open = ({ from, to, before }: Piece): Table => ({
    ...whole,
    batches: () =>
      read({ ...text, pieces: plain.between(from, to) }, from === 0 ? dialect.firstLine : 1, before, to >= plain.size),
  });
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
  name: string,
  pieces: AsyncIterable<string>,
  { delimiter, numberFormat }: Dialect,
  width: number,
  firstLine: number,
): AsyncIterable<Batch> {
  const { separator, plain } = separation(delimiter);
  let line = firstLine;
  const parse = (lines: string, last: boolean): Parsed<Batch> => {
    const { rows, ...extent } = parseRecords(lines, separator, line, last, name);
    const ragged = rows.find(
      ({ cells }) => cells.length < width || cells.slice(width).some((cell) => cell.trim() !== ''),
    );
    if (ragged) {
      const fault = `Line ${ragged.line} of ${name} has ${count(ragged.cells.length, 'cell')}, but the table has ${count(width, 'column')}`;
      const hasRuns = delimiter === '\t' && ragged.cells.join(' ').trim().split(/ +/).length === width;
      const remedy = phrase`Give every row the same cells, quote text that holds the separator, and remove notes; or pass ${hasRuns ? setting('delimiter', 'space') : theOption('delimiter')}`;
      throw new InputError('ragged-rows', phrase`${fault}. ${remedy}.`);
    }
    return { rows: recordBatch(rows, width, numberFormat.decimal), ...extent };
  };
  let open = '';
  let retryAt = 0;
  for await (const lines of pieces) {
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

/** The lines of a text's end, without the notes below its table. */
async function* withoutNotes(
  pieces: AsyncIterable<string>,
  delimiter: string,
  width: number,
  warnings: Warning[],
): AsyncIterable<string> {
  let held = '';
  for await (const piece of pieces) {
    if (piece.length < FOOTER_CHARACTERS && held.length < MAX_RECORD_CHARACTERS) held += piece;
    else {
      yield held;
      held = piece;
    }
  }
  const { separator, plain } = separation(delimiter);
  const last = held
    .slice(-FOOTER_CHARACTERS)
    .split('\n')
    .slice(held.length > FOOTER_CHARACTERS ? 1 : 0, -1)
    .slice(-FOOTER_LINES);
  // A line with an open quote is part of a longer cell.
  const lines = last.slice(1 + last.findLastIndex((line) => line.split('"').length % 2 === 0));
  const rows = lines.map((line) => parseRecords(plain(line), separator, 1, true, null).rows[0]?.cells ?? ['']);
  const notes = lines.slice(footerStart(rows, width, warnings));
  yield held.slice(0, held.length - notes.reduce((characters, line) => characters + line.length + 1, 0));
}
