import type { OptionSpec } from '../option-spec.js';
import { isPlainNumber } from './cell.js';

/** Reads an option's text. Numbers, lists of them and JSON become what they spell. All else stays text. */
export function parseValue(text: string): unknown {
  if (isPlainNumber(text)) return Number(text);
  if (text === 'true' || text === 'false') return text === 'true';
  if (text.trim() === '') return text;
  try {
    return JSON.parse(/^\s*[[{]/.test(text) ? text : `[${text}]`);
  } catch {
    return text;
  }
}

/**
 * Reads the text of a form's field as the first of these that its option takes: a value, a word in any case, a list of
 * words and numbers, a list of names, or `a=9, b=2`. Otherwise it is the value, for the option's check to refuse.
 */
export function parseField(text: string, { accepts }: Pick<OptionSpec, 'accepts'>): unknown {
  const words = text.split(',').map((word) => word.trim());
  const numbered = (word: string): string | number => (isPlainNumber(word) ? Number(word) : word);
  const pairs = words.map((word) => word.split(/\s*=\s*(?=[^=]*$)/));
  const byName = Object.fromEntries(pairs.map(([name, value = '']) => [name, numbered(value)]));
  const readings = [parseValue(text), text.toLowerCase(), text, words.map(numbered), words, byName];
  return readings.find((reading) => accepts(reading)) ?? readings[0];
}
