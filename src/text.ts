import { closest, distance } from 'fastest-levenshtein';

/** A value as a message quotes it: short, and with its type evident. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value))
    return value.length <= 4 ? `[${value.map(show).join(', ')}]` : `an array of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return `an object (${value.constructor?.name ?? 'Object'})`;
  return String(value);
}

/** An amount with its noun: "1 row", "1,500 rows". */
export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** The first dozen values, quoted. */
export function list(values: readonly unknown[]): string {
  const shown = values.slice(0, 12).map(show).join(', ');
  return values.length > 12 ? `${shown} and ${values.length - 12} more` : shown;
}

/** A sentence that offers the nearest known name, or all of them when none is near. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = closest(name, known) ?? '';
  const near = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(name.length, nearest.length) / 2;
  return near ? `Did you mean ${show(nearest)}?` : `Choose from ${list(known)}.`;
}

/** Text of at most so many characters. The middle goes, since long names often differ only at their ends. */
export function clipped(text: string, most: number): string {
  const letters = [...text];
  if (letters.length <= most) return text;
  const tail = Math.ceil(most / 3);
  return `${letters.slice(0, most - tail - 1).join('')}…${letters.slice(-tail).join('')}`;
}
