/** The tip that says which row a dot is. It follows the pointer and the arrow keys. */

import type * as Plot from '@observablehq/plot';
import { clusterTitle } from '../../model/order.js';
import { clipped } from '../../text.js';
import type { Dot, Scatter } from '../report-data.js';
import { element } from './elements.js';

/** The pixels within which the pointer finds a dot. */
const REACH = 30;
/** The most rows at one place that the tip lists. */
const LISTED = 4;
/** How many times as much a step to the side counts as one in a key's direction. */
const SIDEWAYS = 3;

const DIRECTIONS: Record<string, [x: number, y: number]> = {
  ArrowRight: [1, 0],
  ArrowLeft: [-1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function describeDot({ row, name, label, membership }: Dot, names: Scatter['names']): string {
  const place =
    label === null
      ? ''
      : `, ${label < 0 ? 'outlier' : `cluster ${clusterTitle(label, names)}`}, membership ${membership.toFixed(2)}`;
  return `${name ? `${clipped(name, 120)}: ` : ''}row ${row}${place}`;
}

export class Pointer {
  private readonly ring: HTMLElement = element('div', { className: 'ring', hidden: true });
  private readonly tip: HTMLElement = element('div', { className: 'tip', role: 'status', hidden: true });
  /** Each dot's place in the holder, in pixels. */
  private places: number[][] = [];
  private current: number = -1;

  constructor(
    private readonly holder: HTMLElement,
    private readonly view: Scatter,
  ) {
    Object.assign(holder, {
      tabIndex: 0,
      role: 'application',
      ariaLabel: 'The rows. The arrow keys go from one to the next',
    });
    holder.append(this.ring, this.tip);
    for (const type of ['pointermove', 'pointerdown'] as const)
      holder.addEventListener(type, (event) => this.point(event));
    holder.addEventListener('pointerleave', () => document.activeElement !== holder && this.show(-1));
    holder.addEventListener('blur', () => this.show(-1));
    holder.addEventListener('keydown', (event) => this.step(event));
  }

  /** Takes the places of the dots from a plot that has just been drawn. */
  follow(plot: ReturnType<typeof Plot.plot>): void {
    const [x, y] = (['x', 'y'] as const).map((name) => plot.scale(name) as Plot.Scale);
    this.places = this.view.dots.map((dot) => [x.apply(dot.x), y.apply(dot.y)]);
    this.show(this.current);
  }

  /** The dot of the least finite cost, or −1. */
  private cheapest(costOf: (place: number[]) => number): number {
    const costs = this.places.map(costOf);
    const least = costs.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
    return Number.isFinite(least) ? costs.indexOf(least) : -1;
  }

  private point({ clientX, clientY }: PointerEvent): void {
    const { left, top } = this.holder.getBoundingClientRect();
    this.show(
      this.cheapest(([x, y]) => {
        const distance = Math.hypot(left + x - clientX, top + y - clientY);
        return distance <= REACH ? distance : Number.POSITIVE_INFINITY;
      }),
    );
  }

  private step(event: KeyboardEvent): void {
    if (event.key === 'Escape') this.show(-1);
    const direction = DIRECTIONS[event.key];
    if (!direction) return;
    event.preventDefault();
    const [dx, dy] = direction;
    const from = this.places[this.current];
    const next = this.cheapest(([x, y]) => {
      if (!from) return dx * x + dy * y;
      const ahead = dx * (x - from[0]) + dy * (y - from[1]);
      const aside = Math.abs(dy * (x - from[0]) - dx * (y - from[1]));
      return ahead > 0.5 ? ahead + SIDEWAYS * aside : Number.POSITIVE_INFINITY;
    });
    if (next >= 0) this.show(next);
  }

  private show(at: number): void {
    const { ring, tip, holder, view } = this;
    this.current = at;
    ring.hidden = at < 0;
    tip.hidden = at < 0;
    if (at < 0) return;
    const [x, y] = this.places[at];
    const together = view.dots.filter((dot) => dot.x === view.dots[at].x && dot.y === view.dots[at].y);
    const more = together.length > LISTED && `and ${together.length - LISTED} more at this place`;
    const lines = [...together.slice(0, LISTED).map((dot) => describeDot(dot, view.names)), more].filter(
      (line) => line !== false,
    );
    tip.replaceChildren(...lines.map((line) => element('div', {}, line)));
    ring.style.translate = `${x}px ${y}px`;
    const left = Math.max(0, Math.min(x - tip.offsetWidth / 2, holder.clientWidth - tip.offsetWidth));
    tip.style.translate = `${left}px ${y > tip.offsetHeight + 14 ? y - tip.offsetHeight - 12 : y + 12}px`;
  }
}
