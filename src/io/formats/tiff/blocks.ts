/** The values of a TIFF page, a few rows at a time. */

import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { getDecoder } from 'geotiff';
import { type ByteSource, slice } from '../../bytes.js';
import { halfTable, swapBytes, TYPES } from '../common/number-types.js';
import { type Page, rowBytesOf } from './pages.js';
import { COMPRESSION, PHOTOMETRIC, PREDICTOR, TAGS } from './tags.js';

/** Where a page's values go: sample s of pixel p is at `p * stride + first + s`. */
export interface Target {
  values: Float32Array;
  stride: number;
  first: number;
}

async function unpack(page: Page, packed: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  const { compression, blockWidth, blockHeight } = page;
  if (compression === COMPRESSION.deflate || compression === COMPRESSION.oldDeflate) {
    const size = blockHeight * rowBytesOf(page);
    return new Uint8Array(await promisify(inflate)(packed, { maxOutputLength: size, chunkSize: Math.max(64, size) }));
  }
  const tables = page.numbers(TAGS.jpegTables);
  const parameters = {
    tileWidth: blockWidth,
    tileHeight: blockHeight,
    planarConfiguration: page.isPlanar ? 2 : 1,
    bitsPerSample: page.bits,
    // The library undoes differences in little-endian order alone.
    predictor: PREDICTOR.none,
    JPEGTables: tables.length > 0 ? Uint8Array.from(tables) : undefined,
  };
  const decoder = await getDecoder(compression, parameters);
  return new Uint8Array((await decoder.decode(packed.buffer)) as ArrayBuffer);
}

/** Turns each row's differences between values that lie `step` apart back into values. */
function addUp(values: { length: number; [at: number]: number }, rowLength: number, step: number): void {
  for (let start = 0; start < values.length; start += rowLength)
    for (let at = start + step; at < start + rowLength; at++) values[at] += values[at - step];
}

/** Undoes the predictor for floats, which keeps the first bytes of all values in a row, then the second, and so on. */
function gatherFloats(raw: Uint8Array, rowBytes: number, size: number): void {
  const count = rowBytes / size;
  for (let start = 0; start < raw.length; start += rowBytes) {
    const row = raw.slice(start, start + rowBytes);
    for (let byte = 0; byte < size; byte++)
      for (let at = 0; at < count; at++) raw[start + at * size + byte] = row[(size - 1 - byte) * count + at];
  }
}

/** Values of fewer bits than their type. Each row begins on a new byte. */
function spreadBits(raw: Uint8Array, rowBytes: number, rowLength: number, bits: number): Uint16Array {
  return new Uint16Array((raw.length / rowBytes) * rowLength).map((_, at) => {
    const bit = (at % rowLength) * bits;
    const byte = Math.floor(at / rowLength) * rowBytes + (bit >> 3);
    const three = (raw[byte] << 16) | (raw[byte + 1] << 8) | raw[byte + 2];
    return (three >> (24 - (bit & 7) - bits)) & ((1 << bits) - 1);
  });
}

/** The full-range YCbCr of JPEG as RGB. */
function toRgb(raw: Uint8Array): Uint8ClampedArray {
  const rgb = new Uint8ClampedArray(raw.length);
  for (let at = 0; at < raw.length; at += 3) {
    const blue = raw[at + 1] - 128;
    const red = raw[at + 2] - 128;
    rgb[at] = raw[at] + 1.402 * red;
    rgb[at + 1] = raw[at] - 0.34414 * blue - 0.71414 * red;
    rgb[at + 2] = raw[at] + 1.772 * blue;
  }
  return rgb;
}

/** The values in some unpacked rows of a block. */
function valuesOf(page: Page, raw: Uint8Array<ArrayBuffer>): ArrayLike<number> {
  const { type, bits, bigEndian, compression } = page;
  const size = Number(type[1]);
  const step = page.isPlanar ? 1 : page.samples;
  const rowLength = page.blockWidth * step;
  const count = raw.length / size;
  if (bits !== 8 * size) return spreadBits(raw, rowBytesOf(page), rowLength, bits);
  if (page.photometric === PHOTOMETRIC.yCbCr && step === 3) return toRgb(raw);
  const [predictor] = compression === COMPRESSION.none ? [] : page.numbers(TAGS.predictor);
  if (predictor === PREDICTOR.floats) {
    addUp(raw, rowLength * size, step);
    gatherFloats(raw, rowLength * size, size);
  } else if (bigEndian) swapBytes(raw, size);
  // The differences of floats are those of their bits. Sums of 64 bits are taken as bigints.
  if (predictor === PREDICTOR.differences)
    addUp(new TYPES[`u${size}`](raw.buffer, 0, count) as Uint8Array, rowLength, step);
  const values = new TYPES[type](raw.buffer, 0, count);
  if (type === 'f2') return Float32Array.from(values as Uint16Array, (half) => halfTable()[half]);
  return /[iu]8/.test(type) ? Float32Array.from(values, Number) : (values as ArrayLike<number>);
}

/** Reads the pages of one file. It keeps the packed blocks that its last reading ended in, ready for the next. */
export class BlockReader {
  private earlier: Map<number, ArrayLike<number>> = new Map();
  private latest: Map<number, ArrayLike<number>> = new Map();

  constructor(private readonly bytes: ByteSource) {}

  /** Begins a new reading, and forgets the blocks that the last one did not use. */
  turn(): void {
    this.earlier = this.latest;
    this.latest = new Map();
  }

  /** Writes a page's rows from `first` up to `end`. A block that the file lacks is all `fill`. */
  async read(page: Page, first: number, end: number, target: Target, fill: number): Promise<void> {
    const { width, height, samples, isPlanar, blockWidth, blockHeight } = page;
    const across = Math.ceil(width / blockWidth);
    const down = Math.ceil(height / blockHeight);
    const step = isPlanar ? 1 : samples;
    const { values, stride } = target;
    const copy = async (plane: number, top: number, column: number): Promise<void> => {
      const from = Math.max(first, top);
      const to = Math.min(end, top + blockHeight);
      const block = (plane * down + top / blockHeight) * across + column;
      const { source, skipped } = await this.rowsOf(page, block, from - top, to - top, fill);
      const left = column * blockWidth;
      const pixels = Math.min(blockWidth, width - left);
      for (let row = from; row < to; row++) {
        let at = (row - top - skipped) * blockWidth * step;
        let place = ((row - first) * width + left) * stride + target.first + plane;
        for (let pixel = 0; pixel < pixels; pixel++, place += stride)
          for (let sample = 0; sample < step; sample++) values[place + sample] = source[at++];
      }
    };
    for (let top = first - (first % blockHeight); top < end; top += blockHeight) {
      const blocks = across * (isPlanar ? samples : 1);
      await Promise.all(Array.from({ length: blocks }, (_, at) => copy(Math.floor(at / across), top, at % across)));
    }
  }

  /** Values that hold a block's rows from `from` up to `to`, and how many rows of the block lie before them. */
  private async rowsOf(
    page: Page,
    block: number,
    from: number,
    to: number,
    fill: number,
  ): Promise<{ source: ArrayLike<number>; skipped: number }> {
    const offset = page.offsets[block];
    const rowBytes = rowBytesOf(page);
    const rowLength = page.blockWidth * (page.isPlanar ? 1 : page.samples);
    if (page.lengths[block] === 0)
      return { source: new Float32Array((to - from) * rowLength).fill(fill), skipped: from };
    if (page.compression === COMPRESSION.none) {
      const raw = await slice(this.bytes, offset + from * rowBytes, offset + to * rowBytes);
      return { source: valuesOf(page, raw), skipped: from };
    }
    let source = this.earlier.get(offset);
    if (!source) {
      const raw = await unpack(page, await slice(this.bytes, offset, offset + page.lengths[block]));
      source = valuesOf(page, raw.subarray(0, raw.length - (raw.length % rowBytes)));
    }
    if (source.length < to * rowLength) throw new Error(`its block ${block} ends too soon`);
    if (to < page.blockHeight) this.latest.set(offset, source);
    return { source, skipped: 0 };
  }
}
