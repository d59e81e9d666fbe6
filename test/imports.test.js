import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/shell.js';

const LAYERS = [
  'cli',
  'distributed',
  'io',
  'report',
  'vision',
  'algorithms',
  'metrics',
  'backends',
  'engine',
  'data',
  'platform',
];
const files = readdirSync(join(ROOT, 'src'), { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts'));
const imports = files.flatMap((file) =>
  [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, path]) => [
    file,
    posix.join(file, '..', path),
  ]),
);
/** Files at the top are below all, but for the index. */
const layerOf = (file) =>
  file === 'index.ts' ? -1 : file.includes('/') ? LAYERS.indexOf(file.split('/')[0]) : LAYERS.length;

test('every folder has its place', () => {
  expect(new Set(files.filter((file) => file.includes('/')).map((file) => file.split('/')[0]))).toEqual(
    new Set(LAYERS),
  );
});

test('imports point one way, and only one file loads back ends', () => {
  const isBackend = (file) => file.startsWith('backends/');
  const isWrong = ([from, to]) =>
    isBackend(to) && !isBackend(from) ? from !== 'engine/select.ts' : layerOf(to) < layerOf(from);
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(isWrong)).toEqual([]);
});
