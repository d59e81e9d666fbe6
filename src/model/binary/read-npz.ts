/** Reads a model from the file that npz.ts writes. */

import { BINARY_VERSION, CENTERS, FIELDS, VALUE_BYTES } from './npz.js';
import { unzipEntry } from './unzip.js';

function centersFrom(bytes: Uint8Array): number[][] {
  const start = 10 + bytes[8] + 256 * bytes[9];
  const header = new TextDecoder().decode(bytes.subarray(10, start));
  const [, rows, cols] = /'<f8'.*False.*\((\d+), (\d+)\)/.exec(header)?.map(Number) ?? [];
  if (bytes.length !== start + VALUE_BYTES * rows * cols) throw new Error(`${CENTERS} is no table of float64`);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (__, j) => view.getFloat64(VALUE_BYTES * (i * cols + j), true)),
  );
}

/** The fields of a file, unchecked, or undefined if it is some other archive. A newer file's centers are not read. */
export function fromNpz(bytes: Uint8Array): { binaryVersion?: unknown } | undefined {
  const text = unzipEntry(bytes, FIELDS);
  const fields = text && JSON.parse(new TextDecoder().decode(text));
  const centers = fields?.binaryVersion === BINARY_VERSION && unzipEntry(bytes, CENTERS);
  return centers ? { ...fields, centers: centersFrom(centers) } : fields;
}
