import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch } from './shell.js';

/** A folder with some folders of fixtures in it, and `run`, which gives a command's result with its warnings as text. */
export function withFixtures(...folders) {
  const shell = scratch();
  for (const name of folders) cpSync(join(ROOT, 'test/fixtures', name), shell.folder, { recursive: true });
  async function result(words) {
    const { stdout, stderr } = await shell.here(`${words} --json`);
    const parsed = JSON.parse(stdout);
    return { ...parsed, sorted: parsed.sizes.toSorted((a, b) => a - b), said: stderr };
  }
  return { ...shell, result, path: (name) => join(shell.folder, name) };
}

/** The flag that a message offers, with its value, as words of a command. */
export function remedy(message, flag) {
  const [words] = new RegExp(`${flag}( "[^"]*"| [^\\s-]\\S*?| -\\d\\S*?)?(?=[.;,]?(\\s|$))`).exec(message);
  return words.replaceAll('"', '');
}
