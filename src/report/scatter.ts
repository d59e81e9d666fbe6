/** The rows as a plot, in which the pointer and the keyboard tell which row is which. */

import * as Plot from '@observablehq/plot';
import { clusterTitle } from '../model/order.js';
import { clipped } from '../text.js';
import { colorOf } from './colors.js';
import { WITH_AXES } from './figures.js';
import type { Dot, Scatter } from './report-data.js';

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

function describeDot({ row, name, label, membership }: Dot, names: Scatter['names']): string {
  const place =
    label === null
      ? []
      : [label < 0 ? 'outlier' : `cluster ${clusterTitle(label, names)}`, `membership ${membership.toFixed(2)}`];
  return [...(name ? [clipped(name, 80)] : []), `row ${row}`, ...place].join('\n');
}

/** Lets the arrow keys point at the rows in turn: left and right by one, up and down by a tenth of them. */
function followKeys(plot: ReturnType<typeof Plot.plot>, { dots, names }: Pick<Scatter, 'dots' | 'names'>): void {
  const jump = Math.ceil(dots.length / 10);
  const steps: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1, ArrowUp: jump, ArrowDown: -jump };
  let sorted: Dot[] | undefined;
  let at: number = -1;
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
    const clientX = left + plot.scale('x')?.apply(dot.x);
    const clientY = top + plot.scale('y')?.apply(dot.y);
    plot.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY, pointerType: 'mouse' }));
    plot.setAttribute('aria-label', describeDot(dot, names));
  });
}

export function scatter(
  { axes, isotropic, dots, centers, outlines, names }: Scatter,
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
    const [left, right] = backdrop.x.map(x);
    const [bottom, top] = backdrop.y.map(y);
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
        Plot.pointer({
          x: 'x',
          y: 'y',
          title: (dot: Dot) => describeDot(dot, names),
          lineHeight: 1.25,
          lineWidth: Math.min(24, width / 24),
        }),
      ),
    ],
  });
  followKeys(plot, { dots, names });
  return plot;
}
