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
