/** The plain parts of a page. All text goes in as text. */

import type { Table } from '../report-data.js';

type Child = Node | string | false | null | undefined;

/** Makes an HTML element. Strings among the children stay text, and what is falsy is left out. */
export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: Child[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

/** The width of a card's contents on A4 or Letter paper. */
const PAPER_WIDTH = 660;

/**
 * Something that is drawn again whenever its room changes, and for paper. If the room is known, it is drawn at once.
 */
export function fitted(draw: (width: number) => Element, room: number = 0): HTMLElement {
  const holder = element('div', { className: 'figure' });
  let drawn = 0;
  const redraw = (width: number): void => {
    if (Math.abs(width - drawn) <= 1 || width === 0) return;
    drawn = width;
    holder.replaceChildren(draw(width));
  };
  redraw(room);
  new ResizeObserver(() => requestAnimationFrame(() => redraw(holder.clientWidth))).observe(holder);
  holder.addEventListener('print', () => redraw(PAPER_WIDTH));
  holder.addEventListener('screen', () => redraw(holder.clientWidth));
  return holder;
}

/** Has a page open its folded parts and redraw its figures while it is printed. */
export function prepareForPrint(): void {
  let folded: HTMLDetailsElement[] = [];
  const tell = (type: string): void => {
    for (const figure of document.querySelectorAll('.figure')) figure.dispatchEvent(new Event(type));
  };
  addEventListener('beforeprint', () => {
    folded = [...document.querySelectorAll<HTMLDetailsElement>('.card details:not([open])')];
    for (const details of folded) details.open = true;
    tell('print');
  });
  addEventListener('afterprint', () => {
    for (const details of folded) details.open = false;
    tell('screen');
  });
}

/** Offers a file to the user. */
export function download(file: File): void {
  const href = URL.createObjectURL(file);
  element('a', { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** A chart as a file of its own, dark on white whatever the page's colors. */
function svgFile(chart: Element, title: string): File {
  const copy = chart.cloneNode(true) as SVGSVGElement;
  copy.style.cssText += '--card: #fff; color: #1b1f27; background: #fff; font-family: system-ui, sans-serif';
  const name = `${title.toLowerCase().replace(/\W+/g, '-')}.svg`;
  return new File([new XMLSerializer().serializeToString(copy)], name, { type: 'image/svg+xml' });
}

export function chartIn(holder: Element): Element {
  return holder.querySelector('svg') as Element;
}

export function saveButton(title: string, chart: () => Element): HTMLButtonElement {
  const onclick = (): void => download(svgFile(chart(), title));
  return element(
    'button',
    { type: 'button', className: 'save', ariaLabel: `Save as SVG: ${title}`, onclick },
    'Save as SVG',
  );
}

/** A figure or a short word stays on one line. Long text gets room, so that it does not become a tower. */
function kindOf(cell: string): string {
  if (!/\p{L}{3}/u.test(cell) || /^\S{1,11}$/.test(cell)) return 'whole';
  return cell.length > 24 ? 'wordy' : '';
}

/** Text in which no line ends inside a flag. */
export function withWholeFlags(text: string): Child[] {
  return text
    .split(/(?<= )(-{2}[a-z-]+)/)
    .map((part, at) => (at % 2 ? element('span', { className: 'whole' }, part) : part));
}

export function tableOf({ head, lines, textColumns }: Table): HTMLElement {
  const line = (name: 'th' | 'td', cells: string[]): HTMLElement =>
    element(
      'tr',
      {},
      ...cells.map((cell, at) => element(name, { className: at < textColumns ? 'text' : kindOf(cell) }, cell)),
    );
  const table = element(
    'table',
    {},
    element('thead', {}, line('th', head)),
    element('tbody', {}, ...lines.map((cells) => line('td', cells))),
  );
  return element('div', { className: 'scrolling', tabIndex: 0 }, table);
}

export function card(
  title: string,
  note: string,
  body: HTMLElement,
  kind: string = '',
  action?: HTMLElement,
): HTMLElement {
  const heading = element('div', { className: 'bar' }, element('h2', {}, title), action);
  return element(
    'section',
    { className: `card ${kind}` },
    element('header', {}, heading, element('p', { className: 'note' }, note)),
    body,
  );
}

/** A card with a chart, which can be saved. */
export function chartCard(title: string, note: string, body: HTMLElement, kind: string = ''): HTMLElement {
  return card(
    title,
    note,
    body,
    `chart ${kind}`,
    saveButton(title, () => chartIn(body)),
  );
}

let ruler: CanvasRenderingContext2D | null | undefined;

/** The width of a chart's text, in pixels. */
export function textWidth(text: string): number {
  ruler ??= document.createElement('canvas').getContext('2d');
  if (!ruler) return 7 * text.length;
  ruler.font = '12px system-ui, sans-serif';
  return ruler.measureText(text).width;
}

/** Text on as many lines as it needs within a width. */
export function wrapped(text: string, width: number): string[] {
  const lines = [''];
  for (const word of text.split(/(?<=\s)/)) {
    for (const part of textWidth(word) > width ? [...word] : [word]) {
      if (lines[lines.length - 1] && textWidth(lines[lines.length - 1] + part) > width) lines.push('');
      lines[lines.length - 1] += part;
    }
  }
  return lines.map((line) => line.trim());
}
