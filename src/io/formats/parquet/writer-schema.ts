/** Stored types as Parquet's, and their values in the bare form that the library writes without changing them. */

import type { SchemaElement } from 'hyparquet';
import { type Conversion, deepConversion, type Field, type StoredType } from '../../stored-type.js';

type Description = Omit<SchemaElement, 'name'>;

/** Parquet has no unit of seconds. */
const LEAST_DIGITS = 3;
const UNITS = { 3: 'MILLIS', 6: 'MICROS', 9: 'NANOS' } as const;

/** The bytes of a decimal: the fewest that hold all its digits, and its sign. */
const bytesFor = (precision: number): number => Math.ceil((precision * Math.log2(10) + 1) / 8);

function describe(type: StoredType): Description {
  switch (type.kind) {
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'null':
      return { type: 'INT32', logical_type: { type: 'NULL' } };
    case 'text':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'integer': {
      const { bits, isSigned } = type;
      const meaning = {
        converted_type: `${isSigned ? '' : 'U'}INT_${bits}`,
        logical_type: { type: 'INTEGER', bitWidth: bits, isSigned },
      } as Description;
      return { type: bits === 64 ? 'INT64' : 'INT32', ...((bits < 32 || !isSigned) && meaning) };
    }
    case 'float':
      if (type.bits > 16) return { type: type.bits === 32 ? 'FLOAT' : 'DOUBLE' };
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } };
    case 'decimal': {
      const { precision, scale } = type;
      const meaning = {
        precision,
        scale,
        converted_type: 'DECIMAL',
        logical_type: { type: 'DECIMAL', precision, scale },
      } as const;
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: bytesFor(precision), ...meaning };
    }
    case 'bytes':
      if (type.length === 0) return { type: 'BYTE_ARRAY' };
      return {
        type: 'FIXED_LEN_BYTE_ARRAY',
        type_length: type.length,
        ...(type.holds === 'uuid' && { logical_type: { type: 'UUID' } }),
      };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'time':
    case 'timestamp': {
      const unit = UNITS[Math.max(LEAST_DIGITS, type.digits) as 3 | 6 | 9];
      const word = type.kind === 'time' ? 'TIME' : 'TIMESTAMP';
      return {
        type: word === 'TIME' && unit === 'MILLIS' ? 'INT32' : 'INT64',
        logical_type: { type: word, unit, isAdjustedToUTC: type.isUtc },
        ...(unit !== 'NANOS' && type.isUtc && { converted_type: `${word}_${unit}` as const }),
      };
    }
    case 'duration':
      return { type: 'INT64' };
    case 'list':
      return { num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } };
    case 'map':
      return { num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } };
    case 'struct':
      return { num_children: type.fields.length };
  }
}

/** The elements of a field: its own, and then those within it. */
export function elementsOf({ name, type, isNullable, annotations }: Field): SchemaElement[] {
  const own: SchemaElement = {
    name,
    repetition_type: isNullable ? 'OPTIONAL' : 'REQUIRED',
    ...describe(type),
    ...annotations.parquet,
  };
  const repeated = (group: string, fields: readonly Field[]): SchemaElement[] => [
    own,
    { name: group, repetition_type: 'REPEATED', num_children: fields.length },
    ...fields.flatMap(elementsOf),
  ];
  if (type.kind === 'list') return repeated('list', [{ ...type.element, name: 'element' }]);
  if (type.kind === 'map')
    return repeated('key_value', [
      { ...type.key, name: 'key', isNullable: false },
      { ...type.value, name: 'value' },
    ]);
  return [own, ...(type.kind === 'struct' ? type.fields.flatMap(elementsOf) : [])];
}

/** Whether the library's least and greatest of the bare values are those of the stored ones. */
export function hasStatistics(type: StoredType): boolean {
  if (type.kind === 'integer') return type.isSigned;
  return type.kind === 'float' ? type.bits > 16 : ['boolean', 'text', 'date', 'timestamp'].includes(type.kind);
}

function toBytes(value: bigint, length: number): Uint8Array {
  return new Uint8Array(length).map((_, at) => Number(BigInt.asUintN(8, value >> BigInt(8 * (length - 1 - at)))));
}

function ofPlain(type: StoredType): Conversion {
  switch (type.kind) {
    case 'integer':
      if (type.bits === 64) return (value: bigint | number) => BigInt.asIntN(64, BigInt(value));
      return type.isSigned ? null : (value: number) => value | 0;
    case 'decimal':
      return (value: bigint) => toBytes(value, bytesFor(type.precision));
    case 'time':
    case 'timestamp': {
      const factor = 10n ** BigInt(Math.max(0, LEAST_DIGITS - type.digits));
      return describe(type).type === 'INT32'
        ? (ticks: bigint) => Number(ticks * factor)
        : (ticks: bigint) => ticks * factor;
    }
    case 'list':
      return (values: ArrayLike<unknown>) => (Array.isArray(values) ? values : Array.from(values));
    default:
      return null;
  }
}

export function bareConversion(type: StoredType): Conversion {
  return deepConversion(type, ofPlain);
}
