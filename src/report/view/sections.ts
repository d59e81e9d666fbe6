/** The data of a report as parts of a page. */

import { clipped, count } from '../../text.js';
import type { Grid, ReportData, Scatter } from '../report-data.js';
import { card, chartCard, element, fitted, saveButton, tableOf } from './elements.js';
import { convergence, MOST_BARS, scores, sizeBars, sizeHistogram } from './figures.js';
import { gridChart, gridTables, swatchOf } from './grid.js';
import { panelRows } from './panels.js';
import { scatter } from './scatter.js';

/** How many clusters, the largest, are described at first sight. The others are one click away. */
const OPEN_DESCRIPTIONS = 12;

export function verdictCard({ verdict }: ReportData): HTMLElement | null {
  if (!verdict) return null;
  const [answer, ...reason] = verdict.text.split(/(?<=\.) /);
  const text = element('p', {}, element('strong', {}, answer), ` ${reason.join(' ')}`);
  return element(
    'section',
    { className: `card wide verdict ${verdict.kind ?? ''}` },
    element('h2', {}, 'Are the clusters real?'),
    text,
  );
}

/** The clusters in words. A model of shapes has no such card. */
export function descriptionCard(reportData: ReportData): HTMLElement | null {
  const { descriptions, sizes } = reportData;
  const isMany = descriptions.length > OPEN_DESCRIPTIONS;
  const ordered = isMany ? descriptions.toSorted((a, b) => sizes[b.cluster] - sizes[a.cluster]) : descriptions;
  const items = ordered.map(({ cluster, title, size, separation, stability, traits, typical, medoid }) =>
    element(
      'article',
      {},
      element(
        'h3',
        {},
        swatchOf(cluster, reportData),
        `Cluster ${title} `,
        element('span', { className: 'size' }, size),
      ),
      element('ul', {}, ...traits.map((trait) => element('li', {}, trait))),
      medoid !== '' && element('p', { className: 'typical' }, 'Medoid: ', element('span', {}, clipped(medoid, 100))),
      typical.length > 0 &&
        element(
          'p',
          { className: 'typical' },
          'Typical: ',
          ...typical.map((name) => element('span', {}, clipped(name, 100))),
        ),
      element('p', { className: 'note' }, [separation, stability].filter(Boolean).join('. ')),
    ),
  );
  const grid = (some: HTMLElement[]): HTMLElement => element('div', { className: 'descriptions' }, ...some);
  const rest = items.splice(OPEN_DESCRIPTIONS);
  const more = rest.length > 0 && element('details', {}, element('summary', {}, `${rest.length} more`), grid(rest));
  const order =
    descriptions.length < sizes.length
      ? ` The ${descriptions.length} largest of ${count(sizes.length, 'cluster')}.`
      : isMany
        ? ' The largest come first.'
        : '';
  const note = `What sets each apart from all rows.${order}`;
  return items.length > 0
    ? card('What the clusters are', note, element('div', {}, grid(items), more), 'wide long')
    : null;
}

/** How to read the plot of the rows. */
export function scatterNote({ space, dots, rows }: Pick<Scatter, 'space' | 'dots'> & { rows: number }): string {
  return [
    space === 'distances' &&
      "The rows lie about as far apart as the model's own distance says, so far as a plane allows.",
    space === 'clusters' &&
      'Two principal components would show little of these rows, so this is a map of the clusters. Similar ones lie near each other, and a row leans toward its next best. The map parts any clusters, so its gaps prove nothing.',
    dots.some(({ label, membership }) => label !== null && label >= 0 && membership < 1) &&
      'The paler a row, the lower its membership.',
    dots.some(({ isOdd }) => isOdd) && 'Rings mark the oddest rows.',
    dots.some(({ label }) => label === -1) && 'Crosses are outliers.',
    dots.length < rows &&
      `This is a sample of ${dots.length.toLocaleString('en')} of the ${rows.toLocaleString('en')} rows${dots[0].label === null ? '' : ', with more of small clusters'}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function scatterCard(reportData: ReportData): HTMLElement {
  const made = chartCard('The rows', scatterNote(reportData), scatter(reportData), 'wide');
  made
    .querySelector('.note')
    ?.append(element('span', { className: 'hint' }, ' Point at a row, or use the arrow keys, to see which it is.'));
  return made;
}

function closeUpCard({ closeUp, dots, colors }: ReportData): HTMLElement | null {
  if (!closeUp) return null;
  const note = `The plot of the rows, without its ${count(dots.length - closeUp.dots.length, 'far row')}, and on axes that suit the rest.`;
  return chartCard('The bulk of the rows', note, scatter({ ...closeUp, colors }), 'wide');
}

function seriesCard(reportData: ReportData): HTMLElement | null {
  const { series, sizes } = reportData;
  if (!series) return null;
  const cut =
    series.panels.length < sizes.length
      ? ` The ${series.panels.length} largest of ${count(sizes.length, 'cluster')}.`
      : '';
  const note = `Some rows of each cluster, in ${series.unit}. Yellow is a low membership, green a middling one, and red a high one. The bold line is the center.${cut}`;
  return chartCard(
    'The clusters as lines',
    note,
    fitted((width) => panelRows(series, reportData, width)),
    'wide',
  );
}

function gridCards(reportData: ReportData): (HTMLElement | null)[] {
  const { profiles, weights, omitted } = reportData;
  const meaning = profiles?.isDiverging
    ? "Each cluster's mean. Red is above that of all rows, and blue below."
    : "Each cluster's most common category. The darker, the more of its rows have it.";
  function gridCard(title: string, note: string, grid: Grid): HTMLElement {
    const tables = fitted((width) => gridTables(grid, reportData, width));
    return card(
      title,
      note,
      tables,
      'wide long',
      saveButton(title, () => gridChart(grid, reportData)),
    );
  }
  return [
    profiles && gridCard('Profiles', `${meaning} ${omitted}`, profiles),
    weights && gridCard('Feature weights', 'How much each feature counts.', weights),
  ];
}

function tableCards({ odd, ambiguous, strays, outliers }: ReportData): (HTMLElement | false)[] {
  const tables = [
    ['Oddest rows', 'Those that lie farthest out.', odd],
    ['Most ambiguous rows', 'Of all rows, those most torn between two clusters.', ambiguous],
    ['Outliers', `The least typical of ${outliers.toLocaleString('en')}.`, strays],
  ] as const;
  return tables.map(
    ([title, note, table]) =>
      table.lines.length > 0 && card(title, `${note} Rows count from 0.`, tableOf(table), 'wide'),
  );
}

function fitCards(reportData: ReportData): (HTMLElement | false | undefined)[] {
  const { history, scan, sizes, verdict } = reportData;
  const hasBars = sizes.length <= MOST_BARS;
  const course = verdict
    ? `How far the centers moved, against the spread of the rows.${history.length > 1 ? ' Earlier runs are pale.' : ''}`
    : 'How much was left to settle or to explain.';
  return [
    chartCard(
      'Sizes',
      hasBars ? 'The rows of each cluster.' : 'How many clusters have each size.',
      fitted((width) => (hasBars ? sizeBars : sizeHistogram)(reportData, width)),
    ),
    scan &&
      chartCard(
        'Scores by cluster count',
        `The ring marks the choice, ${scan.chosen}.`,
        fitted((width) => scores(scan, width)),
      ),
    history.flat().filter(({ shift }) => shift > 0).length > 1 &&
      chartCard(
        'Convergence',
        course,
        fitted((width) => convergence(history, width)),
      ),
  ];
}

/** The cards that follow the plot of the rows. What a model does not have is left out. */
export function detailCards(reportData: ReportData): HTMLElement[] {
  const cards = [
    closeUpCard(reportData),
    seriesCard(reportData),
    ...gridCards(reportData),
    ...tableCards(reportData),
    ...fitCards(reportData),
  ];
  return cards.filter((made) => made instanceof HTMLElement);
}
