/** The rows of a call: a dense or a sparse matrix, the columns of a data frame, rows of cells, or a file. */

import * as v from 'valibot';
import type { ArrowColumn, ArrowTable, Data, Matrix, RowSource, SparseMatrix } from '../../data/matrix.js';
import { readAhead } from '../../data/sources/store.js';
import { InputError } from '../../errors.js';
import { COUNT, type SentArray, type Values, valuesOf } from './arrays.js';
import { arrayAt, parsed, type Request } from './messages.js';

const CATEGORY = v.nullable(v.union([v.string(), v.number(), v.boolean()]));
const COLUMN = v.object({
  name: v.string(),
  kind: v.picklist(['numbers', 'vectors', 'categories', 'dates', 'durations']),
  values: v.unknown(),
  categories: v.optional(v.array(CATEGORY), []),
});
const DATA = v.variant('kind', [
  v.object({ kind: v.literal('matrix'), values: v.unknown(), features: v.optional(v.array(v.string())) }),
  v.object({
    kind: v.literal('sparse'),
    indptr: v.unknown(),
    indices: v.unknown(),
    values: v.unknown(),
    features: v.optional(v.array(v.string())),
    cols: COUNT,
  }),
  v.object({ kind: v.literal('frame'), columns: v.pipe(v.array(COLUMN), v.minLength(1)) }),
  v.object({ kind: v.literal('rows'), rows: v.array(v.array(CATEGORY)) }),
  v.object({
    kind: v.literal('file'),
    path: v.pipe(v.string(), v.notValue('-')),
    options: v.optional(v.looseObject({}), {}),
  }),
]);

export type SentData = v.InferOutput<typeof DATA>;
type Column = v.InferOutput<typeof COLUMN>;

/** Arrow's IDs for the type of each kind of column. */
const TYPE_IDS: Record<Column['kind'], number> = { numbers: 3, categories: 5, dates: 10, vectors: 16, durations: 18 };
const CHUNK_VALUES = 2 ** 19;

export function sentData({ header }: Request): SentData {
  return parsed(DATA, header.data, 'data');
}

function matrixOf(array: SentArray, features: string[] | undefined): Matrix | RowSource {
  const [rows, cols] = array.shape;
  if (cols === undefined || array.type[0] !== 'f')
    throw new InputError('invalid-message', 'A matrix has two sides, and the type f4 or f8.');
  const whole = array.values && { data: array.values as Matrix['data'], rows, cols };
  if (whole) return features ? { features, rows, fast: true, chunks: () => [whole] } : whole;
  const step = Math.ceil(CHUNK_VALUES / cols);
  function chunks(): AsyncIterable<Matrix> {
    const buffers = [0, 1].map(() => new (array.type === 'f4' ? Float32Array : Float64Array)(step * cols));
    return readAhead(Math.ceil(rows / step), async (index, slot) => {
      const count = Math.min(step, rows - index * step);
      const data = buffers[slot].subarray(0, count * cols);
      await array.read(index * step * cols, data);
      return { data, rows: count, cols };
    });
  }
  return { features, rows, fast: true, chunks };
}

async function cellsOf({ kind, categories }: Column, array: SentArray): Promise<ArrowColumn> {
  const values = await valuesOf(array);
  const [, length = 1] = array.shape;
  if (kind === 'categories') return { get: (row) => categories[values[row]] ?? null };
  if (kind === 'vectors') return { get: (row) => values.subarray(row * length, (row + 1) * length) };
  return { get: (row) => values[row], nullCount: 0, data: [values], toArray: () => values };
}

/** A frame takes the form of an Arrow table, so the same rules choose its features. */
async function frameOf(request: Request, columns: readonly Column[]): Promise<ArrowTable> {
  const arrays = columns.map(({ values }, at) => arrayAt(request, values, `data.columns.${at}.values`));
  const [numRows] = arrays[0].shape;
  if (arrays.some(({ shape }) => shape[0] !== numRows))
    throw new InputError('ragged-rows', 'The columns of the frame differ in their lengths.');
  const children = new Map<string, ArrowColumn>();
  for (const [at, column] of columns.entries()) {
    if (children.has(column.name))
      throw new InputError('invalid-data', `Two columns are called "${column.name}". Rename one.`, {
        column: column.name,
      });
    children.set(column.name, await cellsOf(column, arrays[at]));
  }
  return {
    numRows,
    schema: { fields: columns.map(({ name, kind }) => ({ name, type: { typeId: TYPE_IDS[kind] } })) },
    getChild: (name) => children.get(name),
  };
}

async function sparseOf(request: Request, sent: Extract<SentData, { kind: 'sparse' }>): Promise<SparseMatrix> {
  const read = (name: 'indptr' | 'indices' | 'values'): Promise<Values> =>
    valuesOf(arrayAt(request, sent[name], `data.${name}`));
  const indptr = await read('indptr');
  return {
    indptr,
    indices: await read('indices'),
    data: await read('values'),
    rows: indptr.length - 1,
    cols: sent.cols,
    features: sent.features,
  };
}

/** The rows that came with a request. */
export async function rowsIn(request: Request, data: Exclude<SentData, { kind: 'file' }>): Promise<Data> {
  if (data.kind === 'rows') return data.rows;
  if (data.kind === 'sparse') return sparseOf(request, data);
  if (data.kind === 'frame') return frameOf(request, data.columns);
  return matrixOf(arrayAt(request, data.values, 'data.values'), data.features);
}
