/** The plots of a report. They need a page. Plot puts all text in as text. */

import * as Plot from '@observablehq/plot';
import { clipped } from '../text.js';
import { colorOf } from './colors.js';
import type { Cell, Dot, ReportData, Scatter } from './report-data.js';

const STYLE = { fontSize: '12px', fontFamily: 'inherit', background: 'none', overflow: 'visible' };
const WITH_AXES = { marginLeft: 52, marginTop: 28, marginBottom: 40, style: STYLE };
const CHART = { ...WITH_AXES, height: 200 };

/** Large numbers in few characters, such as 2.5M. */
function shortTick(value: number): string {
  const notation =
    Math.abs(value) >= 1e5 ? 'compact' : value !== 0 && Math.abs(value) < 1e-4 ? 'scientific' : 'standard';
  return value.toLocaleString('en', { notation, maximumSignificantDigits: 10, useGrouping: Math.abs(value) >= 1e4 });
}

/** A picture that fills a rectangle of the plot. */
export interface Backdrop {
  url: string;
  x: number[];
  y: number[];
}

function describeDot({ row, name, label, membership }: Dot): string {
  const place =
    label === null ? [] : [label < 0 ? 'outlier' : `cluster ${label}`, `membership ${membership.toFixed(2)}`];
  return [...(name ? [clipped(name, 80)] : []), `row ${row}`, ...place].join('\n');
}

/** Lets the arrow keys point at the rows in turn: left and right by one, up and down by a tenth of them. */
function followKeys(plot: ReturnType<typeof Plot.plot>, dots: readonly Dot[]): void {
  const jump = Math.ceil(dots.length / 10);
  const steps: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1, ArrowUp: jump, ArrowDown: -jump };
  let [sorted, at]: [Dot[] | undefined, number] = [undefined, -1];
  plot.setAttribute('tabindex', '0');
  plot.addEventListener('blur', () => plot.dispatchEvent(new PointerEvent('pointerleave', { pointerType: 'mouse' })));
  plot.addEventListener('keydown', (event) => {
    const step = steps[(event as KeyboardEvent).key];
    if (!step) return;
    event.preventDefault();
    sorted ??= dots.toSorted((a, b) => a.x - b.x);
    at = Math.max(0, Math.min(dots.length - 1, at + step));
    const dot = sorted[at];
    const { left, top } = plot.getBoundingClientRect();
    const [clientX, clientY] = [left + plot.scale('x')?.apply(dot.x), top + plot.scale('y')?.apply(dot.y)];
    plot.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY, pointerType: 'mouse' }));
    plot.setAttribute('aria-label', describeDot(dot));
  });
}

export function scatter(
  { axes, isotropic, dots, centers, outlines }: Scatter,
  width: number,
  backdrop?: Backdrop,
): Element {
  const range = (key: 'x' | 'y'): number =>
    dots.reduce((most, dot) => Math.max(most, dot[key]), dots[0][key]) -
    dots.reduce((least, dot) => Math.min(least, dot[key]), dots[0][key]);
  const shape = isotropic ? range('y') / range('x') : 0;
  const r = Math.max(1.6, Math.min(4, Math.sqrt((12 * width) / dots.length)));
  const under: Plot.RenderFunction = (_index, { x, y }) => {
    if (!backdrop || !x || !y) return null;
    const image = document.createElementNS('http://www.w3.org/2000/svg', 'image');
    const [[left, right], [bottom, top]] = [backdrop.x.map(x), backdrop.y.map(y)];
    const attributes = {
      href: backdrop.url,
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      preserveAspectRatio: 'none',
    };
    for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, String(value));
    return image;
  };
  const plot = Plot.plot({
    ariaLabel: 'The rows, colored by cluster',
    width,
    ...(shape > 0.2 && shape < 2 ? { aspectRatio: 1 } : { height: Math.min(520, 0.85 * width) }),
    ...WITH_AXES,
    grid: !backdrop,
    x: {
      label: clipped(axes[0], 44),
      domain: backdrop?.x,
      inset: backdrop ? 0 : 8,
      ticks: width / 90,
      tickFormat: shortTick,
    },
    y: {
      label: clipped(axes[1], 44),
      domain: backdrop?.y,
      inset: backdrop ? 0 : 8,
      axis: axes[1] ? 'left' : null,
      ticks: 7,
      tickFormat: shortTick,
    },
    color: { type: 'identity' },
    opacity: { type: 'identity' },
    marks: [
      under,
      Plot.dot(
        dots.filter(({ label }) => label !== -1),
        {
          x: 'x',
          y: 'y',
          r,
          fill: ({ label }) => colorOf(label),
          fillOpacity: ({ membership }) => 0.1 + 0.8 * membership ** 2,
        },
      ),
      Plot.dot(
        dots.filter(({ label }) => label === -1),
        { x: 'x', y: 'y', r: 0.9 * r, symbol: 'times', stroke: colorOf(-1), strokeWidth: 1 },
      ),
      ...outlines.map(({ cluster, points }) => Plot.line(points, { stroke: colorOf(cluster), strokeWidth: 1.2 })),
      Plot.dot(centers, { r: 10, fill: (_, cluster) => colorOf(cluster), stroke: 'white', strokeWidth: 2 }),
      Plot.text(centers, {
        text: (_, cluster) => String(cluster),
        fill: 'white',
        stroke: '#0007',
        strokeWidth: 2.5,
        fontWeight: 700,
        fontSize: 11,
      }),
      Plot.tip(
        dots,
        Plot.pointer({ x: 'x', y: 'y', title: describeDot, lineHeight: 1.25, lineWidth: Math.min(24, width / 24) }),
      ),
    ],
  });
  followKeys(plot, dots);
  return plot;
}

export function sizeBars({ sizes, outliers }: Pick<ReportData, 'sizes' | 'outliers'>, width: number): Element {
  const all = sizes.map((size, label) => ({ name: String(label), label, size }));
  const bars = [
    ...(all.length > 24 ? all.sort((a, b) => b.size - a.size).slice(0, 24) : all),
    ...(outliers ? [{ name: 'outliers', label: -1, size: outliers }] : []),
  ];
  const total = sizes.reduce((sum, size) => sum + size, outliers);
  return Plot.plot({
    ariaLabel: 'The rows of each cluster',
    width,
    height: 26 * bars.length + 8,
    marginLeft: outliers ? 56 : 26,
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
    x: { domain: clusters, axis: 'top', label: 'cluster', tickSize: 0 },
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
