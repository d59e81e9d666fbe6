/** The exact types in which Parquet, Arrow and NumPy store their columns. All of this is plain data. */

/** What a column is for. `'vector'` is any list of numbers. */
export type ColumnType = 'number' | 'integer' | 'date' | 'duration' | 'bytes' | 'boolean' | 'text' | 'vector';

/** Each type's comment gives the form of its values. A missing value is null. */
export type StoredType =
  /** Booleans, strings, and no values at all. */
  | { kind: 'boolean' | 'text' | 'null' }
  /** Numbers, or bigints if they have 64 bits. */
  | { kind: 'integer'; bits: number; isSigned: boolean }
  /** Numbers. */
  | { kind: 'float'; bits: number }
  /** Bigints, which count steps of 10 to the power of −`scale`. */
  | { kind: 'decimal'; precision: number; scale: number }
  /** Arrays of bytes. A `length` of 0 stands for any. */
  | { kind: 'bytes'; length: number; holds: 'uuid' | 'interval' | 'shape' | 'anything' }
  /** Numbers of days since 1970. */
  | { kind: 'date' }
  /** Bigints, which count seconds to so many decimal `digits`: since midnight, since 1970, or in all. */
  | { kind: 'time' | 'timestamp' | 'duration'; digits: number; isUtc: boolean }
  /** Arrays, or typed arrays. */
  | { kind: 'list'; element: Field }
  /** Records. */
  | { kind: 'struct'; fields: Field[] }
  /** Arrays of `{ key, value }`. */
  | { kind: 'map'; key: Field; value: Field };

export interface Field {
  name: string;
  type: StoredType;
  isNullable: boolean;
  /** What the field's format says of it beyond its type, for a writer to repeat, such as a time zone. */
  annotations: { parquet?: object; arrow?: object };
}

export interface Storage {
  /** The field of each column. A column that was added, or that differs between the parts of a table, has none. */
  fields: readonly (Field | undefined)[];
  /** What programs such as pandas have noted in the file, by their keys. */
  metadata: Readonly<Record<string, string | undefined>>;
}

export function fieldOf(name: string, type: StoredType): Field {
  return { name, type, isNullable: true, annotations: {} };
}

/** The stored types of columns that come with none. */
export const USUAL_TYPES = {
  number: { kind: 'float', bits: 64 },
  integer: { kind: 'integer', bits: 64, isSigned: true },
  text: { kind: 'text' },
} as const satisfies Partial<Record<ColumnType, StoredType>>;

export function columnTypeOf(type: StoredType): ColumnType {
  switch (type.kind) {
    case 'float':
    case 'decimal':
      return 'number';
    case 'integer':
    case 'boolean':
    case 'duration':
      return type.kind;
    case 'date':
    case 'time':
    case 'timestamp':
      return 'date';
    case 'bytes':
      return type.holds === 'interval' ? 'duration' : type.length > 0 && type.holds === 'anything' ? 'bytes' : 'text';
    case 'list':
      return ['number', 'integer'].includes(columnTypeOf(type.element.type)) ? 'vector' : 'text';
    default:
      return 'text';
  }
}

/** Gives a value in another form, and passes null on. Null stands for the conversion that changes nothing. */
export type Conversion = ((value: never) => unknown) | null;

export function convert(conversion: Conversion, value: unknown): unknown {
  return value === null || value === undefined ? null : conversion ? conversion(value as never) : value;
}

/** The conversion of a type's values that converts each plain value within them as `ofPlain` says for its type. */
export function deepConversion(type: StoredType, ofPlain: (type: StoredType) => Conversion): Conversion {
  const ofRecords = (fields: readonly (readonly [string, Field])[]): Conversion => {
    const own = fields.map(([, field]) => deepConversion(field.type, ofPlain));
    if (!own.some(Boolean)) return null;
    return (record: Record<string, unknown>) =>
      Object.fromEntries(fields.map(([name], at) => [name, convert(own[at], record[name])]));
  };
  const ofLists = (element: Conversion): Conversion =>
    element && ((values: ArrayLike<unknown>) => Array.from(values, (value) => convert(element, value)));
  if (type.kind === 'list') return ofLists(deepConversion(type.element.type, ofPlain)) ?? ofPlain(type);
  if (type.kind === 'struct') return ofRecords(type.fields.map((field) => [field.name, field]));
  if (type.kind === 'map')
    return ofLists(
      ofRecords([
        ['key', type.key],
        ['value', type.value],
      ]),
    );
  return ofPlain(type);
}
