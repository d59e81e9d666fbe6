/** The data of a report as parts of a page. */

import { clipped } from '../text.js';
import { colorOf } from './colors.js';
import { convergence, heatmap, scores, sizeBars } from './figures.js';
import type { ReportData, Table } from './report-data.js';
import { scatter } from './scatter.js';

/** Makes an HTML element. Strings among the children stay text. */
export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

/** A figure that is drawn again whenever its room changes. If that is known, it is drawn at once. */
export function fitted(draw: (width: number) => Element, room: number = 0): HTMLElement {
  const holder = element('div', { className: 'figure' }, ...(room ? [draw(room)] : []));
  let drawn = room;
  new ResizeObserver(([{ contentRect }]) => {
    const width = Math.floor(contentRect.width);
    if (Math.abs(width - drawn) <= 1 || width === 0) return;
    drawn = width;
    requestAnimationFrame(() => holder.replaceChildren(draw(width)));
  }).observe(holder);
  return holder;
}

export function tableOf({ head, lines, isNamed }: Table): HTMLElement {
  const line = (name: 'th' | 'td', cells: string[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(name, { title: cell }, clipped(cell, name === 'th' ? 24 : 48))));
  const table = element(
    'table',
    { className: isNamed ? 'named' : '' },
    element('thead', {}, line('th', head)),
    element('tbody', {}, ...lines.map((cells) => line('td', cells))),
  );
  return element('div', { className: 'scrolling', tabIndex: 0 }, table);
}

export function card(title: string, note: string, body: HTMLElement, wide: boolean = false): HTMLElement {
  return element(
    'section',
    { className: wide ? 'card wide' : 'card' },
    element('h2', {}, title),
    element('p', { className: 'note' }, note),
    body,
  );
}

export function sampleNote({ shown, rows }: ReportData): string {
  return shown < rows ? `From a sample of ${shown.toLocaleString('en')} of the ${rows.toLocaleString('en')} rows.` : '';
}

export function verdictCards({ verdict }: ReportData): HTMLElement[] {
  if (!verdict) return [];
  const [answer, ...reason] = verdict.text.split(/(?<=\.) /);
  const heading = element('h2', {}, 'Are the clusters real?');
  const text = element('p', {}, element('strong', {}, answer), ` ${reason.join(' ')}`);
  return [element('section', { className: `card wide verdict ${verdict.kind ?? ''}` }, heading, text)];
}

/** How many clusters are described at first sight. The others are one click away. */
const OPEN_DESCRIPTIONS = 12;

/** The clusters in words. A model of shapes has no such card. */
export function descriptionCards(reportData: ReportData): HTMLElement[] {
  const { descriptions, sizes } = reportData;
  const items = descriptions.map(({ cluster, title, size, separation, stability, traits, typical }) => {
    const swatch = element('span', { className: 'swatch' });
    swatch.style.background = colorOf(cluster);
    return element(
      'article',
      {},
      element('h3', {}, swatch, `Cluster ${title}`, element('span', { className: 'size' }, size)),
      element('ul', {}, ...traits.map((trait) => element('li', {}, trait))),
      ...(typical.length > 0
        ? [
            element(
              'p',
              { className: 'typical' },
              'Typical: ',
              ...typical.map((name) => element('span', { title: name }, clipped(name, 32))),
            ),
          ]
        : []),
      element('p', { className: 'note' }, [separation, stability].filter(Boolean).join('. ')),
    );
  });
  const grid = (some: HTMLElement[]): HTMLElement => element('div', { className: 'descriptions' }, ...some);
  const rest = items.splice(OPEN_DESCRIPTIONS);
  const more =
    rest.length > 0 ? [element('details', {}, element('summary', {}, `${rest.length} more`), grid(rest))] : [];
  const cut = descriptions.length < sizes.length ? `The ${descriptions.length} largest of ${sizes.length}. ` : '';
  const note = `Each cluster's means, beside those of all rows. ${cut}`;
  return items.length > 0 ? [card('What the clusters are', note, element('div', {}, grid(items), ...more), true)] : [];
}

export function scatterCard(reportData: ReportData): HTMLElement {
  const note = `The paler a row, the lower its membership.${reportData.outliers ? ' Crosses are outliers.' : ''} Point at a row, or use the arrow keys, to see which it is. ${sampleNote(reportData)}`;
  return card(
    'The rows',
    note,
    fitted((width) => scatter(reportData, width)),
    true,
  );
}

/** The cards of a report, all but the scatter plot. What a model does not have is left out. */
export function detailCards(reportData: ReportData): HTMLElement[] {
  const { profiles, weights, categorical, omitted, history, scan, ambiguous, strays, isotropic, outliers } = reportData;
  const isWide = new Set(profiles.map(({ cluster }) => cluster)).size > 5;
  const meaning = categorical
    ? "Each cluster's most common category. The darker, the more of its rows have it."
    : "Each cluster's mean. Red is above that of all rows, and blue below.";
  const moving = history.flat().filter(({ shift }) => shift > 0).length > 1;
  const course = isotropic
    ? 'How much was left to settle or to explain.'
    : `How far the centers moved.${history.length > 1 ? ' Earlier runs are pale.' : ''}`;
  return [
    card(
      'Sizes',
      reportData.sizes.length > 24 ? 'The rows of the 24 largest clusters.' : 'The rows of each cluster.',
      fitted((width) => sizeBars(reportData, width)),
    ),
    moving &&
      card(
        'Convergence',
        course,
        fitted((width) => convergence(history, width)),
      ),
    profiles.length > 0 &&
      card(
        'Profiles',
        `${meaning} ${omitted}`,
        fitted((width) => heatmap(profiles, width, !categorical)),
        isWide,
      ),
    weights.length > 0 &&
      card(
        'Feature weights',
        'How much each feature counts.',
        fitted((width) => heatmap(weights, width, false)),
        isWide,
      ),
    scan &&
      card(
        'Scores by cluster count',
        `The ring marks the choice, ${scan.chosen}.`,
        fitted((width) => scores(scan, width)),
      ),
    ambiguous.lines.length > 0 &&
      card(
        'Most ambiguous rows',
        'Of all rows, those most torn between two clusters. Rows count from 0.',
        tableOf(ambiguous),
        true,
      ),
    strays.lines.length > 0 &&
      card(
        'Outliers',
        `The least typical of ${outliers.toLocaleString('en')}. Rows count from 0.`,
        tableOf(strays),
        true,
      ),
  ].filter((made) => made instanceof HTMLElement);
}
