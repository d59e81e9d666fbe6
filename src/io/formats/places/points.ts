/** Gives a table whose rows have points on a map two more columns, with their coordinates. */

import { placeColumns } from '../../../data/transforms/places.js';
import { warning } from '../../../errors.js';
import { phrase, setting } from '../../../phrase.js';
import { show } from '../../../text.js';
import { type Batch, heading, type Piece, type Table } from '../../table.js';

/** A shape as well-known text, with or without the SRID that PostGIS puts before it, or as GeoJSON in text. */
export const SHAPE_TEXT =
  /\b(multi)?(point|linestring|polygon)\s*(z|m|zm)?\s*\(|"type"+\s*:\s*"+(Multi)?(Point|LineString|Polygon)"/i;
const POINT_TEXT = /^\s*(?:srid=\d+;)?\s*(?:multi)?point\s*(?:z|m|zm)?\s*\(\(?\s*([-+\d.e]+)\s+([-+\d.e]+)[^,]*$/i;

const SAMPLED_ROWS = 64;

/** The x and y of a cell that holds one point. */
function pointOf(cell: unknown): readonly number[] | undefined {
  if (typeof cell === 'string') {
    const text =
      POINT_TEXT.exec(cell) ??
      (cell.includes('Point"') ? /"coordinates"\s*:\s*\[+\s*([-\d.e]+)\s*,\s*([-\d.e]+)[^[]*$/i.exec(cell) : null);
    return text?.slice(1).map(Number);
  }
  const { type, coordinates } = (cell ?? {}) as { type?: string; coordinates?: unknown[] };
  const point =
    type === 'Point' ? coordinates : type === 'MultiPoint' && coordinates?.length === 1 ? coordinates[0] : null;
  return Array.isArray(point) && point.length >= 2 ? point.map((value) => Number(value ?? Number.NaN)) : undefined;
}

/** A batch of `width` columns, followed by the y and the x of the points in one of them. */
function widened(batch: Batch, col: number, width: number): Batch {
  const numbers = new Float64Array(batch.rows * (width + 2)).fill(Number.NaN);
  for (let row = 0, at = 0; row < batch.rows; row++, at += width + 2) {
    if (batch.numbers) numbers.set(batch.numbers.subarray(row * width, (row + 1) * width), at);
    const [x = Number.NaN, y = Number.NaN] = pointOf(batch.cell(row, col)) ?? [];
    numbers.set([y, x], at + width);
  }
  return {
    ...batch,
    numbers,
    verbatim: undefined,
    cell: (row, own) => (own < width ? batch.cell(row, own) : numbers[row * (width + 2) + own]),
  };
}

function withCoordinates(table: Table, col: number, names: readonly string[]): Table {
  const { header, columns, types, pieces } = table;
  const width = columns.length;
  async function* batches(wanted?: readonly number[]): AsyncIterable<Batch> {
    const isNeeded = wanted?.some((own) => own >= width) ?? true;
    const read = wanted && [...new Set(wanted.map((own) => (own < width ? own : col)))];
    for await (const batch of table.batches(read)) yield isNeeded || batch.numbers ? widened(batch, col, width) : batch;
  }
  return {
    ...table,
    ...heading(table.name, [...(header ?? columns), ...names]),
    types: types && [...types, 'number', 'number'],
    batches,
    pieces: pieces && { ...pieces, open: (piece: Piece) => withCoordinates(pieces.open(piece), col, names) },
  };
}

/** Looks for shapes in the first rows of some columns. If most are points, their coordinates become columns. */
export async function withPoints(table: Table, candidates: readonly number[]): Promise<Table> {
  let sample: unknown[][] = [];
  for await (const batch of table.batches(candidates)) {
    const rows = [...new Array(Math.min(batch.rows, SAMPLED_ROWS)).keys()];
    sample = candidates.map((col) => rows.map((row) => batch.cell(row, col)).filter(Boolean));
    if (batch.rows > 0) break;
  }
  const isShape = (cell: unknown): boolean =>
    typeof cell === 'string' ? SHAPE_TEXT.test(cell.slice(0, 40)) : 'coordinates' in Object(cell);
  const found = table.geometry ? 0 : sample.findIndex((cells) => 2 * cells.filter(isShape).length > cells.length);
  if (found < 0) return table;
  const col = candidates[found];
  const geometry = table.geometry ?? { col, id: -1, derived: 0, members: {} };
  const points = (sample[found] ?? []).map(pointOf).filter((point) => point !== undefined);
  const areDegrees = !points.some(([x, y]) => Math.abs(x) > 360 || Math.abs(y) > 90);
  const names = areDegrees ? ['latitude', 'longitude'] : ['y', 'x'];
  // A table may have the coordinates in columns of its own too.
  const areNew =
    String(placeColumns([...table.columns, ...names])) === String(names) &&
    !names.some((name) => table.columns.includes(name));
  if (2 * points.length <= (sample[found]?.length ?? 0) || !areNew) return { ...table, geometry };
  const alone = areDegrees ? setting('metric', 'geographic') : setting('features', names);
  const message = phrase`The points in ${show(table.columns[col])} give the columns ${names.join(' and ')}. To cluster by those alone, pass ${alone}.`;
  table.warnings.push(warning('layout', message));
  return { ...withCoordinates(table, col, names), geometry: { ...geometry, derived: names.length } };
}
