/**
 * Writes one band as TIFF, with a page for each slice. The library's writer has one page, in one piece of memory.
 * Labels are deflated. Memberships would hardly shrink, and are written as they are.
 */

import { deflateSync } from 'node:zlib';
import { asBytes } from '../../../math/arrays.js';
import type { Grid } from '../../../vision/segmentation/raster.js';
import { viewOf } from '../../bytes.js';
import type { Page } from './pages.js';
import { COMPRESSION, PHOTOMETRIC, TAGS } from './tags.js';

/** A tag and its values. Bytes are text, with a 0 at the end. */
export type Field = readonly [tag: number, values: Uint8Array | Uint16Array | Uint32Array | Float64Array];

/** TIFF's numbers for text, shorts, longs and doubles, by the bytes of a value. */
const FIELD_TYPES: Record<number, number> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const STRIP_BYTES = 2 ** 18;

const text = (own: string): Uint8Array => new TextEncoder().encode(own && `${own}\0`);
const even = (bytes: number): number => bytes + (bytes % 2);

/** The tags that place a page on the Earth. */
export function georeferenceOf(page: Page): Field[] {
  const doubles = [TAGS.pixelScale, TAGS.tiePoints, TAGS.transformation, TAGS.geoDoubles, TAGS.rationalPolynomials];
  const fields: Field[] = [
    ...doubles.map((tag): Field => [tag, Float64Array.from(page.numbers(tag))]),
    [TAGS.geoKeys, Uint16Array.from(page.numbers(TAGS.geoKeys))],
    [TAGS.geoText, text(page.text(TAGS.geoText))],
  ];
  return fields.filter(([, values]) => values.length > 0);
}

/** The directory that lies at `start`, with its longer values after it. The next one lies at `next`. */
function directory(fields: readonly Field[], start: number, next: number): Uint8Array {
  let end = 2 + fields.length * ENTRY_BYTES + 4;
  const longer = fields.reduce((total, [, { byteLength }]) => total + (byteLength > 4 ? even(byteLength) : 0), 0);
  const bytes = new Uint8Array(end + longer);
  const view = viewOf(bytes);
  view.setUint16(0, fields.length, true);
  view.setUint32(end - 4, next, true);
  for (const [at, [tag, values]] of fields.toSorted(([a], [b]) => a - b).entries()) {
    const entry = 2 + at * ENTRY_BYTES;
    view.setUint16(entry, tag, true);
    view.setUint16(entry + 2, FIELD_TYPES[values.BYTES_PER_ELEMENT], true);
    view.setUint32(entry + 4, values.length, true);
    const isInline = values.byteLength <= 4;
    bytes.set(asBytes(values), isInline ? entry + 8 : end);
    if (isInline) continue;
    view.setUint32(entry + 8, start + end, true);
    end += even(values.byteLength);
  }
  return bytes;
}

export function* tiffPieces(
  { width, height, depth }: Grid,
  values: Int16Array | Float32Array,
  georeference: readonly Field[],
): Iterable<Uint8Array> {
  const isLabels = values instanceof Int16Array;
  const rows = Math.min(height, Math.ceil(STRIP_BYTES / (width * values.BYTES_PER_ELEMENT)));
  const shared: Field[] = [
    [TAGS.width, Uint32Array.of(width)],
    [TAGS.height, Uint32Array.of(height)],
    [TAGS.bitsPerSample, Uint16Array.of(8 * values.BYTES_PER_ELEMENT)],
    [TAGS.compression, Uint16Array.of(isLabels ? COMPRESSION.deflate : COMPRESSION.none)],
    [TAGS.photometric, Uint16Array.of(PHOTOMETRIC.grey)],
    [TAGS.samplesPerPixel, Uint16Array.of(1)],
    [TAGS.rowsPerStrip, Uint32Array.of(rows)],
    [TAGS.sampleFormat, Uint16Array.of(isLabels ? 2 : 3)],
    [TAGS.noData, text(isLabels ? '-1' : 'nan')],
    ...georeference,
  ];
  yield Uint8Array.of(0x49, 0x49, 42, 0, HEADER_BYTES, 0, 0, 0);
  let start = HEADER_BYTES;
  for (let slice = 0; slice < depth; slice++) {
    const page = values.subarray(slice * width * height, (slice + 1) * width * height);
    const strips = Array.from({ length: Math.ceil(height / rows) }, (_, at) => {
      const strip = asBytes(page.subarray(at * rows * width, (at + 1) * rows * width));
      return isLabels ? deflateSync(strip, { level: 1 }) : strip;
    });
    const offsets = new Uint32Array(strips.length);
    const lengths = Uint32Array.from(strips, ({ length }) => length);
    const fields: Field[] = [...shared, [TAGS.stripOffsets, offsets], [TAGS.stripByteCounts, lengths]];
    let end = start + directory(fields, start, 0).length;
    for (const [at, length] of lengths.entries()) {
      offsets[at] = end;
      end += length;
    }
    yield directory(fields, start, slice + 1 < depth ? even(end) : 0);
    yield* strips;
    if (end % 2) yield new Uint8Array(1);
    start = even(end);
  }
}
