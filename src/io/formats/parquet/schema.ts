/** Parquet's types as stored types. The library gets a schema without their meanings, and so changes no value. */

import type { SchemaElement, SchemaTree } from 'hyparquet';
import { type Conversion, convert, type Field, type StoredType } from '../../stored-type.js';

/** A field, and what takes its values from the library's bare form to that of its stored type. */
export interface ParquetColumn {
  field: Field;
  toStored: Conversion;
}

const DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const TEXTS = ['STRING', 'UTF8', 'ENUM', 'JSON'];
const HOLDS: Record<string, 'uuid' | 'interval' | 'shape'> = {
  UUID: 'uuid',
  INTERVAL: 'interval',
  GEOMETRY: 'shape',
  GEOGRAPHY: 'shape',
};

/** What an element says of its meaning, by the newer way or else by the older. */
function meaningOf({ logical_type, converted_type }: SchemaElement): string {
  return converted_type === 'INTERVAL' ? converted_type : (logical_type?.type ?? converted_type ?? '');
}

/** An element as the library is to see it. It is trusted with text and with floats of 16 bits. */
export function bareElement(element: SchemaElement): SchemaElement {
  const { converted_type: _, logical_type: __, ...bare } = element;
  if (meaningOf(element) === 'FLOAT16') return element;
  return TEXTS.includes(meaningOf(element)) ? { ...bare, converted_type: 'UTF8' } : bare;
}

/** A whole number from its bytes in two's complement, the highest first. */
function fromBytes(bytes: Uint8Array): bigint {
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function plainType(element: SchemaElement): [StoredType, Conversion] {
  const { type, type_length: length = 0, logical_type: logical } = element;
  const meaning = meaningOf(element);
  const [word, detail] = meaning.split('_');
  if (meaning === 'NULL') return [{ kind: 'null' }, null];
  if (TEXTS.includes(meaning)) return [{ kind: 'text' }, null];
  if (meaning === 'DATE') return [{ kind: 'date' }, null];
  if (meaning === 'DECIMAL') {
    const { precision = 38, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    return [{ kind: 'decimal', precision, scale }, type?.endsWith('ARRAY') ? fromBytes : BigInt];
  }
  if (word === 'TIME' || word === 'TIMESTAMP') {
    const { unit, isAdjustedToUTC: isUtc } =
      logical && 'unit' in logical ? logical : { unit: detail, isAdjustedToUTC: true };
    return [
      { kind: word === 'TIME' ? 'time' : 'timestamp', digits: DIGITS[unit], isUtc },
      type === 'INT32' ? BigInt : null,
    ];
  }
  if (type === 'INT96') return [{ kind: 'timestamp', digits: 9, isUtc: false }, null];
  if (type === 'BOOLEAN') return [{ kind: 'boolean' }, null];
  if (type === 'FLOAT' || type === 'DOUBLE' || meaning === 'FLOAT16')
    return [{ kind: 'float', bits: type === 'FLOAT' ? 32 : type === 'DOUBLE' ? 64 : 16 }, null];
  if (type !== 'INT32' && type !== 'INT64')
    return [{ kind: 'bytes', length: type === 'BYTE_ARRAY' ? 0 : length, holds: HOLDS[meaning] ?? 'anything' }, null];
  const { bitWidth: bits, isSigned } =
    logical?.type === 'INTEGER' ? logical : { bitWidth: Number(detail ?? type.slice(3)), isSigned: word !== 'UINT' };
  const unsigned = type === 'INT32' ? (value: number) => value >>> 0 : (value: bigint) => BigInt.asUintN(64, value);
  return [{ kind: 'integer', bits, isSigned }, isSigned ? null : unsigned];
}

type Values = Record<string, unknown>;

const listOf = ({ field, toStored }: ParquetColumn, pick: (value: Values) => unknown): [StoredType, Conversion] => [
  { kind: 'list', element: field },
  (value: Values) => (pick(value) as unknown[]).map((own) => convert(toStored, own)),
];

/** The type of one value of a node, whether or not the node repeats. */
function valueType(node: SchemaTree): [StoredType, Conversion] {
  const { element, children } = node;
  if (children.length === 0) return plainType(element);
  const [inner] = children;
  const { name } = inner.element;
  const meaning = children.length === 1 && inner.element.repetition_type === 'REPEATED' ? meaningOf(element) : '';
  if (meaning.startsWith('MAP') && inner.children.length === 2) {
    const [key, value] = inner.children.map(columnOf);
    const entryOf = (entry: Values): object => ({
      key: convert(key.toStored, entry[key.field.name]),
      value: convert(value.toStored, entry[value.field.name]),
    });
    return [{ kind: 'map', key: key.field, value: value.field }, (map: Values) => (map[name] as Values[]).map(entryOf)];
  }
  if (meaning === 'LIST') {
    // In the lists of old writers, the repeated node is itself the element.
    const isElement = inner.children.length !== 1 || name === 'array' || name === `${element.name}_tuple`;
    if (isElement) return listOf(oneOf(inner), (list) => list[name]);
    const own = columnOf(inner.children[0]);
    return listOf(own, (list) => (list[name] as Values[]).map((entry) => entry[own.field.name]));
  }
  const members = children.map(columnOf);
  const toStored = (record: Values): object =>
    Object.fromEntries(members.map(({ field, toStored }) => [field.name, convert(toStored, record[field.name])]));
  return [{ kind: 'struct', fields: members.map(({ field }) => field) }, toStored];
}

function oneOf(node: SchemaTree): ParquetColumn {
  const { name, repetition_type: repetition, converted_type, logical_type } = node.element;
  const [type, toStored] = valueType(node);
  // These kinds have meanings that the stored type does not hold, such as JSON, a variant, or a system of coordinates.
  const isAnnotated =
    ['text', 'bytes', 'struct'].includes(type.kind) &&
    (converted_type || logical_type) &&
    !/^(LIST|MAP)/.test(meaningOf(node.element));
  const annotations = isAnnotated ? { parquet: { converted_type, logical_type } } : {};
  return { field: { name, type, isNullable: repetition === 'OPTIONAL', annotations }, toStored };
}

export function columnOf(node: SchemaTree): ParquetColumn {
  const one = oneOf(node);
  if (node.element.repetition_type !== 'REPEATED') return one;
  const [type, toStored] = listOf(one, (list) => list);
  return { field: { ...one.field, type, annotations: {} }, toStored };
}

/** A type with what the file's Arrow schema knows better: that whole numbers are durations, and what bytes hold. */
export function refinedType(type: StoredType, known: StoredType | undefined): StoredType {
  if (type.kind === 'integer' && type.bits === 64 && known?.kind === 'duration') return known;
  if (type.kind === 'bytes' && known?.kind === 'bytes' && type.holds === 'anything')
    return { ...type, holds: known.holds };
  if (type.kind !== 'list' || known?.kind !== 'list') return type;
  return { ...type, element: { ...type.element, type: refinedType(type.element.type, known.element.type) } };
}
