/** The words that tell a cluster from the others, where the features stand for a text. */

import type { Data } from '../../data/matrix.js';
import { textColumnsOf } from '../../data/sources/text-columns.js';
import { wordSplitter } from '../../data/text/words.js';
import { sum } from '../../math/arrays.js';
import type { Model } from '../../model/model.js';
import type { SampledRow } from './sample.js';

const ELEMENT = /\[\d+\]$/;
/** The columns that are looked at, the rows that tell which holds the text, and the letters that are read of a cell. */
const JUDGED = { columns: 64, rows: 200, letters: 2000 };
const MOST_WORDS = 6;
/** A telling word is in so many of a cluster's rows, and so many times as common there as in all. */
const TELLING = { rows: 2, ratio: 1.5 };

/** Whether a feature is an element of a vector column, which means nothing by itself. */
export function isElement(feature: string): boolean {
  return ELEMENT.test(feature);
}

/** Whether a feature is left to the telling words, if a study has those. */
export function isInWords({ params }: Model, feature: string): boolean {
  return params.text !== undefined || isElement(feature);
}

/** Gives the function that finds the different words at the start of a text. */
function wordFinder(): (text: string) => string[] {
  const split = wordSplitter();
  return (text) => [...new Set(split(text.slice(0, JUDGED.letters)))];
}

/** The texts of some rows, from the column with the most different words. Null if no text lies beside a vector. */
async function readTexts(
  { features, params: { text } }: Model,
  data: Data,
  rows: readonly number[],
): Promise<string[] | null> {
  const table = (text !== undefined || features?.some(isElement)) && textColumnsOf(data);
  if (!table) return null;
  if (text !== undefined) return (await table.read([text], rows))[0];
  const used = new Set(features?.map((name) => name.replace(ELEMENT, '')));
  const others = table.columns.filter((name) => !used.has(name)).slice(0, JUDGED.columns);
  const wordsOf = wordFinder();
  const judged = rows.filter((_, at) => at % Math.ceil(rows.length / JUDGED.rows) === 0);
  // An identifier is different in every row, but has one word. A class has few different ones.
  const scores = (await table.read(others, judged)).map((texts) =>
    sum([...new Set(texts)].map((text) => (/^[[{]/.test(text) ? 0 : wordsOf(text).length ** 2))),
  );
  const best = Math.max(0, ...scores);
  return best > 0 ? (await table.read([others[scores.indexOf(best)]], rows))[0] : null;
}

/**
 * Each cluster's telling words, the most telling first. `sizes` has the rows of each cluster, and then the outliers.
 */
export async function tellingWords(
  model: Model,
  data: Data,
  sample: readonly SampledRow[],
  sizes: readonly number[],
): Promise<string[][] | null> {
  const texts = await readTexts(
    model,
    data,
    sample.map(({ index }) => index),
  );
  if (!texts) return null;
  const wordsOf = wordFinder();
  const groups = sizes.map(() => ({ rows: 0, counts: new Map<string, number>() }));
  for (const [at, { label }] of sample.entries()) {
    const group = groups[label < 0 ? model.clusters : label];
    group.rows++;
    for (const word of wordsOf(texts[at])) group.counts.set(word, (group.counts.get(word) ?? 0) + 1);
  }
  const overall = new Map<string, number>();
  const total = sum(sizes);
  for (const [group, { rows, counts }] of groups.entries())
    for (const [word, times] of counts)
      overall.set(word, (overall.get(word) ?? 0) + (times * sizes[group]) / (rows * total));
  return groups.slice(0, -1).map(({ rows, counts }) =>
    [...counts]
      .map(([word, times]) => ({ word, times, ratio: times / rows / (overall.get(word) as number) }))
      .filter(({ times, ratio }) => times >= TELLING.rows && ratio >= TELLING.ratio)
      .sort((a, b) => b.times * Math.log(b.ratio) ** 2 - a.times * Math.log(a.ratio) ** 2)
      .slice(0, MOST_WORDS)
      .map(({ word }) => word),
  );
}
