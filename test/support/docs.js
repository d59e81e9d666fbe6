import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './shell.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => join('docs', file)),
];

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

/**
 * A page's examples. `printed` has the lines that one promises: those after arrows,
 * and those of a block of text below it.
 */
export function examplesOf(page) {
  const blocks = readPage(page).matchAll(/^```(js|sh|html)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms);
  return [...blocks].map(([, language, code, text = '']) => ({
    language,
    code,
    printed: [...(code.match(/(?<=\/\/ → ).*/g) ?? []), ...text.split('\n').slice(0, -1)],
  }));
}
