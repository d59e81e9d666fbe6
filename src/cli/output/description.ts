/** The clusters in words, for a terminal. */
import type { FileData } from '../../io/reading/read.js';
import type { Model } from '../../model/model.js';
import { describeClusters } from '../../report/describe.js';
import { rowNamesOf } from '../../report/names.js';
import { ModelRows } from '../../report/rows.js';
import { clipped, count } from '../../text.js';
import { printable } from './format.js';

const MOST = { rows: 20000, clusters: 12, letters: 32 };
/** Names take one more reading of the file. Past so many rows that is done only on request. */
const NAMED_ROWS = 1e6;

export async function describeInText(
  model: Model,
  data: FileData,
  { label, threads }: { label?: string; threads?: number },
): Promise<string> {
  const { shown, isAll } = await (await ModelRows.open(model, data, { threads })).sample(MOST.rows);
  const descriptions = describeClusters(model, shown, MOST.clusters);
  const namesOf = label !== undefined || data.rows <= NAMED_ROWS ? await rowNamesOf(model, data, label) : undefined;
  const names = await namesOf?.(descriptions.flatMap(({ typical }) => typical));
  const nameOf = (row: number): string => clipped(names?.get(row) ?? `row ${row}`, MOST.letters);
  const paragraphs = descriptions.map(({ cluster, size, separation, traits, typical }) => [
    `Cluster ${cluster}: ${size}.${separation && ` ${separation}.`}`,
    ...traits.map((trait) => `  ${trait}`),
    ...(typical.length > 0 ? [`  typical: ${typical.map(nameOf).join('; ')}`] : []),
  ]);
  const notes = [
    descriptions.length < model.clusters &&
      `These are the ${descriptions.length} largest of ${model.clusters} clusters; --report describes more.`,
    !model.state.categories &&
      descriptions.some(({ traits }) => traits.length > 0) &&
      'The values are means over the rows of each cluster.',
    !isAll && `They are described from a sample of ${count(shown.length, 'row')}.`,
    descriptions.some(({ typical }) => typical.some((row) => !names?.has(row))) &&
      'Rows count from 0; --label COLUMN names them.',
  ].filter((note) => note !== false);
  return [...paragraphs, ...(notes.length > 0 ? [[notes.join(' ')]] : [])]
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}
