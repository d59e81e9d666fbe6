/**
 * A Parquet column of lists of numbers, straight from its pages into flat arrays.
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
import type { StoredType } from '../../stored-type.js';
import {
  type ElementArray,
  type Elements,
  elementArray,
  isFloats,
  type ListColumn,
  setElements,
} from '../columnar/list-column.js';
import { halfTable } from '../common/number-types.js';
import { unsnap } from '../compression/snappy.js';
import { type PageHeader, pagesOf } from './pages.js';
import { MOST_RUN_BITS, readRuns } from './runs.js';

/** About how many elements are handed on at once. */
const BLOCK_VALUES = 2 ** 20;

/** Gathers the elements of pages into blocks of whole rows. */
class ListBuilder {
  private values: Elements;
  private holes: number[] = [];
  private filled: number = 0;
  private starts: number[] = [];
  private nulls: number[] = [];

  constructor(private readonly Values: ElementArray) {
    this.values = new Values(0);
  }

  get isFull(): boolean {
    return this.filled >= BLOCK_VALUES && this.starts.length > 1;
  }

  /** Makes room for so many more elements, and gives that room. */
  extend(count: number): Elements {
    if (this.filled + count > this.values.length) {
      const larger = new this.Values(Math.max(BLOCK_VALUES, 2 * this.filled) + count);
      setElements(larger, this.values.subarray(0, this.filled));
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

  /** Notes a missing element, `ahead` elements past those so far. */
  addHole(ahead: number): void {
    this.holes.push(this.filled + ahead);
  }

  /** The rows so far. Unless the pages have `ended`, the last row stays, since the next page may go on with it. */
  take(ended: boolean): ListColumn {
    const { values, filled, starts, nulls } = this;
    if (ended) starts.push(filled);
    const end = starts[starts.length - 1];
    const column = {
      values: values.subarray(0, end),
      holes: this.holes.filter((place) => place < end),
      offsets: Int32Array.from(starts),
      nulls: Uint8Array.from(nulls.slice(0, starts.length - 1)),
    };
    this.values = values.slice(end, filled);
    this.holes = this.holes.filter((place) => place >= end).map((place) => place - end);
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
  fill(into: Elements): void;
}

type Decoder = Parameters<typeof readDataPage>[2];

/** The bytes that a value takes in a page. */
function sizeOf({ type }: Decoder): number {
  return type === 'FIXED_LEN_BYTE_ARRAY' ? 2 : type === 'FLOAT' || type === 'INT32' ? 4 : 8;
}

function isUnsigned({ element }: Decoder): boolean {
  return element.logical_type?.type === 'INTEGER'
    ? !element.logical_type.isSigned
    : !!element.converted_type?.startsWith('UINT');
}

/** Decodes values that lie one after another. */
function fillPlain(into: Elements, plain: Uint8Array, decoder: Decoder): void {
  const bytes = into.length * sizeOf(decoder);
  if (plain.length < bytes) throw new Error('a page is cut short');
  // A copy begins at a place that any kind of array can take.
  const aligned = (): ArrayBuffer => new Uint8Array(plain.subarray(0, bytes)).buffer;
  if (decoder.type === 'INT32')
    setElements(into, isUnsigned(decoder) ? new Uint32Array(aligned()) : new Int32Array(aligned()));
  else if (sizeOf(decoder) === 2) lookUp(into, new Uint16Array(aligned()), halfTable());
  else asBytes(into).set(plain.subarray(0, bytes));
}

function lookUp(into: Elements, places: ArrayLike<number>, dictionary: Elements): void {
  for (let at = 0; at < into.length; at++) {
    if (!(places[at] < dictionary.length)) throw new Error('a page points outside its dictionary');
    into[at] = dictionary[places[at]];
  }
}

let positions: Uint32Array = new Uint32Array(0);

function openPage(header: PageHeader, stored: Uint8Array, decoder: Decoder, dictionary: Elements): DataPage {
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
  const fill = (into: Elements): void => {
    if (into.length === 0) return;
    const body = (): Uint8Array =>
      second && second.is_compressed !== false ? unpack(page.subarray(at), size - at) : page.subarray(at);
    if (encoding === 'PLAIN') fillPlain(into, body(), decoder);
    else if (encoding.endsWith('DICTIONARY')) {
      const runs = body();
      if (runs[0] > MOST_RUN_BITS) throw new Error('a dictionary is too large');
      if (positions.length < into.length) positions = new Uint32Array(2 * into.length);
      readRuns(runs.subarray(1), runs[0], positions.subarray(0, into.length));
      lookUp(into, positions, dictionary);
    } else {
      const { dataPage } = first ? readDataPage(page, first, decoder) : readDataPageV2(stored, header, decoder);
      for (let index = 0; index < into.length; index++) {
        const value = dataPage[index];
        if (value instanceof Uint8Array) into[index] = halfTable()[value[0] | (value[1] << 8)];
        else into[index] = typeof value === 'number' && isUnsigned(decoder) ? value >>> 0 : value;
      }
    }
  };
  return { count, repetitions, definitions, fill };
}

/** The lists of one row group, a block of rows at a time. `path` leads from the schema's root to the elements. */
export async function* readLists(
  bytes: ByteSource,
  chunk: ColumnMetaData,
  path: SchemaTree[],
  type: StoredType,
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
  const Values = elementArray(type) as ElementArray;
  const decoder = { type: chunk.type, element, schemaPath: path, codec: chunk.codec, compressors } as Decoder;
  const ofValue = getMaxDefinitionLevel(path);
  const ofElement = element.repetition_type === 'OPTIONAL' ? ofValue - 1 : ofValue;
  const builder = new ListBuilder(Values);
  let dictionary = new Values(0);
  let room = Buffer.alloc(0);
  for await (const [header, stored] of pagesOf(bytes, chunk)) {
    checkBlock(bytes.name, header.uncompressed_page_size);
    if (header.type === 'DICTIONARY_PAGE') {
      const plain = decompressPage(stored, header.uncompressed_page_size, chunk.codec, compressors);
      dictionary = new Values(Math.floor(plain.length / sizeOf(decoder)));
      fillPlain(dictionary, plain, decoder);
    }
    if (!header.type.startsWith('DATA_PAGE')) continue;
    const { count, fill, ...page } = openPage(header, stored, decoder, dictionary);
    checkBlock(bytes.name, 8 * count);
    if (room.length < 2 * count) room = Buffer.alloc(3 * count);
    const repetitions = room.subarray(0, count);
    const definitions = room.subarray(count, 2 * count);
    readRuns(page.repetitions, 1, asBytes(repetitions));
    if (readRuns(page.definitions, 32 - Math.clz32(ofValue), asBytes(definitions)) >= ofValue) {
      for (let at = repetitions.indexOf(0); at >= 0; at = repetitions.indexOf(0, at + 1)) builder.beginRow(at, false);
      fill(builder.extend(count));
    } else {
      const present = new Values(definitions.reduce((total, level) => total + Number(level === ofValue), 0));
      fill(present);
      let elements = 0;
      for (let at = 0; at < count; at++) {
        if (repetitions[at] === 0) builder.beginRow(elements, definitions[at] < ofElement - 1);
        if (definitions[at] === ofElement && ofElement < ofValue) builder.addHole(elements);
        if (definitions[at] >= ofElement) elements++;
      }
      const into = builder.extend(elements);
      const absent = isFloats(into) ? Number.NaN : 0n;
      for (let at = 0, from = 0, to = 0; at < count; at++)
        if (definitions[at] >= ofElement) into[to++] = definitions[at] === ofValue ? present[from++] : absent;
    }
    if (builder.isFull) yield builder.take(false);
  }
  yield builder.take(true);
}
