import { InputError, type Warning } from '../../errors.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import type { TextSource } from '../text.js';
import { openCsv } from './csv.js';
import { looksLikeJson, openJson } from './json.js';

/** Opens JSON or delimited text, by its name or else by its looks. It needs nothing of Node, so a page can use it. */
export async function textTable(text: TextSource, options: FileOptions, warnings: Warning[]): Promise<Table> {
  const { name } = text;
  const start = text.sample.slice(0, 4096);
  if (start.replace(/[^\p{Cc}]|[\t\n]/gu, '').length > start.length / 16) {
    throw new InputError(
      'unsupported-file',
      `${name} is not text. Save the table as CSV, JSON, Parquet, Arrow or .npy.`,
    );
  }
  const isJson =
    /\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) || (!/\.[ct]sv(\.gz)?$/i.test(name) && looksLikeJson(text));
  return isJson ? openJson(text, warnings) : openCsv(text, options, warnings);
}
