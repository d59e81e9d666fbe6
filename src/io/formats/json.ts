/** An array of records or of arrays, and JSON Lines. The text is cut into records, and each is parsed by itself. */
import { InputError, messageOf, type Warning } from '../../errors.js';
import { count, show } from '../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../cell.js';
import { MAX_JSON_DEPTH, MAX_RECORD_CHARACTERS, overLimit } from '../limits.js';
import { type Batch, heading, type Table } from '../table.js';
import type { TextSource } from '../text.js';

interface JsonRecord {
  line: number;
  value: Record<string | number, unknown>;
}

/** How many of the first records give their keys as the columns. */
const KEY_RECORDS = 10000;
const TOKENS = /"(?:[^"\\\n]+|\\.)*("?)|[[\]{}\n]/g;

export function looksLikeJson({ sample }: TextSource): boolean {
  return /^\s*(\{\s*["}]|\[\s*([{[]|\]\s*$|[-\d."n][^\n]*\][ \t]*(\n|$)))/.test(sample.slice(0, 2 ** 16));
}

function invalid(name: string, line: number, fault: string): InputError {
  const message = `Line ${line} of ${name} ${fault}. The file must be an array of records, or have one record on each line.`;
  return new InputError('invalid-json', message);
}

function parseRecord(source: string, name: string, line: number): JsonRecord {
  try {
    return { line, value: JSON.parse(source) };
  } catch (error) {
    try {
      // Python writes these three without quotes.
      return {
        line,
        value: JSON.parse(
          source.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|(NaN|-?Infinity)/g, (all, bare) => (bare ? `"${bare}"` : all)),
        ),
      };
    } catch {
      throw invalid(name, line, `begins a record that is not valid JSON (${messageOf(error)})`);
    }
  }
}

async function* readRecords({ name, sample, pieces }: TextSource): AsyncIterable<JsonRecord[]> {
  const outer = /^\s*\[\s*[{[\]]/.test(sample) ? 1 : 0;
  let [text, scanned, depth, line] = ['', 0, 0, 1];
  /** Where the open record begins, or else where the last one ended. */
  let [mark, markLine] = [0, 1];
  const checkGap = (end: number): void => {
    const stray = /[^\s,].{0,20}/.exec(text.slice(mark, end));
    const strayLine = (): number => markLine + text.slice(mark, mark + (stray?.index ?? 0)).split('\n').length - 1;
    if (stray) throw invalid(name, strayLine(), `has ${show(stray[0])} outside any record`);
  };
  for await (const piece of pieces()) {
    [text, scanned, mark] = [text.slice(mark) + piece, scanned - mark, 0];
    const records: JsonRecord[] = [];
    const tokens = new RegExp(TOKENS);
    tokens.lastIndex = scanned;
    scanned = text.length;
    for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
      const [[token], closed] = match;
      if (token === '\n') line++;
      else if (token === '"') {
        // A string that the piece has cut is scanned again with the next.
        if (!closed && tokens.lastIndex >= text.length - 1) scanned = match.index;
      } else {
        const opens = token === '[' || token === '{';
        depth += opens ? 1 : -1;
        if (depth > MAX_JSON_DEPTH)
          throw overLimit(name, `is nested over ${MAX_JSON_DEPTH} deep on line ${line}`, 'Flatten its records');
        if (depth < 0) throw invalid(name, line, `has a ${token} too many`);
        if (depth > outer + Number(opens)) continue;
        if (!opens && depth === outer) records.push(parseRecord(text.slice(mark, match.index + 1), name, markLine));
        else checkGap(match.index);
        [mark, markLine] = [match.index + Number(!opens || depth === outer), line];
      }
    }
    if (text.length - mark > MAX_RECORD_CHARACTERS) {
      throw overLimit(
        name,
        `has a record of over ${MAX_RECORD_CHARACTERS} characters on line ${markLine}`,
        'Save it as an array of records, one for each row',
      );
    }
    yield records;
  }
  if (depth > 0) throw invalid(name, line, 'ends before the JSON does, so the file is cut short');
  checkGap(text.length);
}

export async function openJson(text: TextSource, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  const keys = new Set<string>();
  let first: JsonRecord | undefined;
  let seen = 0;
  for await (const records of readRecords(text)) {
    first ??= records[0];
    for (const { value } of records) for (const key of Object.keys(value)) keys.add(key);
    seen += records.length;
    if (seen >= KEY_RECORDS) break;
  }
  if (!first) throw new InputError('no-rows', `${name} has no records.`);
  if (seen === 1 && Object.values(first.value).some((value) => typeof value === 'object' && value !== null)) {
    throw invalid(name, first.line, 'begins a single object with more inside it');
  }
  const width = Array.isArray(first.value) ? first.value.length : null;
  const header = [...keys];
  const check = ({ line, value }: JsonRecord): void => {
    if ((Array.isArray(value) ? value.length : null) !== width) {
      throw invalid(
        name,
        line,
        `begins a row unlike the first, which is ${width === null ? 'an object' : `an array of ${count(width, 'value')}`}`,
      );
    }
    const late = Object.keys(value).find((key) => !keys.has(key));
    if (late === undefined || warnings.some(({ code }) => code === 'late-keys')) return;
    warnings.push({
      code: 'late-keys',
      message: `Keys that the first ${KEY_RECORDS} records lack are left out, such as ${show(late)} on line ${line}.`,
    });
  };
  async function* batches(): AsyncIterable<Batch> {
    for await (const records of readRecords(text)) {
      records.forEach(check);
      yield {
        rows: records.length,
        cell: (row, col) => (Object.hasOwn(records[row].value, header[col]) ? records[row].value[header[col]] : null),
        place: (row) => `Line ${records[row].line}`,
      };
    }
  }
  return { ...heading(name, width ?? header), numberFormat: PLAIN_NUMBER_FORMAT, warnings, batches };
}
