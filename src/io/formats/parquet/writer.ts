import type { KeyValue, SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { isList } from '../../../data/columns/vectors.js';
import { InputError, messageOf } from '../../../errors.js';
import { latin1 } from '../../bytes.js';
import { convert } from '../../stored-type.js';
import { carriedNotes } from '../columnar/metadata.js';
import type { StoredOutput } from '../common/output-table.js';
import { bareElement } from './schema.js';
import { bareConversion, elementsOf, hasStatistics } from './writer-schema.js';

/** The writer has its own copy of the reader's types. */
type WrittenSchema = ParquetWriter['schema'];

const GROUP_CELLS = 2 ** 20;

/** The notes that the input's programs had made, and an Arrow schema if a column came with one. */
async function notesOf({ fields, metadata }: StoredOutput): Promise<KeyValue[]> {
  const notes = carriedNotes(metadata, fields);
  if (fields.some(({ annotations }) => annotations.arrow)) {
    const { schemaMessage } = await import('../arrow/schema.js');
    notes['ARROW:schema'] = btoa(latin1(schemaMessage(fields, notes)));
  }
  return Object.entries(notes).map(([key, value]) => ({ key, value }));
}

/** The library needs the meanings of lists and maps. It gets those of the values only for the file's footer. */
function forValues(element: SchemaElement): SchemaElement {
  return ['LIST', 'MAP'].includes(element.converted_type ?? '') ? element : bareElement(element);
}

/** Encodes a table as Parquet, a row group at a time. */
export async function* parquetPieces(output: StoredOutput): AsyncIterable<Uint8Array> {
  const { fields, batches } = output;
  const schema = [{ name: 'root', num_children: fields.length }, ...fields.flatMap(elementsOf)];
  const conversions = fields.map(({ type }) => bareConversion(type));
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: schema.map(forValues) as WrittenSchema,
    kvMetadata: await notesOf(output),
  });
  const columns = fields.map((): unknown[] => []);
  let cells = 0;
  const drain = (): Uint8Array => {
    const piece = new Uint8Array(bytes.buffer, 0, bytes.index).slice();
    bytes.index = 0;
    return piece;
  };
  async function writeGroup(): Promise<void> {
    const columnData = fields.map(({ name, type }, col) => ({
      name,
      data: columns[col].splice(0),
      statistics: hasStatistics(type),
      // A dictionary does not repay its search among the elements of vectors.
      ...(type.kind === 'list' && type.element.type.kind === 'float' && { encoding: 'PLAIN' as const }),
    }));
    cells = 0;
    try {
      await writer.write({ columnData, rowGroupSize: GROUP_CELLS });
    } catch (error) {
      throw new InputError(
        'unwritable-file',
        `Parquet cannot hold a value of the input as it is (${messageOf(error)}). Keep fewer columns, or write CSV or JSON.`,
      );
    }
  }
  for await (const { rows, groups } of batches()) {
    let col = 0;
    for (const group of groups) {
      for (let own = 0; own < group.cols; own++, col++) {
        for (let row = 0, at = own; row < rows; row++, at += group.cols) {
          let value: unknown;
          if ('cells' in group) value = group.cells[at];
          else if (!Number.isNaN(group.values[at]))
            value = group.digits ? Number(group.values[at].toPrecision(group.digits)) : group.values[at];
          columns[col].push(convert(conversions[col], value));
          cells += isList(value) ? value.length : 1;
        }
      }
    }
    if (cells < GROUP_CELLS) continue;
    await writeGroup();
    yield drain();
  }
  await writeGroup();
  writer.schema = schema as WrittenSchema;
  await writer.finish();
  yield drain();
}
