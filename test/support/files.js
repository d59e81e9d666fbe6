import { readTable } from '../../src/io/index.js';
import { rowsOf } from './data.js';

/** A whole file as arrays. */
export async function readAll(path, options) {
  const data = await readTable(path, options);
  const rows = [];
  for await (const chunk of data.chunks()) rows.push(...rowsOf(chunk));
  data.close();
  return {
    rows,
    features: data.features,
    truth: data.truth,
    notices: data.warnings.map(({ message }) => message).join('\n'),
  };
}

const NPY_WRITERS = {
  f4: 'setFloat32',
  f8: 'setFloat64',
  f2: 'setUint16',
  i1: 'setInt8',
  u1: 'setUint8',
  i2: 'setInt16',
  u2: 'setUint16',
  i4: 'setInt32',
  u4: 'setUint32',
  i8: 'setBigInt64',
  u8: 'setBigUint64',
};

/** After NumPy's description of its format, version 1.0. */
export function npy(rows, descr, fortran = false, shape = `${rows.length}, ${rows[0].length}`) {
  const header = `${`{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }`.padEnd(117)}\n`;
  const values = fortran ? rows[0].flatMap((_, col) => rows.map((row) => row[col])) : rows.flat();
  const writer = NPY_WRITERS[descr.slice(1)] ?? 'setUint8';
  const view = new DataView(new ArrayBuffer(values.length * Number(descr.slice(2))));
  for (const [at, value] of values.entries())
    view[writer](at * Number(descr.slice(2)), writer.includes('Big') ? BigInt(value) : value, descr[0] !== '>');
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'), new Uint8Array(view.buffer)]);
}
