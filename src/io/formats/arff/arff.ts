/** Weka's ARFF, dense or sparse. A nominal attribute is text, even if its values look like numbers. */
import { InputError, type Warning } from '../../../errors.js';
import { count, show } from '../../../text.js';
import { isPlainNumber, PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { MAX_COLUMNS } from '../../limits.js';
import type { ColumnType } from '../../stored-type.js';
import { type Batch, heading, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';

interface Attribute {
  name: string;
  type: ColumnType;
  /** The value that a sparse row leaves out. */
  zero: unknown;
}

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(String.raw`^@attribute\s+(${QUOTED}|[^\s{]+)\s*(.*)$`, 'i');
/** A value, a brace or a comma; or the start of a comment. */
const TOKENS = new RegExp(String.raw`${QUOTED}|[{},]|%.*|[^\s,{}]+`, 'g');
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };
/** The most cells in a batch. A short piece of sparse rows can stand for very many. */
const BATCH_CELLS = 2 ** 18;

export function looksLikeArff({ name, sample }: TextSource): boolean {
  return /\.arff(\.gz)?$/i.test(name) || /^@relation\s/i.test(sample.split('\n').find(isContent)?.trim() ?? '');
}

function isContent(line: string): boolean {
  return /^\s*[^\s%]/.test(line);
}

function unquote(token: string): string {
  return /^(['"]).*\1$/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, (_, code) => ESCAPES[code] ?? code) : token;
}

function tokensOf(line: string): string[] {
  return (line.match(TOKENS) ?? []).filter((token) => token[0] !== '%');
}

function invalid(name: string, line: number, fault: string): InputError {
  return new InputError('invalid-arff', `Line ${line} of ${name} ${fault}.`);
}

function toAttribute(declaration: string, refuse: (fault: string) => Error): Attribute {
  const [, name, kind] = ATTRIBUTE.exec(declaration) ?? [];
  if (!kind) throw refuse(`is ${show(declaration)}, where ARFF has @attribute with a name and a type, or @data`);
  if (/^(numeric|real|integer)\b/i.test(kind)) return { name: unquote(name), type: 'number', zero: 0 };
  if (kind[0] === '{') return { name: unquote(name), type: 'text', zero: unquote(tokensOf(kind)[1] ?? '') };
  if (/^(string|date)\b/i.test(kind)) return { name: unquote(name), type: 'text', zero: null };
  throw refuse(`declares the type ${show(kind)}, which is not read. Use numeric, nominal, string or date`);
}

/** The lines from `firstLine` on that are neither empty nor comments, with their numbers. */
async function* contentLines(text: TextSource, firstLine: number): AsyncIterable<[number, string][]> {
  let next = firstLine;
  for await (const piece of wholeLines(text, firstLine)) {
    const lines = piece.slice(0, -1).split('\n');
    yield lines.map((line): [number, string] => [next++, line.trim()]).filter(([, line]) => isContent(line));
  }
}

async function readHeader(text: TextSource): Promise<{ attributes: Attribute[]; firstLine: number }> {
  const attributes: Attribute[] = [];
  let isListOpen = false;
  for await (const lines of contentLines(text, 1)) {
    for (const [number, line] of lines) {
      if (/^@data\b/i.test(line) || attributes.length > MAX_COLUMNS) return { attributes, firstLine: number + 1 };
      if (!isListOpen && !/^@relation\b/i.test(line))
        attributes.push(toAttribute(line, (fault) => invalid(text.name, number, fault)));
      const tokens = tokensOf(line);
      isListOpen = (isListOpen || tokens.includes('{')) && !tokens.includes('}');
    }
  }
  throw new InputError('invalid-arff', `${text.name} has no line @data, so it is cut short or is not ARFF.`);
}

/** The values between commas. One that holds spaces should be quoted, but often is not. */
function valuesOf(tokens: readonly string[]): string[] {
  if (!tokens.includes(',')) return [...tokens];
  const values = [''];
  for (const token of tokens) {
    if (token === ',') values.push('');
    else values[values.length - 1] += values[values.length - 1] ? ` ${token}` : token;
  }
  return values;
}

function toRow(line: string, attributes: readonly Attribute[], refuse: (fault: string) => Error): unknown[] {
  const toCell = (value: string, col: number): unknown => {
    const text = unquote(value);
    return value === '?' ? null : attributes[col].type === 'number' && isPlainNumber(text) ? Number(text) : text;
  };
  const tokens = tokensOf(line);
  if (tokens.lastIndexOf('{') > 0) throw refuse('ends in the weight of its row. Make the weights an attribute');
  if (tokens[0] !== '{') {
    const values = attributes.length === 1 ? [tokens.join(' ')] : valuesOf(tokens);
    if (values.length === attributes.length + 1 && values.at(-1) === '') values.pop();
    if (values.length === attributes.length) return values.map(toCell);
    throw refuse(`has ${count(values.length, 'value')}, but there are ${count(attributes.length, 'attribute')}`);
  }
  const pairs = tokens.slice(1, -1).filter((token) => token !== ',');
  if (tokens.at(-1) !== '}' || pairs.length % 2 === 1) throw refuse('is no whole sparse row');
  const row = attributes.map(({ zero }) => zero);
  for (let at = 0; at < pairs.length; at += 2) {
    const col = Number(pairs[at]);
    if (!(col in row)) throw refuse(`names attribute ${show(pairs[at])}, but they go from 0 to ${row.length - 1}`);
    row[col] = toCell(pairs[at + 1], col);
  }
  return row;
}

export async function openArff(text: TextSource, warnings: Warning[]): Promise<Table> {
  const { attributes, firstLine } = await readHeader(text);
  const step = Math.ceil(BATCH_CELLS / Math.max(1, attributes.length));
  async function* batches(): AsyncIterable<Batch> {
    for await (const all of contentLines(text, firstLine)) {
      for (let first = 0; first < all.length; first += step) {
        const lines = all.slice(first, first + step);
        const rows = lines.map(([number, line]) =>
          toRow(line, attributes, (fault) => invalid(text.name, number, fault)),
        );
        yield { rows: rows.length, cell: (row, col) => rows[row][col], place: (row) => `Line ${lines[row][0]}` };
      }
    }
  }
  return {
    ...heading(
      text.name,
      attributes.map(({ name }) => name),
    ),
    types: attributes.map(({ type }) => type),
    numberFormat: PLAIN_NUMBER_FORMAT,
    warnings,
    batches,
  };
}
