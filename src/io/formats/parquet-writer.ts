import { type BasicType, ByteWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import { cellText } from '../cell.js';
import type { ColumnType } from '../table.js';
import type { Output } from './output-table.js';

const GROUP_CELLS = 2 ** 20;

const TYPES: Record<ColumnType, [BasicType, (cell: unknown) => unknown]> = {
  number: ['DOUBLE', Number],
  integer: ['INT64', (cell) => BigInt(cell as number)],
  date: ['TIMESTAMP', (cell) => cell],
  boolean: ['BOOLEAN', Boolean],
  text: ['STRING', cellText],
};

/** Encodes a table as Parquet, a row group at a time. */
export async function* parquetPieces({ header, types, batches }: Output): AsyncIterable<Uint8Array> {
  const columnData = header.map((name, col) => ({ name, type: TYPES[types[col]][0], data: [] as unknown[] }));
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({ writer: bytes, schema: schemaFromColumnData({ columnData }) });
  const drain = (): Uint8Array => {
    const piece = new Uint8Array(bytes.buffer, 0, bytes.index).slice();
    bytes.index = 0;
    return piece;
  };
  const writeGroup = async (): Promise<void> => {
    await writer.write({ columnData, rowGroupSize: GROUP_CELLS });
    for (const column of columnData) column.data = [];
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
          columnData[col].data.push(
            isEmpty ? null : convert(digits ? Number((value as number).toPrecision(digits)) : value),
          );
        }
      }
    }
    if (columnData[0].data.length * header.length < GROUP_CELLS) continue;
    await writeGroup();
    yield drain();
  }
  await writeGroup();
  await writer.finish();
  yield drain();
}
