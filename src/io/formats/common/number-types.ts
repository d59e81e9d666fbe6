/** Numbers as binary files hold them. A type has NumPy's name: a letter for its kind, and its bytes. */
import type { ByteSource } from '../../bytes.js';

type Values = ArrayBufferView & ArrayLike<number | bigint>;
export const TYPES: Record<string, new (buffer: ArrayBuffer, offset: number, length: number) => Values> = {
  f2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
  b1: Uint8Array,
  i1: Int8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: BigInt64Array,
  u1: Uint8Array,
  u2: Uint16Array,
  u4: Uint32Array,
  u8: BigUint64Array,
};

export function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return fraction > 0 ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

let halves: Float32Array | undefined;

/** The value of each float of 16 bits, by its bits. */
export function halfTable(): Float32Array {
  halves ??= Float32Array.from({ length: 2 ** 16 }, (_, bits) => fromHalf(bits));
  return halves;
}

/** Reverses the bytes of each value of `size` bytes. */
export function swapBytes(raw: Uint8Array, size: number): void {
  for (let start = 0; start < raw.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = raw[low];
      raw[low] = raw[high];
      raw[high] = byte;
    }
  }
}

/** The values that are converted at once. */
const PIECE = 2 ** 18;

export interface NumberLayout {
  type: string;
  bigEndian: boolean;
  /** Where the values begin. */
  start: number;
}

/** Reads so many values as f32. */
export async function readFloats(
  bytes: ByteSource,
  { type, bigEndian, start }: NumberLayout,
  count: number,
): Promise<Float32Array> {
  const size = Number(type[1]);
  const floats = new Float32Array(count);
  const buffer = new ArrayBuffer(PIECE * size);
  for (let first = 0; first < count; first += PIECE) {
    const values = new TYPES[type](buffer, 0, Math.min(PIECE, count - first));
    const raw = new Uint8Array(buffer, 0, values.byteLength);
    await bytes.read(start + first * size, raw);
    if (bigEndian) swapBytes(raw, size);
    if (type === 'f2' || /[iu]8/.test(type))
      floats.set(
        Array.from(values, (value) => (type === 'f2' ? fromHalf(Number(value)) : Number(value))),
        first,
      );
    else floats.set(values as ArrayLike<number>, first);
  }
  return floats;
}
