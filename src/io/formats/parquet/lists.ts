/**
 * A Parquet column of lists of floats, straight from its pages into flat arrays.
 * Hyparquet would make a JavaScript array of each list, and of a whole row group at once.
 *
 * Each element has two levels. Its repetition level is 0 where a row begins.
 * Its definition level says how much of it is there: no list, an empty list, a missing element, or a value.
 */

import type { ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js';
import { asBytes } from '../../../math/arrays.js';
import { type ByteSource, viewOf } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import type { ListColumn } from '../columnar/list-column.js';
import { unsnap } from '../compression/snappy.js';
import { type PageHeader, pagesOf } from './pages.js';

/** About how many elements are handed on at once. */
const BLOCK_VALUES = 2 ** 20;

type Values = ListColumn['values'];

/** Decodes levels of `bits` bits, in runs of one value and in packed groups of eight. Gives the least of them. */
function readLevels(bytes: Uint8Array, bits: number, into: Uint8Array): number {
  let at = 0;
  let filled = 0;
  let least = 255;
  while (filled < into.length) {
    let head = 0;
    for (let shift = 0, more = true; more; shift += 7, more = bytes[at++] >= 128) head |= (bytes[at] & 127) << shift;
    if (at >= bytes.length || head < 2) throw new Error('the levels of a list are cut short');
    const end = Math.min(into.length, filled + (head >>> 1) * (head & 1 ? 8 : 1));
    if (head & 1) {
      for (let bit = 8 * at; filled < end; bit += bits) {
        into[filled] = ((bytes[bit >> 3] | (bytes[(bit >> 3) + 1] << 8)) >> (bit & 7)) & ((1 << bits) - 1);
        least = Math.min(least, into[filled++]);
      }
      at += (head >>> 1) * bits;
    } else {
      least = Math.min(least, bytes[at]);
      into.fill(bytes[at++], filled, end);
      filled = end;
    }
  }
  return least;
}

/** Gathers the elements of pages into blocks of whole rows. */
class ListBuilder {
  private values: Values;
  private filled: number = 0;
  private starts: number[] = [];
  private nulls: number[] = [];

  constructor(private readonly Values: typeof Float32Array | typeof Float64Array) {
    this.values = new Values(0);
  }

  get isFull(): boolean {
    return this.filled >= BLOCK_VALUES && this.starts.length > 1;
  }

  /** Makes room for so many more elements, and gives that room. */
  extend(count: number): Values {
    if (this.filled + count > this.values.length) {
      const larger = new this.Values(Math.max(BLOCK_VALUES, 2 * this.filled) + count);
      larger.set(this.values.subarray(0, this.filled));
      this.values = larger;
    }
    this.filled += count;
    return this.values.subarray(this.filled - count, this.filled);
  }

  /** Begins a row, `ahead` elements past those so far. */
  beginRow(ahead: number, isNull: boolean): void {
    this.starts.push(this.filled + ahead);
    this.nulls.push(Number(isNull));
  }

  /** The rows so far. Unless the pages have `ended`, the last row stays, since the next page may go on with it. */
  take(ended: boolean): ListColumn {
    const { values, filled, starts, nulls } = this;
    if (ended) starts.push(filled);
    const end = starts[starts.length - 1];
    const column = {
      values: values.subarray(0, end),
      offsets: Int32Array.from(starts),
      nulls: Uint8Array.from(nulls.slice(0, starts.length - 1)),
    };
    this.values = values.slice(end, filled);
    this.filled = filled - end;
    this.starts = [0];
    this.nulls = nulls.slice(-1);
    return column;
  }
}

/** A data page's levels as they are stored, and what writes its values. */
interface DataPage {
  count: number;
  repetitions: Uint8Array;
  definitions: Uint8Array;
  fill(into: Values): void;
}

type Decoder = Parameters<typeof readDataPage>[2];

function openPage(header: PageHeader, stored: Uint8Array, decoder: Decoder, dictionary: Values | undefined): DataPage {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const unpack = (packed: Uint8Array, length: number): Uint8Array =>
    decompressPage(packed, length, decoder.codec, decoder.compressors);
  const page = first ? unpack(stored, size) : stored;
  let at = 0;
  const levels = (length: number | undefined): Uint8Array => {
    const start = length === undefined ? at + 4 : at;
    at = start + (length ?? viewOf(page).getUint32(at, true));
    return page.subarray(start, at);
  };
  const repetitions = levels(second?.repetition_levels_byte_length);
  const definitions = levels(second?.definition_levels_byte_length);
  const { num_values: count, encoding } = (first ?? second) as NonNullable<typeof first | typeof second>;
  const fill = (into: Values): void => {
    if (into.length === 0) return;
    if (encoding === 'PLAIN') {
      const plain = second && second.is_compressed !== false ? unpack(page.subarray(at), size - at) : page.subarray(at);
      if (plain.length < into.byteLength) throw new Error('a page is cut short');
      asBytes(into).set(plain.subarray(0, into.byteLength));
      return;
    }
    const { dataPage } = first ? readDataPage(page, first, decoder) : readDataPageV2(stored, header, decoder);
    const lookUp = encoding.endsWith('DICTIONARY') ? (dictionary ?? []) : undefined;
    for (let index = 0; index < into.length; index++) {
      const value = lookUp ? lookUp[dataPage[index]] : dataPage[index];
      if (value === undefined) throw new Error('a page points outside its dictionary');
      into[index] = value;
    }
  };
  return { count, repetitions, definitions, fill };
}

/** The lists of one row group, a block of rows at a time. `path` leads from the schema's root to the elements. */
export async function* readLists(
  bytes: ByteSource,
  chunk: ColumnMetaData,
  path: SchemaTree[],
  codecs: Compressors,
): AsyncIterable<ListColumn> {
  // Each page is copied before the next is unpacked, so they can share their room.
  let unpacked = new Uint8Array(0);
  const SNAPPY = (packed: Uint8Array, length: number): Uint8Array => {
    checkBlock(bytes.name, length);
    if (unpacked.length < length) unpacked = new Uint8Array(Math.ceil(1.1 * length));
    return unsnap(packed, unpacked.subarray(0, length));
  };
  const compressors = { ...codecs, SNAPPY };
  const { element } = path[path.length - 1];
  const Values = chunk.type === 'FLOAT' ? Float32Array : Float64Array;
  const decoder = { type: chunk.type, element, schemaPath: path, codec: chunk.codec, compressors } as Decoder;
  const ofValue = getMaxDefinitionLevel(path);
  const ofElement = element.repetition_type === 'OPTIONAL' ? ofValue - 1 : ofValue;
  const builder = new ListBuilder(Values);
  let dictionary: Values | undefined;
  let room = Buffer.alloc(0);
  for await (const [header, stored] of pagesOf(bytes, chunk)) {
    checkBlock(bytes.name, header.uncompressed_page_size);
    if (header.type === 'DICTIONARY_PAGE')
      dictionary = new Values(
        new Uint8Array(decompressPage(stored, header.uncompressed_page_size, chunk.codec, compressors)).buffer,
      );
    if (!header.type.startsWith('DATA_PAGE')) continue;
    const { count, fill, ...page } = openPage(header, stored, decoder, dictionary);
    checkBlock(bytes.name, 8 * count);
    if (room.length < 2 * count) room = Buffer.alloc(3 * count);
    const repetitions = room.subarray(0, count);
    const definitions = room.subarray(count, 2 * count);
    readLevels(page.repetitions, 1, asBytes(repetitions));
    if (readLevels(page.definitions, 32 - Math.clz32(ofValue), asBytes(definitions)) >= ofValue) {
      for (let at = repetitions.indexOf(0); at >= 0; at = repetitions.indexOf(0, at + 1)) builder.beginRow(at, false);
      fill(builder.extend(count));
    } else {
      const present = new Values(definitions.reduce((total, level) => total + Number(level === ofValue), 0));
      fill(present);
      let elements = 0;
      for (let at = 0; at < count; at++) {
        if (repetitions[at] === 0) builder.beginRow(elements, definitions[at] < ofElement - 1);
        if (definitions[at] >= ofElement) elements++;
      }
      const into = builder.extend(elements);
      for (let at = 0, from = 0, to = 0; at < count; at++)
        if (definitions[at] >= ofElement) into[to++] = definitions[at] === ofValue ? present[from++] : Number.NaN;
    }
    if (builder.isFull) yield builder.take(false);
  }
  yield builder.take(true);
}
