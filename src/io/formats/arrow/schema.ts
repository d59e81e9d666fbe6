/** Arrow's types as stored types, and back. Parquet files hold such a schema too, for what their own cannot say. */

import * as arrow from '@uwdata/flechette';
import { type DataType, Type } from '@uwdata/flechette';
import { viewOf } from '../../bytes.js';
import { jsonText } from '../../cell.js';
import { type Conversion, convert, type Field, type StoredType } from '../../stored-type.js';
import { fieldAt, follow, tablesAt } from './flatbuffers.js';
import { headOf } from './messages.js';

type ArrowField = ReturnType<typeof arrow.field>;

/** A field, and what takes its values from the library's form to that of its stored type. */
export interface ArrowColumn {
  field: Field;
  toStored: Conversion;
}

/** The numbers of the parts that are read: of a schema, of a field, and of the type of an integer. */
const PARTS = { fields: 1, typeId: 2, type: 3, children: 5, bits: 0, isSigned: 1 };
const WIDE_BYTES = 16;
const DAY_MS = 864e5;
const EXTENSIONS: Record<string, 'uuid' | 'shape'> = { 'arrow.uuid': 'uuid', 'geoarrow.wkb': 'shape' };

/**
 * Polars has integers of 128 bits, which the library refuses. This rewrites each to 16 bytes, in the schema's message.
 * It tells for every field, parents first, whether it was a signed such integer, an unsigned one, or neither.
 */
function narrowWideIntegers(message: Uint8Array): (boolean | undefined)[] {
  const { view, header } = headOf(message);
  const visit = (field: number): (boolean | undefined)[] => {
    const idAt = fieldAt(view, field, PARTS.typeId);
    const type = view.getUint8(idAt) === Type.Int ? follow(view, fieldAt(view, field, PARTS.type)) : 0;
    const bitsAt = type && fieldAt(view, type, PARTS.bits);
    if (!bitsAt || view.getInt32(bitsAt, true) !== 8 * WIDE_BYTES)
      return [undefined, ...tablesAt(view, field, PARTS.children).flatMap(visit)];
    view.setUint8(idAt, Type.FixedSizeBinary);
    view.setInt32(bitsAt, WIDE_BYTES, true);
    const signedAt = fieldAt(view, type, PARTS.isSigned);
    return [signedAt > 0 && view.getUint8(signedAt) > 0];
  };
  return tablesAt(view, header, PARTS.fields).flatMap(visit);
}

function wideInteger(bytes: Uint8Array, isSigned: boolean): bigint {
  const view = viewOf(bytes);
  return ((isSigned ? view.getBigInt64(8, true) : view.getBigUint64(8, true)) << 64n) | view.getBigUint64(0, true);
}

/** The stored type of the values, their conversion, and whether Parquet gives them back in the same Arrow type. */
type Reading = [type: StoredType, toStored: Conversion, isKept: boolean];

function plainReading(type: DataType, extension: string): Reading {
  const holds = Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : 'anything';
  switch (type.typeId) {
    case Type.Null:
      return [{ kind: 'null' }, null, true];
    case Type.Bool:
      return [{ kind: 'boolean' }, null, true];
    case Type.Int:
      return [{ kind: 'integer', bits: type.bitWidth, isSigned: type.signed }, null, true];
    case Type.Float:
      return [{ kind: 'float', bits: 16 << type.precision }, null, true];
    case Type.Decimal:
      return [{ kind: 'decimal', precision: type.precision, scale: type.scale }, BigInt, true];
    case Type.Date:
      return [{ kind: 'date' }, (ms: number) => Math.floor(ms / DAY_MS), true];
    case Type.Time:
      return [{ kind: 'time', digits: 3 * type.unit, isUtc: false }, BigInt, true];
    case Type.Timestamp:
      return [{ kind: 'timestamp', digits: 3 * type.unit, isUtc: !!type.timezone }, null, true];
    case Type.Duration:
      return [{ kind: 'duration', digits: 3 * type.unit, isUtc: false }, null, true];
    case Type.FixedSizeBinary:
      return [{ kind: 'bytes', length: type.stride, holds }, null, true];
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return [{ kind: 'bytes', length: 0, holds }, null, true];
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return [{ kind: 'text' }, null, true];
    case Type.Interval:
      return [{ kind: 'text' }, (parts: number | ArrayLike<number>) => intervalText(parts), false];
    default:
      return [{ kind: 'text' }, jsonText, false];
  }
}

/** An interval comes as months; as days and milliseconds; or as months, days and nanoseconds. */
function intervalText(parts: number | ArrayLike<number>): string {
  if (typeof parts === 'number') return `P${parts}M`;
  return parts.length === 2
    ? `P${parts[0]}DT${parts[1] / 1e3}S`
    : `P${parts[0]}M${parts[1]}DT${(parts[2] / 1e9).toFixed(9)}S`;
}

/** Reads fields in the order of `wide`, which it uses up. */
function columnOf(own: ArrowField, wide: (boolean | undefined)[]): ArrowColumn & { isKept: boolean } {
  const isSigned = wide.shift();
  const type = own.type.typeId === Type.Dictionary ? own.type.dictionary : own.type;
  const children = 'children' in type ? type.children.map((child) => columnOf(child, wide)) : [];
  const [first] = children;
  const areKept = children.every(({ isKept }) => isKept);
  const each = (toStored: Conversion): Conversion =>
    toStored && ((values: ArrayLike<unknown>) => Array.from(values, (value) => convert(toStored, value)));
  function read(): Reading {
    if (isSigned !== undefined)
      return [{ kind: 'decimal', precision: 39, scale: 0 }, (bytes: Uint8Array) => wideInteger(bytes, isSigned), false];
    if (type.typeId === Type.RunEndEncoded) return [children[1].field.type, children[1].toStored, false];
    if (type.typeId === Type.Struct && first) {
      const toStored = (record: Record<string, unknown>): object =>
        Object.fromEntries(children.map(({ field, toStored }) => [field.name, convert(toStored, record[field.name])]));
      return [{ kind: 'struct', fields: children.map(({ field }) => field) }, toStored, areKept];
    }
    if (type.typeId === Type.Map && first.field.type.kind === 'struct') {
      const [key, value] = first.field.type.fields;
      const entryOf = (pair: unknown[]): object => {
        const record = convert(first.toStored, { [key.name]: pair[0], [value.name]: pair[1] }) as Record<
          string,
          unknown
        >;
        return { key: record[key.name], value: record[value.name] };
      };
      return [{ kind: 'map', key, value }, each(entryOf), areKept];
    }
    if (first && type.typeId !== Type.Union)
      return [{ kind: 'list', element: first.field }, each(first.toStored), areKept];
    return plainReading(type, own.metadata?.get('ARROW:extension:name') ?? '');
  }
  const [stored, toStored, isKept] = read();
  return { field: { name: own.name, type: stored, isNullable: own.nullable, annotations: {} }, toStored, isKept };
}

/** A field without the classes of its arrays, so that it can pass between threads. */
function plainCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Map) return value;
  if (Array.isArray(value)) return value.map(plainCopy);
  const entries = Object.entries(value).filter(([, own]) => typeof own !== 'function');
  return Object.fromEntries(entries.map(([key, own]) => [key, plainCopy(own)]));
}

/** Reads a schema's message, and mends it in place for the library. */
export function readSchema(message: Uint8Array): { columns: ArrowColumn[]; metadata: Record<string, string> } {
  const wide = narrowWideIntegers(message);
  const { fields, metadata } = arrow.tableFromIPC([message]).schema;
  const columns = fields.map((own) => {
    const { field, toStored, isKept } = columnOf(own, wide);
    return { field: isKept ? { ...field, annotations: { arrow: plainCopy(own) as object } } : field, toStored };
  });
  return { columns, metadata: Object.fromEntries(metadata ?? []) };
}

function arrowType(type: StoredType): DataType {
  const unit = 'digits' in type ? ((type.digits / 3) as 0) : 0;
  switch (type.kind) {
    case 'boolean':
      return arrow.bool();
    case 'text':
      return arrow.utf8();
    case 'null':
      return arrow.nullType();
    case 'integer':
      return arrow.int(type.bits as 8, type.isSigned);
    case 'float':
      return arrow.float((type.bits >> 5) as 0);
    case 'decimal':
      return arrow.decimal(type.precision, type.scale, type.precision > 38 ? 256 : 128);
    case 'bytes':
      return type.length > 0 ? arrow.fixedSizeBinary(type.length) : arrow.binary();
    case 'date':
      return arrow.dateDay();
    case 'time':
      return arrow.time(unit);
    case 'timestamp':
      return arrow.timestamp(unit, type.isUtc ? 'UTC' : null);
    case 'duration':
      return arrow.duration(unit);
    case 'list':
      return arrow.list(arrowField(type.element));
    case 'struct':
      return arrow.struct(type.fields.map(arrowField));
    case 'map':
      return arrow.map(arrowField(type.key), arrowField(type.value));
  }
}

function arrowField({ name, type, isNullable, annotations }: Field): ArrowField {
  return { ...((annotations.arrow as ArrowField) ?? arrow.field(name, arrowType(type), isNullable)), name };
}

/** The message of a schema. */
export function schemaMessage(fields: readonly Field[], metadata: Record<string, string>): Uint8Array {
  const schema = {
    version: arrow.Version.V5,
    endianness: arrow.Endianness.Little,
    fields: fields.map(arrowField),
    metadata: new Map(Object.entries(metadata)),
  };
  return arrow.tableToIPC(new arrow.Table(schema, []), { format: 'stream' }) as Uint8Array;
}
