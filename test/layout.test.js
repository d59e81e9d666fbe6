// Biome checks the direction of imports, by a rule for each folder.
// This holds those rules to the folders that there are.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from './support/shell.js';

const entries = (folder) => readdirSync(join(ROOT, folder), { withFileTypes: true });
const foldersIn = (folder) =>
  entries(folder)
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

test('no folder of src may import from one above it', () => {
  const { overrides: all } = JSON.parse(readFileSync(join(ROOT, 'biome.json'), 'utf8'));
  const overrides = all.filter(({ linter }) => linter.rules.style.noRestrictedImports);
  const banned = overrides.map(({ linter }) => linter.rules.style.noRestrictedImports.options.patterns[0].group[0]);
  const order = banned.at(-1).match(/\w+/g);
  expect(order.toSorted()).toEqual(foldersIn('src').toSorted());
  expect(overrides.slice(0, -1).map(({ includes }) => includes)).toEqual(
    order.slice(1).map((name) => [`src/${name}/**`]),
  );
  expect(banned.map((group) => group.match(/\w+/g))).toEqual(order.map((_, at) => order.slice(0, at + 1)));
});

test("the files at the top of a family's folder are its algorithms", () => {
  const files = foldersIn('src/algorithms').flatMap((family) =>
    entries(`src/algorithms/${family}`)
      .filter((entry) => entry.isFile())
      .map(({ name }) => `./${family}/${name.replace(/ts$/, 'js')}`),
  );
  const catalog = readFileSync(join(ROOT, 'src/algorithms/catalog.ts'), 'utf8');
  expect(catalog.match(/(?<=from ')[^']+/g).toSorted()).toEqual(files.toSorted());
});

describe('no line of the source has', () => {
  const lines = ['src', 'shaders'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => /(?<!\.d)\.ts$|\.wgsl$/.test(file))
      .flatMap((file) =>
        readFileSync(join(ROOT, folder, file), 'utf8')
          .split('\n')
          .map((text, at) => ({ text, place: `${folder}/${file}:${at + 1}` })),
      ),
  );
  const isSwap = (text) => /\[([\w.]+), ([\w.]+)\] = \[\2, \1\]/.test(text);

  test.each([
    ['a comment past column 120', (text) => /^\s*(\/\/|\/?\*)/.test(text) && [...text].length > 120],
    ['an import inside an expression', (text) => text.includes('(await import(')],
    [
      'a parallel assignment that is no swap',
      (text) => /(^\s*|const |let )\[[^\]]+,[^\]]+\](: [^=]+)? = \[(?!\.\.\.).*\];$/.test(text) && !isSwap(text),
    ],
  ])('%s', (_, isFault) => {
    expect(lines.length).toBeGreaterThan(10000);
    expect(lines.filter(({ text }) => isFault(text)).map(({ place }) => place)).toEqual([]);
  });
});
