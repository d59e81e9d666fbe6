import { count, show } from '../../text.js';

/** A column that is read as one feature, or as `length` of them if it holds vectors. */
export interface FeatureColumn {
  col: number;
  length?: number;
}

/** How many of the first rows tell whether a column holds vectors. */
export const SAMPLED_ROWS = 64;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A list as JSON, Python, NumPy or PostgreSQL prints it. */
const PRINTED = /^\s*(?:array\()?[[({]([^[\](){}]*)[\])}](?:,\s*dtype=\w+)?\)?\s*$/;
const NO_VALUE = /^(nan|null|none|n\/?a)$/i;

function parseVector(text: string): unknown[] | null {
  const inner = PRINTED.exec(text.replace(/np\.\w+\(([^()]*)\)/g, '$1'))?.[1].trim();
  if (!inner) return inner === '' ? [] : null;
  return inner.split(/\s*,\s*|\s+/).map((word) => {
    const value = Number(word || Number.NaN);
    return Number.isNaN(value) && !NO_VALUE.test(word) ? word : value;
  });
}

/** The most elements of a sparse vector that is spread out. */
const LONGEST_SPARSE = 2 ** 20;

/** The elements of a vector of Spark: a record whose `type` is 1 if it is dense, and 0 if it is sparse. */
function sparkVector({ type, size, indices, values }: Partial<Record<string, unknown>>): ArrayLike<unknown> | null {
  if (!isList(values)) return null;
  if (Number(type) === 1) return values;
  if (Number(type) !== 0 || !isList(indices) || !(Number(size) >= 0 && Number(size) <= LONGEST_SPARSE)) return null;
  const dense = new Float64Array(Number(size));
  for (let at = 0; at < indices.length; at++) dense[Number(indices[at])] = Number(values[at]);
  return dense;
}

/** The elements of a cell that is a list, an Arrow vector or a list in text. Null for any other cell. */
export function toVector(cell: unknown): ArrayLike<unknown> | null {
  if (typeof cell === 'string') return parseVector(cell);
  if (typeof cell !== 'object' || cell === null) return null;
  // Node's buffers hold bytes, such as those of a hash.
  if (isList(cell)) return 'readUInt8' in cell ? null : cell;
  return 'toArray' in cell
    ? Array.from(cell as unknown as Iterable<unknown>)
    : sparkVector(cell as Record<string, unknown>);
}

/** An element as a number, with NaN for a missing one. Undefined if it is no number. */
function toNumber(element: unknown): number | undefined {
  if (typeof element === 'number' || typeof element === 'bigint') return Number(element);
  if (isEmpty(element)) return Number.NaN;
  if (element instanceof Number) return element.valueOf();
  return typeof element === 'string' && Number.isFinite(Number(element)) ? Number(element) : undefined;
}

function isEmpty(cell: unknown): boolean {
  return (
    cell === null ||
    cell === undefined ||
    Number.isNaN(cell) ||
    (typeof cell === 'string' && (cell.trim() === '' || NO_VALUE.test(cell)))
  );
}

/**
 * The usual length of the vectors in some cells of a column, or undefined if they hold none.
 * Lists of whole numbers whose lengths differ are tags or tokens, and not vectors.
 */
export function vectorLength(cells: readonly unknown[]): number | undefined {
  const filled = cells.filter((cell) => !isEmpty(cell));
  const lists = filled
    .map((cell) => Array.from(toVector(cell) ?? []))
    .filter((own) => own.length > 0 && own.every((element) => toNumber(element) !== undefined || element === '...'));
  const times = new Map<number, number>();
  for (const { length } of lists) times.set(length, (times.get(length) ?? 0) + 1);
  const [length, most] = [...times].sort((a, b) => b[1] - a[1])[0] ?? [0, 0];
  const hasFractions = lists.some((own) => own.some((element) => Math.abs(Number(element) % 1) > 0));
  const isRegular = hasFractions ? 2 * lists.length > filled.length : most >= 0.9 * filled.length;
  return length > 1 && isRegular ? length : undefined;
}

/** Writes a cell's vector to `into` from `offset` on, or NaN for an empty cell. Gives its fault, if it has one. */
export function readVector(cell: unknown, length: number, into: Float64Array, offset: number): string | undefined {
  if (isEmpty(cell)) return void into.fill(Number.NaN, offset, offset + length);
  const vector = toVector(cell);
  if (!vector) return `holds ${show(cell)}, which is no vector`;
  if (Array.isArray(vector) && vector.includes('...'))
    return 'holds a vector that was cut short with "..." when it was printed, and must be saved again in full';
  if (vector.length !== length) return `has a vector of ${count(vector.length, 'value')} instead of ${length}`;
  for (let at = 0; at < length; at++) {
    const value = toNumber(vector[at]);
    if (value === undefined) return `has ${show(vector[at])} in its vector, which is not a number`;
    into[offset + at] = value;
  }
  return undefined;
}

export function widthOf(picks: readonly FeatureColumn[]): number {
  return picks.reduce((width, { length = 1 }) => width + length, 0);
}
