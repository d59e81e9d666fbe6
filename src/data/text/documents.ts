/** The option `text`: a table's column of documents becomes its features. */

import { InputError, optionError, type Warning, warning } from '../../errors.js';
import { count, show } from '../../text.js';
import type { Data, Matrix, RowSource } from '../matrix.js';
import type { TextSpec, TransformSpec } from '../schema.js';
import { toInput } from '../sources/input.js';
import { type Input, RowReader } from '../sources/reader.js';
import { toCells } from '../sources/tables.js';
import { textColumnsOf } from '../sources/text-columns.js';
import { denseSource } from '../sparse.js';
import { restoreTransforms } from '../transforms/list.js';
import { tfIdf, vocabularyOf } from './tf-idf.js';
import { wordSplitter } from './words.js';

/** Makes each row of zeros a missing one. */
async function* withEmptyMissing(chunks: AsyncIterable<Matrix>): AsyncIterable<Matrix> {
  for await (const chunk of chunks) {
    const { data, cols } = chunk;
    for (let start = 0; start < data.length; start += cols) {
      let at = start;
      while (at < start + cols && data[at] === 0) at++;
      if (at === start + cols) data.fill(Number.NaN, start, at);
    }
    yield chunk;
  }
}

/**
 * Reads documents, by a model's words if the columns are `fixed`. Null if a model is given rows that have no text, and
 * so must be in its features already.
 */
export async function documentReader(
  data: Data,
  spec: TextSpec,
  reading: { transforms: readonly TransformSpec[]; features?: readonly string[] | null; fixed: object | null },
  around: (input: Input) => Input,
): Promise<RowReader | null> {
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
  const rows = cells?.rows ?? (data as RowSource).rows ?? 0;
  const [texts] = await table.read(
    [column],
    Array.from({ length: rows }, (_, row) => row),
  );
  const split = wordSplitter();
  function* documents(): Iterable<string[]> {
    for (const text of texts) yield split(text);
  }
  const vocabulary = words ? { words, idf, found: words.length } : vocabularyOf(documents(), reading.features);
  if (vocabulary.words.length === 0)
    throw new InputError(
      'no-features',
      `No word is in two documents of the column ${show(column)}, so none are alike. Name a column of text.`,
      { column },
    );
  const notices: Warning[] = [];
  if (vocabulary.found > vocabulary.words.length)
    notices.push(
      warning(
        'rare-words',
        `Of ${count(vocabulary.found, 'word')}, only the commonest ${vocabulary.words.length} are used.`,
      ),
    );
  const input = toInput({ ...denseSource(tfIdf(documents(), vocabulary)), features: vocabulary.words });
  const transforms = reading.transforms.map((own) => (own === spec ? { ...spec, idf: vocabulary.idf } : own));
  return new RowReader(
    around({ ...input, notices, chunks: () => withEmptyMissing(input.chunks()) }),
    { names: vocabulary.words, transforms, encoding: [], codebook: null },
    restoreTransforms(transforms, vocabulary.words, null),
  );
}
