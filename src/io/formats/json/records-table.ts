/** Records as the rows of a table. */
import { InputError, type Warning } from '../../../errors.js';
import { count, show } from '../../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Batch, heading, type Table } from '../../table.js';
import { invalid, type JsonRecord } from './records.js';

/** How many of the first records give their keys as the columns. */
const KEY_RECORDS = 10000;

/** The table of some records. `asDocument` may find a whole table within the only one. */
export async function recordsTable(
  name: string,
  read: () => AsyncIterable<JsonRecord[]>,
  warnings: Warning[],
  asDocument?: (only: JsonRecord) => Table | null,
): Promise<Table> {
  const keys = new Set<string>();
  let first: JsonRecord | undefined;
  let seen = 0;
  for await (const records of read()) {
    first ??= records[0];
    for (const { value } of records) for (const key of Object.keys(value)) keys.add(key);
    seen += records.length;
    if (seen >= KEY_RECORDS) break;
  }
  if (!first) throw new InputError('no-rows', `${name} has no records.`);
  const document = seen === 1 && asDocument?.(first);
  if (document) return document;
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
    for await (const records of read()) {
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
