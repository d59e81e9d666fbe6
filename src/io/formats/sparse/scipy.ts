/** What SciPy's `save_npz` writes: the arrays of a matrix by rows, by columns or by cells. */

import type { SparseMatrix } from '../../../data/matrix.js';
import { checkSparse, fromTriples } from '../../../data/sparse.js';
import { damaged, InputError, messageOf } from '../../../errors.js';
import { shellWord } from '../../../shell-word.js';
import { latin1, storedBytes } from '../../bytes.js';
import type { Table } from '../../table.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { npyHeader, openNpy } from '../numpy/npy.js';
import { checkShape, sparseTable } from './sparse-table.js';

const KIND = "SciPy's .npz";

async function numbersOf(name: string, entry: ArchiveEntry, budget: number): Promise<Float64Array> {
  const bytes = await storedBytes(name, budget, (store) => entry.unpack((piece) => store.append(piece)));
  try {
    const { shape } = await npyHeader(bytes);
    const values = new Float64Array(shape.reduce((product, side) => product * side));
    const table = await openNpy(bytes);
    let filled = 0;
    for await (const { numbers = [] } of table.batches()) {
      values.set(numbers, filled);
      filled += numbers.length;
    }
    return values;
  } finally {
    bytes.close();
  }
}

/** The three letters that end the array `format`, which may be bytes or wide characters. */
async function formatOf(entry: ArchiveEntry): Promise<string> {
  let end = '';
  await entry.unpack((piece) => {
    end = (end + latin1(piece.subarray(-64))).slice(-64);
  });
  return end.replaceAll('\0', '').slice(-3);
}

/** The matrix by rows, of one whose `rows` are its columns. */
function transposed({ indptr, indices, data, rows, cols }: SparseMatrix): SparseMatrix {
  const length = Number(indptr[rows]);
  const owners = new Uint32Array(length);
  for (let row = 0; row < rows; row++) owners.fill(row, Number(indptr[row]), Number(indptr[row + 1]));
  return fromTriples(
    { rows: indices as Float64Array, cols: owners, values: (data as Float64Array).subarray(0, length) },
    cols,
    rows,
  );
}

export async function openScipySparse(name: string, entries: readonly ArchiveEntry[], budget: number): Promise<Table> {
  const entryOf = (array: string): ArchiveEntry => {
    const entry = entries.find(({ path }) => path === `${array}.npy`);
    if (!entry) throw damaged(name, KIND, `it lacks the array ${array}`);
    return entry;
  };
  const read = (array: string): Promise<Float64Array> => numbersOf(name, entryOf(array), budget);
  const format = await formatOf(entryOf('format'));
  const [rows, cols, ...more] = await read('shape');
  if (!['csr', 'csc', 'coo'].includes(format) || cols === undefined || more.length > 0) {
    const command = `python -c "import sys, scipy.sparse as s; s.save_npz('rows.npz', s.csr_matrix(s.load_npz(sys.argv[1])))" ${shellWord(name)}`;
    throw new InputError(
      'unsupported-file',
      `${name} is a sparse array of SciPy, but no matrix in CSR, CSC or COO. To convert it: ${command}`,
    );
  }
  checkShape(name, rows, cols);
  const data = await read('data');
  function checked(matrix: SparseMatrix, note: string = ''): SparseMatrix {
    try {
      checkSparse(matrix);
      return matrix;
    } catch (error) {
      throw damaged(name, KIND, `${messageOf(error).replace(/\.$/, '')}${note}`);
    }
  }
  if (format === 'coo') {
    const cells = { rows: await read('row'), cols: await read('col'), values: data };
    const isWhole = cells.rows.length === data.length && cells.cols.length === data.length;
    if (!isWhole || !cells.rows.every((row) => Number.isInteger(row) && row >= 0 && row < rows))
      throw damaged(name, KIND, 'its cells do not suit its shape');
    return sparseTable(name, checked(fromTriples(cells, rows, cols)), []);
  }
  const arrays = { indptr: await read('indptr'), indices: await read('indices'), data };
  const matrix =
    format === 'csr'
      ? checked({ ...arrays, rows, cols })
      : transposed(checked({ ...arrays, rows: cols, cols: rows }, ', in its transpose'));
  return sparseTable(name, matrix, []);
}
