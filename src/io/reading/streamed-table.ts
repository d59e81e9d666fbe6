/** A table that is read once, as it comes, and in which a bad line spoils only itself. */

import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError, type Warning } from '../../errors.js';
import { latin1, leadOf } from '../bytes.js';
import { looksLikeArff, openArff } from '../formats/arff/arff.js';
import { csvLines, jsonLines } from '../formats/common/lines.js';
import { withoutComments } from '../formats/csv/comments.js';
import { foreignFormat } from '../formats/foreign.js';
import { looksLikeJson, openJson } from '../formats/json/json.js';
import { binaryFormat, sparseFormat } from '../formats/registry.js';
import { openWordVectors } from '../formats/word-vectors/word-vectors.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import { decodeText, openText, type TextSource } from '../text.js';
import { openBytes } from './file-bytes.js';
import { openTable } from './open.js';

/** How many lines a pipe's layout is judged by. Two or more will do once it has been quiet for `quietMs`. */
const SAMPLE = { lines: 50, characters: 2 ** 24, quietMs: 300 };
/** The bytes of an unpacked file that stay in memory. */
const BUDGET = 2 ** 24;

/**
 * Opens a table that is read once. Nothing is read ahead of the batches that are taken, so a fast writer waits for a
 * slow reader.
 */
export async function openStreamedTable(path: string, options: FileOptions): Promise<Table> {
  const warnings: Warning[] = [];
  const found = path === '-' ? null : await stat(path).catch(() => null);
  const live = path === '-' || found?.isFIFO() || found?.isCharacterDevice() || found?.isSocket();
  let text: TextSource;
  if (live) text = await liveText(path, options, warnings);
  else {
    if (found?.isDirectory()) return openTable(path, options, BUDGET);
    const bytes = await openBytes(path, BUDGET);
    const open = binaryFormat(bytes.name, await leadOf(bytes));
    if (open) return open(bytes, options, BUDGET);
    text = await openText(bytes, options.encoding, warnings);
  }
  const refusal = foreignFormat(text.name, text.sample.slice(0, 4096), 'text');
  if (refusal) throw refusal;
  const openSparse = sparseFormat(text, options);
  if (openSparse && (!live || text.whole)) return openSparse(warnings);
  if (openSparse)
    throw new InputError(
      'unsupported-file',
      `${text.name} is a sparse matrix, which is read whole. Name the file instead.`,
    );
  if (looksLikeArff(text) && (!live || text.whole)) return openArff(text, warnings);
  const words = options.delimiter === undefined && openWordVectors(text, warnings);
  if (words) return words;
  if (/\.[ct]sv(\.gz)?$/i.test(path) || !looksLikeJson(text)) return csvLines(withoutComments(text), options, warnings);
  const table = jsonLines(text, warnings);
  if (table) return table;
  if (!live || text.whole) return openJson(text, warnings);
  throw new InputError(
    'invalid-json',
    `${text.name} is JSON, but not one record to a line. Name the file, or send JSON Lines.`,
  );
}

async function liveText(path: string, { encoding }: FileOptions, warnings: Warning[]): Promise<TextSource> {
  const name = path === '-' ? 'standard input' : path;
  const source: AsyncIterator<Buffer> = (path === '-' ? process.stdin : createReadStream(path))[Symbol.asyncIterator]();
  const first = await source.next();
  const lead: Buffer = first.done ? Buffer.alloc(0) : first.value;
  if (binaryFormat(name, latin1(lead.subarray(0, 128))) || (lead[0] === 0x1f && lead[1] === 0x8b)) {
    throw new InputError('unsupported-file', `${name} is not text. Name the file instead, or unpack it on the way.`);
  }
  const pieces = decodeText(name, () => following(first, source), lead, encoding, warnings)()[Symbol.asyncIterator]();
  let sample = '';
  let next = pieces.next();
  for (let lines = 0; lines < SAMPLE.lines && sample.length < SAMPLE.characters; ) {
    const quiet = new Promise<null>((resolve) => lines >= 2 && setTimeout(resolve, SAMPLE.quietMs, null).unref());
    const piece = await Promise.race([next, quiet]);
    if (!piece) break;
    if (piece.done) return { name, sample, whole: true, pieces: () => following({ value: sample }, pieces) };
    sample = sample + piece.value;
    next = pieces.next();
    lines = lines + piece.value.split('\n').length - 1;
  }
  // It may fail, when the input is closed, with nobody left to await it.
  next.catch(() => {});
  async function* all(): AsyncIterable<string> {
    yield sample;
    yield* following(await next, pieces);
  }
  return { name, sample, whole: false, pieces: all };
}

async function* following<Item>(first: IteratorResult<Item>, rest: AsyncIterator<Item>): AsyncIterable<Item> {
  for (let next = first; !next.done; next = await rest.next()) yield next.value;
}
