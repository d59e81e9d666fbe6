import { InputError, type Warning } from '../../errors.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import type { TextSource } from '../text.js';
import { looksLikeArff, openArff } from './arff/arff.js';
import { withoutComments } from './csv/comments.js';
import { openCsv } from './csv/csv.js';
import { looksLikeJson, openJson } from './json/json.js';
import { openWordVectors } from './word-vectors/word-vectors.js';

const PIECE = 2 ** 20;

/** Text that is in memory. Its lines must end in a line feed alone. */
export function memoryText(name: string, text: string): TextSource {
  async function* pieces(): AsyncIterable<string> {
    for (let at = 0; at < text.length; at += PIECE) yield text.slice(at, at + PIECE);
  }
  return { name, sample: text.slice(0, PIECE), whole: text.length <= PIECE, pieces };
}

/** Opens a table in any text format, by its name or else by its looks. It needs nothing of Node, so a page can use it. */
export async function textTable(text: TextSource, options: FileOptions, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  const start = text.sample.slice(0, 4096);
  if (start.replace(/[^\p{Cc}]|[\t\n]/gu, '').length > start.length / 16) {
    throw new InputError(
      'unsupported-file',
      `${name} is not text. Save the table as CSV, JSON, Parquet, Arrow, .xlsx or .npy.`,
    );
  }
  const isJson =
    /\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) || (!/\.[ct]sv(\.gz)?$/i.test(name) && looksLikeJson(text));
  if (isJson) return openJson(text, warnings);
  if (looksLikeArff(text)) return openArff(text, warnings);
  const isLaidOut = options.delimiter !== undefined || options.header || options.skipRows;
  return (!isLaidOut && openWordVectors(text, warnings)) || openCsv(withoutComments(text), options, warnings);
}
