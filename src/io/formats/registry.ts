/**
 * Every format of a table, and how it is told. The contents tell it, so a pipe or a misnamed file is read too. A new
 * format is a folder beside this file, and a line in one of its lists. Each heavy library loads when it is needed.
 */

import type { Warning } from '../../errors.js';
import { damaged, InputError } from '../../errors.js';
import type { ByteSource } from '../bytes.js';
import { leadOf } from '../bytes.js';
import type { OpenOptions } from '../options.js';
import type { Table } from '../table.js';
import type { TextSource } from '../text.js';
import { looksLikeArff, openArff } from './arff/arff.js';
import { withoutComments } from './csv/comments.js';
import { openCsv } from './csv/csv.js';
import { foreignFormat } from './foreign.js';
import { looksLikeJson, openJson } from './json/json.js';
import { SHAPE_TEXT, withPoints } from './places/points.js';
import { openWordVectors } from './word-vectors/word-vectors.js';

/** Opens a file of one format. What it unpacks lies on disk past `budget` bytes. */
export type OpenBinary = (bytes: ByteSource, options: OpenOptions, budget: number) => Promise<Table>;

function columnar(format: 'Parquet' | 'Arrow'): OpenBinary {
  return async (bytes) => {
    const { openColumnar } = await import('./columnar/columnar.js');
    return openColumnar(bytes, format);
  };
}

const openArray: OpenBinary = async (bytes) => {
  const { openNpy } = await import('./numpy/npy.js');
  return openNpy(bytes);
};

const openZip: OpenBinary = async (bytes, options, budget) => {
  const { listArchive } = await import('./compression/zip.js');
  const entries = await listArchive(bytes);
  if (entries.some(({ path }) => path === 'xl/workbook.xml')) {
    const { openXlsx } = await import('./xlsx/xlsx.js');
    return openXlsx(bytes.name, entries, options);
  }
  if (entries.some(({ path }) => path.endsWith('.npy'))) {
    const { openNpz } = await import('./numpy/npz.js');
    return openNpz(bytes.name, entries, options, budget);
  }
  const remedy = 'Unpack it, or save the sheet as .xlsx or CSV';
  throw new InputError('unsupported-file', `${bytes.name} is a zip archive, but neither .xlsx nor .npz. ${remedy}.`);
};

/** The binary formats, by their first bytes. */
const BINARY_FORMATS: readonly [lead: RegExp | string, open: OpenBinary][] = [
  [/^PAR1[^ -~]/, columnar('Parquet')],
  [/^(ARROW1\0|\xff{4})/, columnar('Arrow')],
  ['\x93NUMPY', openArray],
  ['PK\x03\x04', openZip],
  ['PK\x05\x06', openZip],
];

/** What opens, or refuses, a file that begins with these bytes. Undefined for text. */
export function binaryFormat(name: string, lead: string): OpenBinary | undefined {
  const refusal = foreignFormat(name, lead, 'bytes');
  if (refusal) return () => Promise.reject(refusal);
  return BINARY_FORMATS.find(([own]) => (typeof own === 'string' ? lead.startsWith(own) : own.test(lead)))?.[1];
}

/** A file of text. The points of a cloud may follow its header as `bytes`. */
interface TextFile {
  bytes: ByteSource;
  text: TextSource;
  /** The first few thousand characters. */
  start: string;
  options: OpenOptions;
  warnings: Warning[];
}

/** Opens a file if it is of one format, and otherwise gives a falsy value. */
type TextFormat = (file: TextFile) => Table | Promise<Table> | false | null | undefined;

/** The characters of a text that tell its format. */
const START_CHARACTERS = 4096;

const PLY_START = /^\s*ply[\s,;]*\n\s*(format|comment)\b/i;
const PCD_START =
  /^(#.*\n|\s)*(version[\s,;]+[\d.]+[\s,;]+)?(fields|columns)[\s,;][\s\S]*\n\s*(size|width|points)[\s,;]/i;

const LIBSVM_START =
  /^(#.*\n|[ \t]*\n|[-+\d.]+ ?\n)*[-+\d.,e]+([ \t]+qid:\d+)?([ \t]+\d+:[-+\d.e]+)+[ \t]*(#.*)?(\n|[\d:]*$)/;

/** What opens a text that is a sparse matrix. Undefined for any other. */
export function sparseFormat(
  text: TextSource,
  options: OpenOptions,
): ((warnings: Warning[]) => Promise<Table>) | undefined {
  const start = text.sample.slice(0, START_CHARACTERS);
  if (/^\s*[^\n,;]*%MatrixMarket/i.test(start) || /\.mtx(\.gz)?$/i.test(text.name))
    return (warnings) =>
      import('./sparse/matrix-market.js').then(({ openMatrixMarket }) => openMatrixMarket(text, options, warnings));
  if (options.delimiter === undefined && LIBSVM_START.test(start))
    return (warnings) => import('./sparse/libsvm.js').then(({ openLibsvm }) => openLibsvm(text, options, warnings));
  return undefined;
}

/** The formats that begin as text, in the order in which they are tried. What is none of them is delimited text. */
const TEXT_FORMATS: readonly TextFormat[] = [
  ({ text: { name }, start }) => {
    const refusal = foreignFormat(name, start, 'text');
    return refusal && Promise.reject(refusal);
  },
  ({ text, warnings, options }) => sparseFormat(text, options)?.(warnings),
  ({ bytes, text, start }) =>
    PLY_START.test(start) && import('./clouds/ply.js').then(({ openPly }) => openPly(bytes, text)),
  ({ bytes, text, start }) =>
    PCD_START.test(start) && import('./clouds/pcd.js').then(({ openPcd }) => openPcd(bytes, text)),
  ({ bytes: { name } }) => {
    const cloud = /\.(ply|pcd)(\.gz)?$/i.exec(name)?.[1];
    return !!cloud && Promise.reject(damaged(name, cloud.toUpperCase(), 'it does not begin as one'));
  },
  ({ text, options, warnings }) =>
    /\.(pts|xyz(n|rgb)?)(\.gz)?$/i.test(text.name) &&
    import('./clouds/point-list.js').then(({ openPointList }) => openPointList(text, options, warnings)),
  ({ text: { name }, start }) => {
    const message = `${name} is not text. Save the table as CSV, JSON, Parquet, Arrow, .xlsx or .npy.`;
    const controls = start.replace(/[^\p{Cc}]|[\t\n]/gu, '').length;
    return controls > start.length / 16 && Promise.reject(new InputError('unsupported-file', message));
  },
  ({ text, warnings }) => {
    const isNamedSo = /\.((geo)?jsonl?|ndjson)(\.gz)?$/i.test(text.name);
    return (isNamedSo || (!/\.[ct]sv(\.gz)?$/i.test(text.name) && looksLikeJson(text))) && openJson(text, warnings);
  },
  ({ text, warnings }) => looksLikeArff(text) && openArff(text, warnings),
  ({ text, options: { delimiter, header, skipRows }, warnings }) =>
    delimiter === undefined && !header && !skipRows && openWordVectors(text, warnings),
];

const SHAPE_NAME = /geom|wkt|shape|point|location|coord/i;

/** The table with its column of shapes, if it has one among the columns that `mayHoldThem`. */
function withShapes(table: Table, mayHoldThem: (column: string) => boolean): Table | Promise<Table> {
  const { columns, types, geometry } = table;
  const candidates = geometry
    ? [geometry.col]
    : [...columns.keys()].filter((col) => mayHoldThem(columns[col]) && (types?.[col] ?? 'text') === 'text');
  return candidates.length > 0 ? withPoints(table, candidates) : table;
}

/** Opens a table in any format. `decode` gives the text of the bytes, if they are of no binary format. */
export async function openFormat(
  bytes: ByteSource,
  options: OpenOptions,
  budget: number,
  decode: (warnings: Warning[]) => TextSource | Promise<TextSource>,
): Promise<Table> {
  const open = binaryFormat(bytes.name, await leadOf(bytes));
  if (open) return withShapes(await open(bytes, options, budget), (name) => SHAPE_NAME.test(name));
  const binary = /\.(parquet|arrow|feather|np[yz]|xlsx)(\.gz)?$/i.exec(bytes.name)?.[1];
  if (binary) throw damaged(bytes.name, `.${binary}`, 'it does not begin as one');
  const warnings: Warning[] = [];
  const text = await decode(warnings);
  const file = { bytes, text, start: text.sample.slice(0, START_CHARACTERS), options, warnings };
  let table: ReturnType<TextFormat>;
  for (const format of TEXT_FORMATS) table ||= format(file);
  const hasShapes = SHAPE_TEXT.test(file.start);
  return withShapes(await (table || openCsv(withoutComments(text), options, warnings)), () => hasShapes);
}
