/** The header of a .npy file ends on a multiple of so many bytes. */
const ALIGNMENT = 64;

/** The bytes of a .npy file before its little-endian values. With `byColumn` the first index runs fastest. */
export function npyStart(type: string, shape: readonly number[], byColumn: boolean): Uint8Array {
  const text = `{'descr': '<${type}', 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': (${shape.join(', ')}), }`;
  const length = Math.ceil((text.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  const start = `\x93NUMPY\x01\x00${String.fromCharCode(length & 255, length >> 8)}${text.padEnd(length - 1)}\n`;
  return Uint8Array.from(start, (letter) => letter.charCodeAt(0));
}
