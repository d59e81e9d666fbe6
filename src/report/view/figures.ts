/** The small charts of a report. They need a page. Plot puts all text in as text. */

import * as Plot from '@observablehq/plot';
import { clusterTitle } from '../../model/order.js';
import { clipped } from '../../text.js';
import { percent } from '../numbers.js';
import type { ReportData } from '../report-data.js';
import { colorOf } from './colors.js';
import { textWidth } from './elements.js';

export const STYLE = { fontSize: '12px', fontFamily: 'inherit', background: 'none', overflow: 'visible' };
const CHART: Plot.PlotOptions = { marginLeft: 52, marginTop: 28, marginBottom: 40, style: STYLE, height: 200 };

/** The most clusters that have a bar each. */
export const MOST_BARS = 48;

/** Large numbers in few characters, such as 2.5M. */
export function shortTick(value: number): string {
  const notation =
    Math.abs(value) >= 1e5 ? 'compact' : value !== 0 && Math.abs(value) < 1e-4 ? 'scientific' : 'standard';
  return value.toLocaleString('en', { notation, maximumSignificantDigits: 10, useGrouping: Math.abs(value) >= 1e4 });
}

export function sizeBars(reportData: ReportData, width: number): Element {
  const { sizes, outliers, names, rows } = reportData;
  const bars = [
    ...sizes.map((size, label) => ({ name: clipped(clusterTitle(label, names), 20), label, size })),
    ...(outliers ? [{ name: 'outliers', label: -1, size: outliers }] : []),
  ].map((bar) => ({ ...bar, text: `${bar.size.toLocaleString('en')} (${percent(bar.size / rows)})` }));
  const widest = (key: 'name' | 'text'): number => 12 + Math.max(0, ...bars.map((bar) => textWidth(bar[key])));
  return Plot.plot({
    ariaLabel: 'The rows of each cluster',
    width,
    height: (bars.length > 16 ? 18 : 26) * bars.length + 8,
    marginLeft: widest('name'),
    marginRight: widest('text'),
    marginTop: 4,
    marginBottom: 4,
    style: STYLE,
    x: { axis: null },
    y: { domain: bars.map(({ name }) => name), label: null, tickSize: 0 },
    color: { type: 'identity' },
    marks: [
      Plot.barX(bars, {
        x: 'size',
        y: 'name',
        fill: ({ label }) => colorOf(label, reportData),
        stroke: '#8886',
        strokeWidth: 0.5,
        rx: 3,
      }),
      Plot.text(bars, { x: 'size', y: 'name', text: 'text', textAnchor: 'start', dx: 6 }),
    ],
  });
}

/** In place of the bars of very many clusters. */
export function sizeHistogram({ sizes }: ReportData, width: number): Element {
  return Plot.plot({
    ariaLabel: 'How many clusters have each size',
    width,
    ...CHART,
    x: { label: 'rows in a cluster', ticks: width / 80, tickFormat: shortTick },
    y: { label: 'clusters', grid: true, ticks: 4 },
    marks: [
      Plot.rectY(
        sizes,
        Plot.binX<Plot.RectYOptions>({ y: 'count' }, { x: (size: number) => size, fill: colorOf(0), thresholds: 30 }),
      ),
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
    y: { label: 'as a share', type: 'log', grid: true, ticks: 4, tickFormat: '~e', nice: true },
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
