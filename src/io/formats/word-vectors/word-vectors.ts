/** Word vectors of GloVe, word2vec and fastText: on each line an unquoted word, and its numbers. */
import { damaged, InputError, type Warning } from '../../../errors.js';
import { count } from '../../../text.js';
import { isPlainNumber, PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Batch, heading, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';
import { scanLines } from '../csv/records.js';

const JUDGED_LINES = 50;

/** How many of a line's last words are numbers. The first word never counts. */
function numbersIn(line: string): number {
  const words = line.trimEnd().split(' ');
  return (
    words.length -
    1 -
    Math.max(
      0,
      words.findLastIndex((word) => !isPlainNumber(word)),
    )
  );
}

/** Lines of `length` numbers after a word. A word may hold spaces, as long as it does not end in a number. */
function toBatch(lines: readonly string[], length: number, name: string, lineOf: (row: number) => number): Batch {
  const cuts = lines.map((line) => line.indexOf(' ', 1));
  const scan = (): Batch | undefined =>
    scanLines(lines.map((line, row) => `0${line.slice(cuts[row])}\n`).join(''), ' ', '.', length + 1, 1)?.rows;
  let batch = cuts.includes(-1) ? undefined : scan();
  if (!batch) {
    for (const [row, line] of lines.entries()) {
      const words = line.split(' ');
      const word = words.slice(0, -length).join(' ');
      if (words.length <= length || (words.length > length + 1 && numbersIn(line) !== length)) {
        const message = `Line ${lineOf(row)} of ${name} has ${count(words.length - 1, 'value')} after its word, but the others have ${length}.`;
        throw new InputError('ragged-rows', message);
      }
      cuts[row] = word.length;
    }
    batch = scan();
  }
  if (!batch?.numbers)
    throw damaged(name, 'word vectors', `there is a quote among the numbers, from line ${lineOf(0)} on`);
  const { numbers, cell } = batch;
  for (let row = 0; row < lines.length; row++) numbers[row * (length + 1)] = Number.NaN;
  return {
    rows: lines.length,
    numbers,
    cell: (row, col) => (col === 0 ? lines[row].slice(0, cuts[row]) : cell(row, col)),
    place: (row) => `Line ${lineOf(row)}`,
  };
}

/** Opens the text as word vectors, or gives null if its first lines are not such. */
export function openWordVectors(text: TextSource, warnings: Warning[]): Table | null {
  const { name, sample, whole } = text;
  const first = sample.split('\n', JUDGED_LINES + 1).slice(0, whole ? undefined : -1);
  const declared = /^(\d+) (\d+) *$/
    .exec(first[0] ?? '')
    ?.slice(1)
    .map(Number);
  const judged = first.slice(declared ? 1 : 0).filter((line) => line.trim() !== '');
  const length = numbersIn(judged[0] ?? '');
  const isWorded = (line: string): boolean => {
    const [word, ...rest] = line.trimEnd().split(' ');
    return rest.length === length && numbersIn(line) === length && !isPlainNumber(word) && !/^".*"$|\t/.test(word);
  };
  const areVectors =
    length >= 2 && (declared ? declared[1] === length : 2 * judged.filter(isWorded).length > judged.length);
  // A first line of whole numbers above fractions is a header.
  const hasHeader = !declared && !/ \S*[.e]/.test(judged[0] ?? '');
  if (!areVectors || hasHeader || /\.[ct]sv(\.gz)?$/i.test(name)) return null;
  async function* batches(): AsyncIterable<Batch> {
    let next = declared ? 2 : 1;
    let rows = 0;
    for await (const piece of wholeLines(text, next)) {
      const all = piece.slice(0, -1).split('\n');
      const places = [...all.keys()].filter((at) => all[at].trim() !== '');
      const start = next;
      next = next + all.length;
      rows = rows + places.length;
      yield toBatch(
        places.map((at) => all[at].replace(/ +$/, '')),
        length,
        name,
        (row) => start + places[row],
      );
    }
    const message = `${name} has ${count(rows, 'word')}, but its first line says ${declared?.[0]}.`;
    if (declared && rows !== declared[0] && !warnings.some((earlier) => earlier.message === message))
      warnings.push({ code: 'layout', message });
  }
  return { ...heading(name, length + 1), numberFormat: PLAIN_NUMBER_FORMAT, warnings, batches };
}
