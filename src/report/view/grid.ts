/** A value for each cluster and feature, as tables whose cells are colored. Names wrap, and no number is cut. */

import { clusterTitle } from '../../model/order.js';
import type { Cell, Grid, Legend } from '../report-data.js';
import { colorOf } from './colors.js';
import { element, textWidth } from './elements.js';

/** The tone, in standard deviations, that has the full color. */
const FULL_TONE = 2;
/**
 * The widths that a column of names and a column of cells take at most, in pixels, and what a cell needs beside its
 * text.
 */
const WIDTHS = { names: 200, cell: 110, padding: 14 };

export function swatchOf(cluster: number, legend: Legend): HTMLElement {
  const swatch = element('span', { className: 'swatch' });
  swatch.style.background = colorOf(cluster, legend);
  return swatch;
}

function cellOf({ text, tone }: Cell, isDiverging: boolean): HTMLElement {
  const cell = element('td', { className: isDiverging ? 'number' : '' }, text);
  const ink = !isDiverging ? '#62c4ae' : tone > 0 ? '#f39079' : '#7ea4ee';
  const share = Math.min(1, Math.abs(tone) / (isDiverging ? FULL_TONE : 1));
  cell.style.background = `color-mix(in srgb, ${ink} ${Math.round(100 * share)}%, #f2f3f5)`;
  return cell;
}

/** The clusters are cut into as many tables as the width needs. */
export function gridTables({ clusters, lines, isDiverging }: Grid, legend: Legend, width: number): Element {
  const widest = (texts: string[]): number => WIDTHS.padding + 1.1 * Math.max(...texts.map(textWidth));
  const titles = clusters.map((cluster) => (cluster === null ? 'all' : clusterTitle(cluster, legend.names)));
  const nameWidth = Math.min(WIDTHS.names, width / 3, widest(lines.map(({ feature }) => feature)));
  const figures = widest(lines.flatMap(({ cells }) => cells.map(({ text }) => text)));
  const cellWidth = Math.max(
    isDiverging ? figures : 0,
    Math.min(WIDTHS.cell, Math.max(figures, widest(titles) + WIDTHS.padding)),
  );
  const blocks = Math.ceil(clusters.length / Math.max(1, Math.floor((width - nameWidth) / cellWidth)));
  const size = Math.ceil(clusters.length / blocks);
  const tables = Array.from({ length: Math.ceil(clusters.length / size) }, (_, block) => {
    const part = <Item>(items: readonly Item[]): Item[] => items.slice(block * size, (block + 1) * size);
    const heads = part([...clusters.entries()]).map(([at, cluster]) =>
      element('th', { scope: 'col' }, cluster !== null && swatchOf(cluster, legend), titles[at]),
    );
    const body = lines.map(({ feature, cells }) =>
      element(
        'tr',
        {},
        element('th', { scope: 'row' }, feature),
        ...part(cells).map((cell) => cellOf(cell, isDiverging)),
      ),
    );
    const corner = element('th', {}, 'cluster');
    const table = element(
      'table',
      { className: 'grid' },
      element('thead', {}, element('tr', {}, corner, ...heads)),
      element('tbody', {}, ...body),
    );
    const room = Math.min(1.6 * WIDTHS.cell, (width - nameWidth) / size);
    corner.style.width = `${nameWidth}px`;
    table.style.width = `${nameWidth + heads.length * room}px`;
    return table;
  });
  return element('div', {}, ...tables);
}
