/** The clusters in words and by their means, for a terminal. */
import type { JobResult } from '../../job/fit-file.js';
import { MOST_DENSE } from '../../model/nearest.js';
import { clustersInWords, fuzzifierNote, stabilityInWords, verdictInWords } from '../../report/in-words.js';
import { rowNamesOf } from '../../report/study/names.js';
import type { Study } from '../../report/study/study.js';
import { CORE } from '../../report/study/totals.js';
import { clipped } from '../../text.js';
import { formatCenters, printable } from './format.js';
import type { Account } from './summary.js';
import { formatMode, learnedColumns, percent, titleColumns } from './tables.js';

const MOST = { clusters: 12, letters: 32, text: 88 };
/** Names take one more reading of the file. Past so many rows that is done only on request. */
const NAMED_ROWS = 1e6;

function meansOf(
  { model, description, numbers, shown, isWeighted, hasWords }: Study,
  stability: readonly (number | null)[],
): Account['means'] {
  const { features, overall } = description;
  const clusters = model.clusters > MOST_DENSE ? [] : description.clusters;
  const hasCore = clusters.some(({ core, rows }) => core < rows);
  const column = (name: string, isShown: boolean, cells: string[]): string[][] => (isShown ? [[name, ...cells]] : []);
  const leading = [
    ...titleColumns(model),
    ['rows', ...clusters.map(({ rows }) => String(rows))],
    [isWeighted ? 'share of weight' : 'share', ...clusters.map(({ weight }) => percent(weight, overall.weight))],
    ...column(
      'core',
      hasCore,
      clusters.map(({ core }) => String(core)),
    ),
    ...column(
      'stability',
      stability.some((own) => own !== null),
      stability.map((own) => own?.toFixed(2) ?? '-'),
    ),
    ...learnedColumns(model),
  ];
  const cols = shown.filter((col) => col < numbers);
  const formatted = formatCenters(
    clusters.map(({ means }) => cols.map((col) => means[col] ?? overall.means[col] ?? 0)),
  );
  const values = [
    ...formatted.map((cells, place) => [
      features[cols[place]],
      ...cells.map((cell, at) => (clusters[at].means[cols[place]] === null ? '-' : cell)),
    ]),
    ...Object.keys(overall.categories).map((name) => [
      name,
      ...clusters.map(({ categories }) => (categories[name][0] ? formatMode(categories[name][0]) : '-')),
    ]),
    ...column(
      'words',
      hasWords,
      clusters.map(({ words }) => clipped(words.slice(0, 4).join(', '), 48)),
    ),
  ];
  const subject =
    hasWords || values.length === 0
      ? "Each cluster's rows"
      : `${numbers > 0 ? 'Means' : 'Commonest categories'} of each cluster's rows`;
  return {
    leading,
    values,
    source: '--profiles',
    title: `${subject}${hasCore ? `. The core has a membership of ${CORE} or more` : ''}`,
  };
}

async function textOf({ data, analyses }: JobResult, study: Study, label: string | undefined): Promise<string> {
  const { model, sample, description } = study;
  const texts = clustersInWords(study, MOST.clusters);
  const namesOf = label !== undefined || data.rows <= NAMED_ROWS ? await rowNamesOf(model, data, label) : undefined;
  const names = await namesOf?.(texts.flatMap(({ typical, medoid }) => typical.concat(medoid ?? [])));
  const nameOf = (row: number): string =>
    clipped(names?.get(row) ?? `row ${row}`, study.hasWords ? MOST.text : MOST.letters);
  const typicalLines = (own: string[]): string[] =>
    (study.hasWords ? own : [own.join('; ')]).filter(Boolean).map((text) => `  typical: ${text}`);
  const paragraphs = texts.map(({ cluster, title, size, separation, traits, typical, medoid }) => {
    const stability = analyses.assessment.stability[cluster];
    return [
      `Cluster ${title}: ${[size, separation, stability !== null && stabilityInWords(stability)].filter(Boolean).join('. ')}.`,
      ...traits.map((trait) => `  ${trait}`),
      ...(medoid === undefined ? [] : [`  medoid: ${nameOf(medoid)}`]),
      ...typicalLines(typical.map(nameOf)),
    ];
  });
  const notes = [
    texts.length < model.clusters &&
      `These are the ${texts.length} largest of ${model.clusters} clusters; --report and --profiles describe more.`,
    sample.length < description.overall.rows && 'Typical rows and borders are from a sample.',
    texts.some(({ typical }) => typical.some((row) => !names?.has(row))) &&
      'Rows count from 0; --label COLUMN names them.',
  ].filter((note) => note !== false);
  return [...paragraphs, ...(notes.length > 0 ? [[notes.join(' ')]] : [])]
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}

export async function accountOf(job: JobResult, label: string | undefined): Promise<Account> {
  const { model, analyses, choseFuzzifier } = job;
  const { structure, stability } = analyses.assessment;
  const study = await job.outputs.study();
  const lines = [`Are the clusters real? ${verdictInWords(structure)}`, choseFuzzifier && fuzzifierNote(model)];
  return {
    verdict: lines.filter(Boolean).join('\n'),
    means: meansOf(study, stability),
    showsCenters: !study.hasWords && !study.source.sparse && study.numbers > 0,
    text: await textOf(job, study, label),
  };
}
