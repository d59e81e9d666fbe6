/** The rows as a plot. */

import * as Plot from '@observablehq/plot';
import type { Dot, Scatter } from '../report-data.js';
import { colorOf } from './colors.js';
import { element, fitted, wrapped } from './elements.js';
import { STYLE, shortTick } from './figures.js';
import { Pointer } from './pointer.js';

/** A picture that fills a rectangle of the plot. */
export interface Backdrop {
  url: string;
  x: number[];
  y: number[];
}

/** A cluster with under this share of the dots has larger ones, on top. */
const RARE = 0.01;
/** The area of the plot, in pixels, that a center needs for a full marker. With less it has only its number. */
const MARKER_ROOM = 18000;
const LINE_HEIGHT = 14;

function rangeOf(dots: readonly Dot[], key: 'x' | 'y'): number {
  return (
    dots.reduce((most, dot) => Math.max(most, dot[key]), dots[0][key]) -
    dots.reduce((least, dot) => Math.min(least, dot[key]), dots[0][key])
  );
}

function backdropMark(backdrop: Backdrop | undefined): Plot.RenderFunction {
  return (_index, { x, y }) => {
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
}

function dotMarks(view: Scatter, r: number): Plot.Markish[] {
  const { dots } = view;
  const counts = new Map<Dot['label'], number>();
  for (const { label } of dots) counts.set(label, (counts.get(label) ?? 0) + 1);
  const isRare = ({ label }: Dot): boolean =>
    (counts.get(label) as number) < Math.min(RARE, 0.1 / counts.size) * dots.length;
  const at = { x: 'x', y: 'y', fill: ({ label }: Dot) => colorOf(label, view) };
  const members = dots.filter(({ label }) => label !== -1);
  const isMarked = (dot: Dot): boolean => isRare(dot) || dot.isOdd === true;
  return [
    Plot.dot(
      members.filter((dot) => !isMarked(dot)),
      { ...at, r, fillOpacity: ({ membership }) => 0.22 + 0.7 * membership ** 2 },
    ),
    Plot.dot(
      dots.filter(({ label }) => label === -1),
      { x: 'x', y: 'y', r: Math.max(2, 0.9 * r), symbol: 'times', stroke: colorOf(-1), strokeWidth: 1.2 },
    ),
    Plot.dot(members.filter(isMarked), { ...at, r: Math.max(r, 3.2) }),
    Plot.dot(
      dots.filter(({ isOdd }) => isOdd),
      {
        x: 'x',
        y: 'y',
        r: Math.max(r, 3.2) + 3,
        stroke: 'currentColor',
        strokeWidth: 1,
        ariaDescription: 'The oddest rows',
      },
    ),
  ];
}

/** A center is a numbered disc. One that would cover its cluster's few dots, or many of all, is only its number. */
function centerMarks(view: Scatter, area: number): Plot.Markish[] {
  const { centers, dots } = view;
  const numbered = centers.map(([x, y], cluster) => ({ x, y, cluster, text: String(cluster) }));
  const hasDisc = ({ cluster }: { cluster: number }): boolean =>
    area > MARKER_ROOM * centers.length && dots.filter(({ label }) => label === cluster).length > 10;
  const discs = numbered.filter(hasDisc);
  const at = { x: 'x', y: 'y', text: 'text', fontWeight: 700, fontSize: 11 };
  return [
    Plot.dot(discs, {
      x: 'x',
      y: 'y',
      r: 10,
      fill: ({ cluster }) => colorOf(cluster, view),
      stroke: 'white',
      strokeWidth: 2,
    }),
    Plot.text(discs, { ...at, fill: 'white', stroke: '#0007', strokeWidth: 2.5 }),
    Plot.text(
      numbered.filter((center) => !discs.includes(center)),
      { ...at, fill: 'currentColor', stroke: 'var(--card)', strokeWidth: 2.5, dx: 7, dy: -9 },
    ),
  ];
}

function drawScatter(view: Scatter, width: number, backdrop?: Backdrop): ReturnType<typeof Plot.plot> {
  const { space, axes, dots, outlines } = view;
  const shape = space === 'features' ? 0 : rangeOf(dots, 'y') / rangeOf(dots, 'x');
  const hasAxes = space !== 'clusters' && space !== 'distances';
  const [across, up] = axes.map((name) => wrapped(name, width - 80));
  const height = Math.min(520, Math.max(300, 0.85 * width));
  const inset = backdrop ? 0 : 12;
  const longitude = (value: number): string => shortTick(value > 180 ? value - 360 : value);
  const margins = {
    marginLeft: 52,
    marginTop: 14 + LINE_HEIGHT * up.length,
    marginBottom: 26 + LINE_HEIGHT * across.length,
  };
  return Plot.plot({
    ariaLabel: 'The rows, colored by cluster',
    width,
    ...(hasAxes && shape > 0.2 && shape < 2 ? { aspectRatio: 1 } : { height }),
    ...(hasAxes ? margins : { margin: 8 }),
    style: STYLE,
    grid: hasAxes && !backdrop,
    x: {
      label: null,
      axis: hasAxes ? 'bottom' : null,
      domain: backdrop?.x,
      inset,
      ticks: width / 90,
      tickFormat: space === 'degrees' ? longitude : shortTick,
    },
    y: {
      label: null,
      axis: axes[1] ? 'left' : null,
      domain: backdrop?.y,
      inset,
      ticks: 7,
      tickFormat: shortTick,
      reverse: space === 'pixels',
    },
    color: { type: 'identity' },
    opacity: { type: 'identity' },
    marks: [
      backdropMark(backdrop),
      hasAxes
        ? Plot.text([across.join('\n')], { frameAnchor: 'bottom-right', lineAnchor: 'top', dy: 24, lineHeight: 1.15 })
        : null,
      hasAxes
        ? Plot.text([up.join('\n')], {
            frameAnchor: 'top-left',
            lineAnchor: 'bottom',
            dx: -48,
            dy: -10,
            lineHeight: 1.15,
          })
        : null,
      ...dotMarks(view, Math.max(1.6, Math.min(4, Math.sqrt((12 * width) / dots.length)))),
      ...outlines.map(({ cluster, points }) => Plot.line(points, { stroke: colorOf(cluster, view), strokeWidth: 1.2 })),
      ...centerMarks(view, width * height),
    ],
  });
}

/**
 * The plot, in which the pointer and the keyboard tell which row is which. It keeps the focus when it is drawn again.
 */
export function scatter(view: Scatter, backdrop?: Backdrop, room: number = 0): HTMLElement {
  const holder = element('div', { className: 'scatter' });
  const pointer = new Pointer(holder, view);
  const draw = (width: number): Element => {
    const plot = drawScatter(view, width, backdrop);
    pointer.follow(plot);
    return plot;
  };
  holder.prepend(fitted(draw, room));
  return holder;
}
