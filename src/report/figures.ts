/** The charts of a report. They need a page. Plot puts all text in as text. */

import * as Plot from '@observablehq/plot';
import { clusterTitle } from '../model/order.js';
import { clipped } from '../text.js';
import { colorOf } from './colors.js';
import type { Cell, ReportData } from './report-data.js';

const STYLE = { fontSize: '12px', fontFamily: 'inherit', background: 'none', overflow: 'visible' };
export const WITH_AXES: Plot.PlotOptions = { marginLeft: 52, marginTop: 28, marginBottom: 40, style: STYLE };
const CHART = { ...WITH_AXES, height: 200 };

export function sizeBars({ sizes, outliers, names }: ReportData, width: number): Element {
  const all = sizes.map((size, label) => ({ name: clipped(clusterTitle(label, names), 24), label, size }));
  const bars = [
    ...(all.length > 24 ? all.sort((a, b) => b.size - a.size).slice(0, 24) : all),
    ...(outliers ? [{ name: 'outliers', label: -1, size: outliers }] : []),
  ];
  const total = sizes.reduce((sum, size) => sum + size, outliers);
  return Plot.plot({
    ariaLabel: 'The rows of each cluster',
    width,
    height: 26 * bars.length + 8,
    marginLeft: 14 + 7 * Math.max(...bars.map(({ name }) => name.length)),
    marginRight: 130,
    marginTop: 4,
    marginBottom: 4,
    style: STYLE,
    x: { axis: null },
    y: { domain: bars.map(({ name }) => name), label: null, tickSize: 0 },
    color: { type: 'identity' },
    marks: [
      Plot.barX(bars, { x: 'size', y: 'name', fill: ({ label }) => colorOf(label), rx: 3 }),
      Plot.text(bars, {
        x: 'size',
        y: 'name',
        text: ({ size }) => `${size.toLocaleString('en')} (${((100 * size) / total).toFixed(1)}%)`,
        textAnchor: 'start',
        dx: 6,
      }),
    ],
  });
}

/** Tones lie about 0 if they are `diverging`, and else from 0 up. */
export function heatmap(cells: Cell[], width: number, diverging: boolean): Element {
  const [clusters, features] = (['cluster', 'feature'] as const).map((key) => [
    ...new Set(cells.map((cell) => cell[key])),
  ]);
  const letters = Math.min(width < 500 ? 14 : 26, Math.max(...features.map(({ length }) => length)));
  const marginLeft = 14 + 7 * letters;
  const cellWidth = Math.min(130, (width - marginLeft) / clusters.length);
  const top = diverging ? 2 : Math.max(...cells.map(({ tone }) => tone));
  return Plot.plot({
    ariaLabel: 'A value for each cluster and feature',
    width: marginLeft + cellWidth * clusters.length,
    height: 26 * features.length + 44,
    marginLeft,
    marginRight: 0,
    marginTop: 40,
    marginBottom: 4,
    padding: 0.06,
    style: STYLE,
    x: {
      domain: clusters,
      axis: 'top',
      label: 'cluster',
      tickSize: 0,
      tickFormat: (name) => (cellWidth < 56 ? name.split(' ')[0] : clipped(name, Math.floor(cellWidth / 7))),
    },
    y: { domain: features, label: null, tickSize: 0, tickFormat: (name) => clipped(name, letters) },
    color: {
      type: 'linear',
      clamp: true,
      domain: diverging ? [-top, 0, top] : [0, top],
      range: [...(diverging ? ['#7ea4ee'] : []), '#f2f3f5', diverging ? '#f39079' : '#62c4ae'],
    },
    marks: [
      Plot.cell(cells, {
        x: 'cluster',
        y: 'feature',
        fill: 'tone',
        rx: 3,
        title: ({ feature, text }) => `${feature}: ${text}`,
      }),
      Plot.text(cellWidth < 30 ? [] : cells, {
        x: 'cluster',
        y: 'feature',
        text: ({ text }) => clipped(text, Math.floor(cellWidth / 7)),
        fill: '#1b1f27',
        pointerEvents: 'none',
      }),
    ],
  });
}

export function convergence(history: ReportData['history'], width: number): Element {
  const steps = history.flat().filter(({ shift }) => shift > 0);
  const last = history.at(-1)?.[0]?.run;
  const marked = { x: 'iteration', y: 'shift', opacity: ({ run }: { run: number }) => (run === last ? 1 : 0.3) };
  return Plot.plot({
    ariaLabel: 'The move of the centers in each iteration',
    width,
    ...CHART,
    x: { label: 'iteration', ticks: 5, tickFormat: (tick) => (Number.isInteger(tick) ? String(tick) : '') },
    y: { label: 'move, over the spread', type: 'log', grid: true, ticks: 4, tickFormat: '~e', nice: true },
    opacity: { type: 'identity' },
    marks: [
      Plot.line(steps, { ...marked, z: 'run', stroke: colorOf(0) }),
      Plot.dot(steps.length > 40 ? [] : steps, { ...marked, r: 2, fill: colorOf(0) }),
    ],
  });
}

export function scores({ criterion, candidates, chosen }: NonNullable<ReportData['scan']>, width: number): Element {
  const marked = { x: 'clusters', y: criterion };
  return Plot.plot({
    ariaLabel: 'The score of each number of clusters',
    width,
    ...CHART,
    x: { interval: 1, ticks: Math.min(candidates.length, width / 40), type: 'linear', tickFormat: 'd', inset: 8 },
    y: { grid: true, nice: true, ticks: 4 },
    marks: [
      Plot.line(candidates, { ...marked, stroke: colorOf(0), marker: 'dot' }),
      Plot.dot(
        candidates.filter(({ clusters }) => clusters === chosen),
        { ...marked, r: 7, stroke: colorOf(2), strokeWidth: 2 },
      ),
    ],
  });
}
