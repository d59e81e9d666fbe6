/** A value for each cluster and feature, as tables whose cells are colored. Names wrap, and no number is cut. */

import * as Plot from '@observablehq/plot';
import { clusterTitle } from '../../model/order.js';
import type { Cell, Grid, Legend } from '../report-data.js';
import { colorOf } from './colors.js';
import { element, textWidth } from './elements.js';
import { STYLE } from './figures.js';

/** The tone, in standard deviations, that has the full color. */
const FULL_TONE = 2;
const INKS = { none: [242, 243, 245], above: [243, 144, 121], below: [126, 164, 238], share: [98, 196, 174] };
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

function fillOf(tone: number, isDiverging: boolean): string {
  const ink = !isDiverging ? INKS.share : tone > 0 ? INKS.above : INKS.below;
  const share = Math.min(1, Math.abs(tone) / (isDiverging ? FULL_TONE : 1));
  return `rgb(${ink.map((full, at) => Math.round(share * full + (1 - share) * INKS.none[at])).join()})`;
}

function cellOf({ text, tone }: Cell, isDiverging: boolean): HTMLElement {
  const cell = element('td', { className: isDiverging ? 'whole' : '' }, text);
  cell.style.background = fillOf(tone, isDiverging);
  return cell;
}

function widest(texts: readonly string[]): number {
  return WIDTHS.padding + 1.1 * Math.max(...texts.map(textWidth));
}

function titlesOf({ clusters }: Grid, { names }: Legend): string[] {
  return clusters.map((cluster) => (cluster === null ? 'all' : clusterTitle(cluster, names)));
}

/** The whole grid as one chart, as wide as its text needs. */
export function gridChart(grid: Grid, legend: Legend): Element {
  const titles = titlesOf(grid, legend);
  const features = grid.lines.map(({ feature }) => feature);
  const cells = grid.lines.flatMap((line, y) => line.cells.map((cell, x) => ({ ...cell, x, y })));
  const marginLeft = widest(features);
  return Plot.plot({
    width: marginLeft + titles.length * widest([...titles, ...cells.map(({ text }) => text)]),
    height: 40 + 24 * features.length,
    marginLeft,
    marginTop: 40,
    marginBottom: 0,
    style: STYLE,
    x: { axis: 'top', label: 'cluster', tickSize: 0, tickFormat: (at: number) => titles[at] },
    y: { label: null, tickSize: 0, tickFormat: (at: number) => features[at] },
    color: { type: 'identity' },
    marks: [
      Plot.cell(cells, { x: 'x', y: 'y', fill: ({ tone }) => fillOf(tone, grid.isDiverging) }),
      Plot.text(cells, { x: 'x', y: 'y', text: 'text' }),
    ],
  });
}

/** The clusters are cut into as many tables as the width needs. */
export function gridTables(grid: Grid, legend: Legend, width: number): Element {
  const { clusters, lines, isDiverging } = grid;
  const titles = titlesOf(grid, legend);
  const nameWidth = Math.min(WIDTHS.names, 0.42 * width, widest(['cluster', ...lines.map(({ feature }) => feature)]));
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
