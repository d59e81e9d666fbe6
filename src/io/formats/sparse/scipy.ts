/** What SciPy's `save_npz` writes: the arrays of a matrix by rows, by columns or by cells. */

import type { SparseMatrix } from '../../../data/matrix.js';
import { toCsr } from '../../../data/sparse/check.js';
import { type Csr, fromTriples } from '../../../data/sparse/csr.js';
import { damaged, InputError, messageOf } from '../../../errors.js';
import { shellWord } from '../../../shell-word.js';
import { latin1, storedBytes } from '../../bytes.js';
import { MAX_SPARSE_ROWS } from '../../limits.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { npyHeader, openNpy } from '../numpy/npy.js';
import { checkShape, oriented, sparseTable } from './sparse-table.js';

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

export async function openScipySparse(
  name: string,
  entries: readonly ArchiveEntry[],
  options: FileOptions,
  budget: number,
): Promise<Table> {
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
  checkShape(name, [rows, cols], options);
  const data = await read('data');
  function checked(matrix: SparseMatrix, note: string = ''): Csr {
    try {
      return toCsr(matrix, MAX_SPARSE_ROWS);
    } catch (error) {
      throw damaged(name, KIND, `${messageOf(error).replace(/\.$/, '')}${note}`);
    }
  }
  if (format === 'coo') {
    const cells = { rows: await read('row'), cols: await read('col'), values: data };
    const areBelow = (places: Float64Array, side: number): boolean =>
      places.length === data.length && places.every((place) => Number.isInteger(place) && place >= 0 && place < side);
    if (!areBelow(cells.rows, rows) || !areBelow(cells.cols, cols))
      throw damaged(name, KIND, 'its cells do not suit its shape');
    return sparseTable(name, oriented(fromTriples(cells, rows, cols), options), []);
  }
  const arrays = { indptr: await read('indptr'), indices: await read('indices'), data };
  const matrix =
    format === 'csr'
      ? oriented(checked({ ...arrays, rows, cols }), options)
      : oriented(checked({ ...arrays, rows: cols, cols: rows }, ', in its transpose'), {
          transpose: !options.transpose,
        });
  return sparseTable(name, matrix, []);
}
