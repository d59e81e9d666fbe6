// What programs can rely on. A name may be added here, and none may leave.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allAlgorithms } from '../src/algorithms/registry.js';
import { optionsOf } from '../src/fitting/options/settings.js';
import { ROOT, scratch } from './support/shell.js';

const { softmeans } = scratch();
const pinned = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/surface.json'), 'utf8'));
const words = (list) => [...new Set(list)].sort().join(' ');

test('each entry has just its exports', async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const found = {};
  for (const [entry, { node, default: file }] of Object.entries(exports))
    if (file) found[entry] = words(Object.keys(await import(join(ROOT, node ?? file))));
  expect(found).toEqual(pinned.exports);
});

test('each entry has just its types', () => {
  const found = {};
  for (const entry of Object.keys(pinned.exports)) {
    const text = readFileSync(join(ROOT, 'src', entry, 'index.ts'), 'utf8').replace(/^import [^;]*;/gm, '');
    const listed = [...text.matchAll(/export type \{(.*?)\}/gs)].flatMap(([, names]) => names.match(/\w+/g));
    found[entry] = words([...listed, ...(text.match(/(?<=\btype |export interface )\w+/g) ?? [])]);
  }
  expect(found).toEqual(pinned.types);
});

test('each algorithm has just its options', () => {
  const common = pinned.options.all.split(' ');
  const own = (algorithm) => words(Object.keys(optionsOf(algorithm)).filter((name) => !common.includes(name)));
  expect(Object.keys(optionsOf(allAlgorithms()[0]))).toEqual(expect.arrayContaining(common));
  expect({
    all: pinned.options.all,
    ...Object.fromEntries(allAlgorithms().map((algorithm) => [algorithm.name, own(algorithm)])),
  }).toEqual(pinned.options);
});

test('each command has just its flags', () => {
  const commands = softmeans('--help')
    .stdout.split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  const flags = (command) =>
    words(
      softmeans(`${command} --help${command === 'fit' ? '-all' : ''}`).stdout.match(
        /(?<=^ {2}(-[ko], )?)--[\w-]+|(?<=^ {2})-[ko]/gm,
      ),
    );
  expect(Object.fromEntries(commands.map((command) => [command, flags(command)]))).toEqual(pinned.flags);
});
