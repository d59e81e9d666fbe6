/** What PLY and PCD share: a header that lists a point's fields, and the points, of which x, y and z are read. */
import { damaged, InputError } from '../../../errors.js';
import { count, list, show } from '../../../text.js';
import { type ByteSource, slice, viewOf } from '../../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Batch, heading, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';

export interface Field {
  name: string;
  /** NumPy's name of its type. */
  type: string;
  /** How many values it has. */
  count: number;
}

export interface Cloud {
  name: string;
  format: 'PLY' | 'PCD';
  points: number;
  fields: Field[];
}

const AXES = ['x', 'y', 'z'];
const BATCH_POINTS = 2 ** 14;

const READERS: Record<string, (view: DataView, at: number, little: boolean) => number> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export function bytesOf(fields: readonly Field[]): number {
  return fields.reduce((total, field) => total + field.count * Number(field.type[1]), 0);
}

/** The words of each line of a header, in lower case. */
export function headerLines(header: string): string[][] {
  return header
    .toLowerCase()
    .split('\n')
    .map((line) => line.trim().split(/[\s,;]+/));
}

/** Where the binary part begins, after a header of so many lines. They all end as the first does. */
export async function afterLines(bytes: ByteSource, lines: number): Promise<number> {
  const lead = Buffer.from(await slice(bytes, 0, Math.min(bytes.size, 2 ** 20))).toString('latin1');
  const end = lead.includes('\n') && lead.search(/\r(?!\n)|\n/) === lead.indexOf('\n') ? '\n' : '\r';
  return lead.split(end, lines).join(end).length + 1;
}

export function tooShort({ name, format, points }: Cloud, held: number): Error {
  return damaged(
    name,
    format,
    `its header promises ${count(points, 'point')}, and it holds at most ${Math.max(0, Math.floor(held))}`,
  );
}

/** The places of x, y and z among the fields. */
function axesOf({ name, format, points, fields }: Cloud): number[] {
  const odd = fields.find(
    (field) => !Object.hasOwn(READERS, field.type) || !Number.isInteger(field.count) || field.count < 0,
  );
  if (odd) throw damaged(name, format, `the field ${show(odd.name)} has no known type and size`);
  if (!Number.isSafeInteger(points) || points < 0) throw damaged(name, format, 'its header has no number of points');
  if (points === 0) throw new InputError('no-rows', `${name} has no points.`);
  const places = AXES.map((axis) => fields.findIndex((field) => field.name === axis));
  if (places[0] < 0 || places[1] < 0)
    throw new InputError('no-features', `${name} has no x and y among ${list(fields.map((field) => field.name))}.`);
  return places.filter((place) => place >= 0);
}

/** A point that is not finite becomes a missing one. */
function batchOf(numbers: Float64Array, cols: number, place: Batch['place']): Batch {
  const known = numbers.map((value) => (Number.isFinite(value) ? value : Number.NaN));
  const cell = (row: number, col: number): number | null =>
    Number.isNaN(known[row * cols + col]) ? null : known[row * cols + col];
  return { rows: known.length / cols, numbers: known, cell, place };
}

function tableOf({ name }: Cloud, cols: number, batches: Table['batches']): Table {
  const names = AXES.slice(0, cols);
  return {
    ...heading(name, names),
    types: names.map(() => 'number'),
    numberFormat: PLAIN_NUMBER_FORMAT,
    coordinates: names,
    warnings: [],
    batches,
  };
}

/** Points that begin at the byte `start`. With `byField`, each field has the values of all points together. */
export function binaryCloud(
  cloud: Cloud,
  bytes: ByteSource,
  start: number,
  { little = true, byField = false }: { little?: boolean; byField?: boolean },
): Table {
  const { points, fields } = cloud;
  const axes = axesOf(cloud);
  const size = bytesOf(fields);
  if (start + points * size > bytes.size) throw tooShort(cloud, (bytes.size - start) / size);
  const step = Math.ceil((BATCH_POINTS * 64) / Math.max(64, size));
  return tableOf(cloud, axes.length, async function* batches(): AsyncIterable<Batch> {
    for (let first = 0; first < points; first += step) {
      const rows = Math.min(step, points - first);
      const read = async (from: number, stride: number): Promise<DataView> =>
        viewOf(await slice(bytes, from + first * stride, from + (first + rows) * stride));
      const records = byField ? null : await read(start, size);
      const numbers = new Float64Array(rows * axes.length);
      for (const [col, place] of axes.entries()) {
        const before = bytesOf(fields.slice(0, place));
        const own = bytesOf([fields[place]]);
        const get = READERS[fields[place].type];
        const view = records ?? (await read(start + before * points, own));
        for (let row = 0; row < rows; row++)
          numbers[row * axes.length + col] = get(view, records ? row * size + before : row * own, little);
      }
      yield batchOf(numbers, axes.length, (row) => `Point ${first + row + 1}`);
    }
  });
}

/** The words of a line. Commas between words that other marks part are decimal ones. */
function wordsOf(line: string, least: number): string[] {
  const words = line.split(/\s*[;|]\s*|,?\s+/);
  return words.length >= least ? words.map((word) => word.replace(',', '.')) : line.split(/[\s,;|]+/);
}

/** Points of one line each. They begin at the line `firstLine`, but for `skipped` more lines that are not empty. */
export function textCloud(cloud: Cloud, text: TextSource, size: number, firstLine: number, skipped: number = 0): Table {
  const { name, format, points, fields } = cloud;
  const valuesIn = (some: readonly Field[]): number => some.reduce((total, field) => total + field.count, 0);
  const places = axesOf(cloud).map((place) => valuesIn(fields.slice(0, place)));
  const width = valuesIn(fields);
  if (2 * points * width > size) throw tooShort(cloud, size / (2 * width));
  return tableOf(cloud, places.length, async function* batches(): AsyncIterable<Batch> {
    let line = firstLine - 1;
    let seen = -skipped;
    for await (const piece of wholeLines(text, firstLine)) {
      const numbers: number[] = [];
      const lines: number[] = [];
      for (const content of piece.slice(0, -1).split('\n')) {
        line++;
        if (content.trim() === '' || seen === points || seen++ < 0) continue;
        const words = wordsOf(content.trim(), width);
        if (words.length < width)
          throw damaged(name, format, `line ${line} has ${count(words.length, 'value')} instead of ${width}`);
        for (const place of places) {
          const value = Number(words[place]);
          if (Number.isNaN(value) && !/nan|inf|ind/i.test(words[place]))
            throw damaged(name, format, `line ${line} has ${show(words[place])} for a coordinate`);
          numbers.push(value);
        }
        lines.push(line);
      }
      if (lines.length > 0) yield batchOf(Float64Array.from(numbers), places.length, (row) => `Line ${lines[row]}`);
      if (seen === points) return;
    }
    throw tooShort(cloud, seen);
  });
}
