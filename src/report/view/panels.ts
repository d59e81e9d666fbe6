/** A small panel for each cluster: its rows as lines colored by membership, with its center on top. */

import * as Plot from '@observablehq/plot';
import { clusterTitle } from '../../model/order.js';
import { clipped, count } from '../../text.js';
import type { ReportData, Series } from '../report-data.js';
import { textWidth } from './elements.js';
import { STYLE, shortTick } from './figures.js';

const PANEL = { leastWidth: 150, mostColumns: 5, height: 130 };
/** The colors of the memberships 0, ½ and 1. */
const RAMP: readonly string[] = ['#e3cf4a', '#35b0a2', '#d6336c'];
/** The share of the values at each end that the scale need not reach. */
const CUT = 0.002;

function domainOf({ panels }: Series): number[] {
  const finite = (values: (number | null)[]): number[] =>
    values.filter((value) => value !== null).sort((a, b) => a - b);
  const values = finite(panels.flatMap(({ rows }) => rows.flatMap((row) => row.values)));
  const centers = finite(panels.flatMap(({ center }) => center));
  const cut = Math.floor(CUT * values.length);
  return [Math.min(values[cut], centers[0]), Math.max(values[values.length - 1 - cut], centers[centers.length - 1])];
}

/** The panels in rows that fit a width. */
export function panelRows(series: Series, { names, sizes }: ReportData, width: number): Element {
  const { steps, panels } = series;
  const most = Math.max(1, Math.min(PANEL.mostColumns, Math.floor((width - 40) / PANEL.leastWidth)));
  const lines = Math.ceil(panels.length / most);
  const columns = Math.ceil(panels.length / lines);
  const room = (width - 44) / columns;
  const placed = panels.map((panel, at) => ({ ...panel, fx: at % columns, fy: Math.floor(at / columns) }));
  const pointsOf = <Rest>(values: (number | null)[], rest: Rest): (Rest & { step: number; value: number | null })[] =>
    values.map((value, step) => ({ ...rest, step, value }));
  const rows = placed.flatMap(({ fx, fy, rows: own }) =>
    own.flatMap(({ membership, values }, line) => pointsOf(values, { fx, fy, line, membership })),
  );
  const centers = placed.flatMap(({ fx, fy, center }) => pointsOf(center, { fx, fy }));
  const at = { x: 'step', y: 'value', fx: 'fx', fy: 'fy', clip: 'frame' } as const;
  const last = steps.length - 1;
  const letters = Math.floor(room / 17);
  const ends = [0, last].map((step) => clipped(steps[step], letters));
  const hasMiddle = textWidth(ends.join('')) < room / 3;
  const title = ({ cluster }: { cluster: number }): string =>
    `${clipped(clusterTitle(cluster, names), Math.floor(room / 7) - 12)}: ${count(sizes[cluster], 'row')}`;
  return Plot.plot({
    ariaLabel: 'The rows of each cluster as lines',
    width,
    height: (PANEL.height + 26) * lines + 40,
    marginLeft: 44,
    marginRight: 2,
    marginTop: 20,
    marginBottom: 24,
    style: STYLE,
    fx: { axis: null, padding: 0.08 },
    fy: { axis: null, padding: 0.18 },
    x: { domain: [0, last], axis: null },
    y: { domain: domainOf(series), label: null, ticks: 4, tickFormat: shortTick },
    color: { type: 'linear', domain: [0, 0.5, 1], range: RAMP },
    marks: [
      Plot.rect(placed, { fx: 'fx', fy: 'fy', x1: 0, x2: last, fill: 'currentColor', fillOpacity: 0.04 }),
      Plot.line(rows, { ...at, z: 'line', stroke: 'membership', strokeWidth: 0.9, strokeOpacity: 0.65 }),
      Plot.line(centers, { ...at, stroke: 'var(--card)', strokeWidth: 4.5 }),
      Plot.line(centers, { ...at, stroke: 'currentColor', strokeWidth: 2.2 }),
      Plot.text(placed, { fx: 'fx', fy: 'fy', text: title, frameAnchor: 'top-left', dy: -16, fontWeight: 600 }),
      ...(['start', 'middle', 'end'] as const).map((textAnchor, place) => {
        const step = Math.round((place * last) / 2);
        const isShown = place !== 1 || hasMiddle;
        const lowest = placed.filter((_, index) => isShown && index + columns >= placed.length);
        return Plot.text(lowest, {
          fx: 'fx',
          fy: 'fy',
          x: step,
          text: () => clipped(steps[step], letters),
          frameAnchor: 'bottom',
          dy: 15,
          textAnchor,
        });
      }),
    ],
  });
}
