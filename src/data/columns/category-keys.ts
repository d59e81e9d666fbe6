import type { Category } from '../matrix.js';

/** A category as text, in which 1 and 1.0 are the same, and so are True and true. An empty cell is `''`. */
export function categoryKey(category: Category): string {
  const text = String(category ?? '');
  return /^(true|false)$/i.test(text) ? text.toLowerCase() : text.replace(/^(-?(?:0|[1-9]\d*))\.0+$/, '$1');
}

/** What is left of a category after another program has read and saved it: 01 is 1, true is 1, and NA is empty. */
function resavedKey(category: Category): string {
  const key = categoryKey(category);
  if (/^(na|n\/a|nan|null|none)$/i.test(key)) return '';
  if (key === 'true' || key === 'false') return String(Number(key === 'true'));
  if (/^[+-]?\d{1,15}(\.\d*)?(e[+-]?\d+)?$/i.test(key)) return String(Number(key));
  return key.replace(/^(\d{4}-\d\d-\d\d)[T ](.*?)(\.0+)?Z?$/, '$1 $2').replace(/ 00:00(:00)?$/, '');
}

/** Gives the position of a value among a model's categories, or −1. The closest spelling wins. */
export function categoryFinder(known: readonly Category[]): (value: Category) => number {
  const keys = [(category: Category): string => String(category ?? ''), categoryKey, resavedKey];
  const places = keys.map((keyOf) => new Map(known.map((own, at) => [keyOf(own), at] as const).reverse()));
  return (value) => keys.map((keyOf, at) => places[at].get(keyOf(value))).find((place) => place !== undefined) ?? -1;
}
