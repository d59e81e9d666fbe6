/** The writer of each format of a table. */

import type { Pieces } from '../../platform/platform.js';
import type { NumberColumns, Output, StoredOutput, TextColumns } from '../formats/common/output-table.js';
import { csvPieces } from '../formats/csv/writer.js';
import { jsonPieces } from '../formats/json/writer.js';
import { npyPieces } from '../formats/numpy/writer.js';
import type { OutputFormat } from './output-format.js';
import { formatOf, TABLE_FORMATS } from './output-format.js';

/** A table to be written, in each form that a writer may take. Only one is asked for. */
interface OutputTable {
  rows: number;
  threads: number;
  /** Whether it has columns of the input beside the results. */
  isMixed: boolean;
  asCells(): Output;
  asStored(): StoredOutput | Promise<StoredOutput>;
  asNumbers(): Output<NumberColumns>;
  asText(): Output<NumberColumns | TextColumns>;
}

export function delimiterOf(format: OutputFormat): string {
  return format === 'tsv' ? '\t' : ',';
}

/** A table in the format that a path ends in. */
export async function tablePieces(path: string, table: OutputTable): Promise<Pieces> {
  const format = formatOf(path, TABLE_FORMATS);
  if (format === 'npy') return npyPieces(table.asNumbers(), table.rows, table.isMixed);
  if (format === 'json' || format === 'jsonl') return jsonPieces(table.asCells(), format === 'jsonl');
  if (format !== 'parquet') return csvPieces(table.asText(), delimiterOf(format), table.threads);
  const { parquetPieces } = await import('../formats/parquet/writer.js');
  return parquetPieces(await table.asStored());
}
