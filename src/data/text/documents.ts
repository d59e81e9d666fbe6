/** The option `text`: a table's column of documents becomes its features. */

import { InputError, optionError, warning } from '../../errors.js';
import { count, show } from '../../text.js';
import { type Data, MAX_FEATURES, type RowSource, type TextColumns } from '../matrix.js';
import type { TransformSpec } from '../schema.js';
import { toCells } from '../sources/tables.js';
import { textColumnsOf } from '../sources/text-columns.js';
import { SparseReader } from '../sparse/reader.js';
import { tfIdf, vocabularyOf, WordCounter, type WordCounts } from './tf-idf.js';
import { wordSplitter } from './words.js';

/**
 * The words in the latest column that was read of a file. A job reads that for its fit, and for each of its outputs.
 */
const counted: WeakMap<TextColumns, WordCounts & { column: string }> = new WeakMap();

async function countWords(table: TextColumns, column: string, rows: number): Promise<WordCounts> {
  const known = counted.get(table);
  if (known?.column === column) return known;
  const [texts] = await table.read(
    [column],
    Array.from({ length: rows }, (_, row) => row),
  );
  const split = wordSplitter();
  const counter = new WordCounter();
  for (const text of texts) counter.add(split(text));
  const counts = { ...counter.finish(), column };
  counted.set(table, counts);
  return counts;
}

/**
 * Reads documents, by a model's words if the columns are `fixed`. Null without the transform `text`, and if a model is
 * given rows that have no text, and so must be in its features already.
 */
export async function readDocuments(
  data: Data,
  reading: { transforms: readonly TransformSpec[]; features?: readonly string[] | null; fixed: object | null },
  mostWords: number = MAX_FEATURES,
): Promise<SparseReader | null> {
  const spec = reading.transforms.find((own) => own.name === 'text');
  if (!spec) return null;
  const words = reading.fixed && reading.features;
  const { column, idf } = spec;
  const cells = toCells(data);
  const table = typeof cells?.columns[0] === 'number' ? undefined : textColumnsOf(data);
  if (!table && words) return null;
  if (!table)
    throw optionError(
      'text',
      column,
      'names a column, but these rows have no names. Pass records, or a table from readTable.',
    );
  const counts = await countWords(table, column, cells?.rows ?? (data as RowSource).rows ?? 0);
  const vocabulary = words ? { words, idf, found: words.length } : vocabularyOf(counts, mostWords, reading.features);
  const { length } = vocabulary.words;
  if (length === 0)
    throw new InputError(
      'no-features',
      `No word is in two documents of the column ${show(column)}, so none are alike. Name a column of text.`,
      { column },
    );
  const cut = warning('rare-words', `Of ${count(vocabulary.found, 'word')}, only the commonest ${length} are used.`);
  const transforms = reading.transforms.map((own) => (own === spec ? { ...spec, idf: vocabulary.idf } : own));
  return new SparseReader(
    tfIdf(counts, vocabulary),
    { names: vocabulary.words, transforms, encoding: [], codebook: null },
    vocabulary.found > length ? [cut] : [],
  );
}
