/** The arrays of a call: in memory, in a temporary file, or in a file of the caller's. */

import * as v from 'valibot';
import { ByteStore } from '../../data/sources/store.js';
import { InputError } from '../../errors.js';
import { openFile } from '../../io/reading/file-bytes.js';
import { asBytes } from '../../math/arrays.js';
import type { MemoryBudget } from './budget.js';
import type { StandardInput } from './input.js';

export const ARRAY_TYPES = { f4: Float32Array, f8: Float64Array, i4: Int32Array, u1: Uint8Array };
export type Values = Float32Array | Float64Array | Int32Array | Uint8Array;

export const COUNT = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const ARRAY = v.object({
  type: v.picklist(['f4', 'f8', 'i4', 'u1']),
  shape: v.pipe(v.array(COUNT), v.minLength(1), v.maxLength(2)),
  file: v.optional(v.object({ path: v.string(), offset: COUNT })),
});
export type ArrayHeader = v.InferOutput<typeof ARRAY>;

const PIECE_BYTES = 2 ** 22;
/** The longest array that every release of Node can make. */
const MOST_BYTES = 2 ** 32 - 1;

export interface SentArray extends Pick<ArrayHeader, 'type' | 'shape'> {
  /** Its values, if they are in memory. */
  values: Values | null;
  /** Fills an array with its values from `first` on. */
  read(first: number, into: Values): Promise<void>;
  close(): void;
}

function lengthOf({ shape }: Pick<ArrayHeader, 'shape'>): number {
  return shape.reduce((product, side) => product * side);
}

export function bytesIn(array: Pick<ArrayHeader, 'type' | 'shape'>): number {
  return lengthOf(array) * ARRAY_TYPES[array.type].BYTES_PER_ELEMENT;
}

export async function valuesOf(array: SentArray): Promise<Values> {
  if (array.values) return array.values;
  const values = new ARRAY_TYPES[array.type](lengthOf(array));
  await array.read(0, values);
  return values;
}

/** An array in a file of the caller's, which is opened when it is first read. */
function inFile(header: ArrayHeader, { path, offset }: NonNullable<ArrayHeader['file']>): SentArray {
  let file: ReturnType<typeof openFile> | undefined;
  return {
    ...header,
    values: null,
    read(first: number, into: Values): Promise<void> {
      file ??= openFile(path);
      const needed = offset + bytesIn(header);
      if (file.size < needed)
        throw new InputError('invalid-message', `${path} has ${file.size} bytes, and its array needs ${needed}.`);
      return file.read(offset + first * into.BYTES_PER_ELEMENT, into);
    },
    close: () => file?.close(),
  };
}

async function inMemory(
  header: ArrayHeader,
  input: StandardInput,
  buffer: ArrayBuffer,
  close: () => void,
): Promise<SentArray | null> {
  const values = new ARRAY_TYPES[header.type](buffer, 0, lengthOf(header));
  if (!(await input.read(asBytes(values)))) return null;
  return {
    ...header,
    values,
    read: async (first, into) => into.set(values.subarray(first, first + into.length)),
    close,
  };
}

async function onDisk(header: ArrayHeader, input: StandardInput): Promise<SentArray | null> {
  const store = new ByteStore(0);
  const piece = new Uint8Array(PIECE_BYTES);
  // A full disk fails this call alone. The rest of the array must still be taken from the input.
  let writing = Promise.resolve();
  for (let left = bytesIn(header); left > 0; left -= PIECE_BYTES) {
    const part = piece.subarray(0, left);
    if (!(await input.read(part))) return null;
    writing = writing.then(() => store.append(part));
    await writing.catch(() => {});
  }
  return {
    ...header,
    values: null,
    read: (first, into) => writing.then(() => store.read(first * into.BYTES_PER_ELEMENT, into)),
    close: () => store.close(),
  };
}

/** Takes an array from the input, unless it lies in a file. Null if the input ends first. */
export async function receiveArray(
  header: ArrayHeader,
  input: StandardInput,
  budget: MemoryBudget,
): Promise<SentArray | null> {
  if (header.file) return inFile(header, header.file);
  const bytes = bytesIn(header);
  const buffer = bytes <= MOST_BYTES ? budget.take(bytes) : null;
  return buffer ? inMemory(header, input, buffer, () => budget.release(buffer)) : onDisk(header, input);
}
