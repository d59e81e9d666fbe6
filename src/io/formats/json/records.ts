/** Cuts JSON into its records, and parses each by itself. */
import { InputError, messageOf } from '../../../errors.js';
import { show } from '../../../text.js';
import { Spelled } from '../../cell.js';
import { MAX_JSON_DEPTH, overLimit } from '../../limits.js';
import type { TextSource } from '../../text.js';

export interface JsonRecord {
  line: number;
  source: string;
  value: Record<string | number, unknown>;
}

const TOKENS = /"(?:[^"\\\n]+|\\.)*("?)|[[\]{}\n]/g;

export function invalid(name: string, line: number, fault: string): InputError {
  const message = `Line ${line} of ${name} ${fault}. The file must be an array of records, or have one record on each line.`;
  return new InputError('invalid-json', message);
}

/** A number that may have more digits than f64 holds. */
const LONG_NUMBER = /[:,[]\s*-?(?:\d{16}|[0.]*[1-9][\d.]{18})/;
const STRING_OR_LONG = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.e+-])-?(?:\d{16}|[0.]*[1-9][\d.]{18})[\d.]*(?![\d.e])/gi;
/** What stands before the digits of such a number while it passes for a string. */
const DIGITS_MARK = '\0digits ';

/** Parses JSON, and keeps every digit: a long whole number becomes a bigint, and a long decimal keeps its text. */
function parseExactly(source: string): JsonRecord['value'] {
  if (!LONG_NUMBER.test(source)) return JSON.parse(source);
  const marked = source.replace(STRING_OR_LONG, (token) =>
    token[0] === '"' ? token : JSON.stringify(DIGITS_MARK + token),
  );
  return JSON.parse(marked, (_, value) => {
    if (typeof value !== 'string' || !value.startsWith(DIGITS_MARK)) return value;
    const digits = value.slice(DIGITS_MARK.length);
    return digits.includes('.') ? new Spelled(Number(digits), digits) : BigInt(digits);
  });
}

export function parseRecord(source: string, name: string, line: number): JsonRecord {
  try {
    return { line, source, value: parseExactly(source) };
  } catch (error) {
    try {
      // Python writes these three without quotes.
      return {
        line,
        source,
        value: parseExactly(
          source.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|(NaN|-?Infinity)/g, (all, bare) => (bare ? `"${bare}"` : all)),
        ),
      };
    } catch {
      throw invalid(name, line, `begins a record that is not valid JSON (${messageOf(error)})`);
    }
  }
}

/**
 * The records of an array, or of JSON Lines. None may have more than `limit` characters. An array that lies within a
 * larger document gives the text after it to `takeRest`.
 */
export async function* readRecords(
  { name, sample, pieces }: TextSource,
  limit: number,
  takeRest?: (text: string) => void,
): AsyncIterable<JsonRecord[]> {
  const outer = /^\s*\[\s*[{[\]]/.test(sample) ? 1 : 0;
  let text = '';
  let depth = 0;
  let line = 1;
  /** The text from the mark up to the current piece, and the end of a string that the last piece cut. */
  let held = '';
  let cut = '';
  /** Where the open record begins, or else where the last one ended. */
  let mark = 0;
  let markLine = 1;
  const checkGap = (end: number): void => {
    const between = held + text.slice(mark, end);
    const stray = /[^\s,].{0,20}/.exec(between);
    const strayLine = (): number => markLine + between.slice(0, stray?.index).split('\n').length - 1;
    if (stray) throw invalid(name, strayLine(), `has ${show(stray[0])} outside any record`);
  };
  let rest: string | undefined;
  for await (const piece of pieces()) {
    if (rest !== undefined) {
      rest = (rest + piece).slice(0, limit);
      continue;
    }
    // A string that was cut is opened again, so that no text is scanned twice.
    text = cut + piece;
    mark = Math.min(1, cut.length);
    cut = '';
    const records: JsonRecord[] = [];
    const tokens = new RegExp(TOKENS);

    for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
      const [[token], closed] = match;
      if (token === '\n') line++;
      else if (token === '"') {
        if (!closed && tokens.lastIndex >= text.length - 1 && text[tokens.lastIndex] !== '\n')
          cut = `"${text.slice(tokens.lastIndex)}`;
      } else {
        const opens = token === '[' || token === '{';
        depth += opens ? 1 : -1;
        if (depth > MAX_JSON_DEPTH)
          throw overLimit(name, `is nested over ${MAX_JSON_DEPTH} deep on line ${line}`, 'Flatten its records');
        if (depth < 0) throw invalid(name, line, `has a ${token} too many`);
        if (depth > outer + Number(opens)) continue;
        if (!opens && depth === outer)
          records.push(parseRecord(held + text.slice(mark, match.index + 1), name, markLine));
        else checkGap(match.index);
        held = '';
        mark = match.index + Number(!opens || depth === outer);
        markLine = line;
        if (takeRest && depth === 0) {
          rest = text.slice(mark);
          mark = text.length;
          break;
        }
      }
    }
    held += text.slice(mark, text.length - Math.max(0, cut.length - 1));
    mark = text.length;
    if (held.length > limit) {
      throw overLimit(
        name,
        `has a record of over ${limit} characters on line ${markLine}`,
        'Save it as an array of records, one for each row',
      );
    }
    yield records;
  }
  if (depth > 0) throw invalid(name, line, 'ends before the JSON does, so the file is cut short');
  checkGap(text.length);
  if (rest !== undefined) takeRest?.(rest);
}
