/** After NumPy's description of its format, version 1.0. `shape` is what stands in its brackets. */
export function npyHeader(shape: string, descr: string = '<f4', fortran: boolean = false): Buffer {
  const text = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }`;
  return Buffer.from(`\x93NUMPY\x01\x00\x76\x00${text.padEnd(117)}\n`, 'latin1');
}
