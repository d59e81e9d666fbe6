import { fileURLToPath } from 'node:url';
import { npyHeader } from '../../bench/npy.js';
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

export function npy(rows, descr, fortran = false, shape = `${rows.length}, ${rows[0].length}`) {
  const values = fortran ? rows[0].flatMap((_, col) => rows.map((row) => row[col])) : rows.flat();
  const writer = NPY_WRITERS[descr.slice(1)] ?? 'setUint8';
  const view = new DataView(new ArrayBuffer(values.length * Number(descr.slice(2))));
  for (const [at, value] of values.entries())
    view[writer](at * Number(descr.slice(2)), writer.includes('Big') ? BigInt(value) : value, descr[0] !== '>');
  return Buffer.concat([npyHeader(shape, descr, fortran), new Uint8Array(view.buffer)]);
}

const fixture = (folder) => (name) => fileURLToPath(new URL(`../fixtures/${folder}/${name}`, import.meta.url));

/** The path of a small table that stands for a kind of real data. */
export const caseFile = fixture('cases');

/** The path of a file that another program saved. */
export const savedBy = fixture('saved-by');
