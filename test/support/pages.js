import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { iris } from './data.js';
import { ROOT } from './shell.js';

export const MARKUP = '</script><img src=x onerror=alert(1)>';
export const numbers = `a,"${MARKUP}",c,d\n${iris.join('\n')}\n`;
export const isNarrowEnough = (page) => page.evaluate('document.documentElement.scrollWidth <= innerWidth');

export const vega = (name) => join(ROOT, 'node_modules/vega-datasets/data', name);

/** The bytes of the file that a button gives. */
export async function downloadBy(page, name) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name, exact: true }).click(),
  ]);
  return readFileSync(await file.path());
}
