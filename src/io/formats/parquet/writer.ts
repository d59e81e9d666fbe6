import { type BasicType, ByteWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import { isList } from '../../../data/columns/vectors.js';
import { cellText } from '../../cell.js';
import type { ColumnType } from '../../table.js';
import type { Output } from '../common/output-table.js';

type Schema = ReturnType<typeof schemaFromColumnData>;

interface Column {
  name: string;
  data: unknown[];
}

const GROUP_CELLS = 2 ** 20;

const TYPES: Record<ColumnType, [BasicType, (cell: unknown) => unknown]> = {
  number: ['DOUBLE', Number],
  integer: ['INT64', (cell) => BigInt(cell as number)],
  date: ['TIMESTAMP', (cell) => cell],
  boolean: ['BOOLEAN', Boolean],
  text: ['STRING', cellText],
  vector: ['DOUBLE', (cell) => cell],
};

/** The schema for the first rows. A column of vectors is a list, of f32 if its first vector is. */
function schemaOf(columns: readonly Column[], types: readonly ColumnType[]): Schema {
  const columnData = columns.map(({ name }, col) => ({ name, type: TYPES[types[col]][0], data: [] }));
  const [root, ...fields] = schemaFromColumnData({ columnData });
  const listOf = ({ name, data }: Column): Schema => [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    {
      name: 'element',
      repetition_type: 'OPTIONAL',
      type: data.find(Boolean) instanceof Float32Array ? 'FLOAT' : 'DOUBLE',
    },
  ];
  return [root, ...fields.flatMap((field, col) => (types[col] === 'vector' ? listOf(columns[col]) : field))];
}

function toElements(vector: unknown): unknown {
  return isList(vector)
    ? Array.from(vector, (value) => (Number.isNaN(Number(value ?? Number.NaN)) ? null : Number(value)))
    : null;
}

/** Encodes a table as Parquet, a row group at a time. */
export async function* parquetPieces({ header, types, batches }: Output): AsyncIterable<Uint8Array> {
  const columns = header.map((name): Column => ({ name, data: [] }));
  const bytes = new ByteWriter();
  let writer: ParquetWriter | undefined;
  let cells = 0;
  const drain = (): Uint8Array => {
    const piece = new Uint8Array(bytes.buffer, 0, bytes.index).slice();
    bytes.index = 0;
    return piece;
  };
  const writeGroup = async (): Promise<ParquetWriter> => {
    writer ??= new ParquetWriter({ writer: bytes, schema: schemaOf(columns, types) });
    const columnData = columns.map(({ name, data }, col) =>
      types[col] === 'vector' ? { name, data: data.map(toElements), encoding: 'PLAIN' as const } : { name, data },
    );
    await writer.write({ columnData, rowGroupSize: GROUP_CELLS });
    for (const column of columns) column.data = [];
    cells = 0;
    return writer;
  };
  for await (const { rows, groups } of batches()) {
    let col = 0;
    for (const group of groups) {
      const values = 'cells' in group ? group.cells : group.values;
      const digits = 'cells' in group ? undefined : group.digits;
      for (let own = 0; own < group.cols; own++, col++) {
        const [, convert] = TYPES[types[col]];
        for (let row = 0; row < rows; row++) {
          const value = values[row * group.cols + own];
          const isEmpty = value === null || value === undefined || Number.isNaN(value);
          columns[col].data.push(
            isEmpty ? null : convert(digits ? Number((value as number).toPrecision(digits)) : value),
          );
          cells += types[col] === 'vector' && isList(value) ? value.length : 1;
        }
      }
    }
    if (cells < GROUP_CELLS) continue;
    await writeGroup();
    yield drain();
  }
  await (await writeGroup()).finish();
  yield drain();
}
