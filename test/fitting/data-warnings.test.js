import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatCenters } from '../../src/cli/output/format.js';
import { fcm } from '../../src/index.js';
import { blobs, iris } from '../support/data.js';
import { caseFile } from '../support/files.js';
import { withMissing } from '../support/missing.js';
import { vega } from '../support/pages.js';
import { scratch } from '../support/shell.js';

const { softmeans } = scratch();
const warningsOf = async (rows, options) => (await fcm(rows, options)).warnings;

test('a band with a marker has the centers that e1071 finds, printed so that they differ', () => {
  const marked = softmeans(`fit ${caseFile('band-9999.csv')} --clusters 4`);
  const cleaned = softmeans(`fit ${caseFile('band-9999.csv')} --clusters 3 --missing-values -9999`);
  for (const { stdout } of [marked, cleaned])
    expect(
      stdout
        .split('\nCenters')[1]
        .match(/ 0\.\d+$/gm)
        .sort(),
    ).toEqual([' 0.1402', ' 0.4250', ' 0.7516']);
  expect(marked.stderr).toMatch(/-9999 repeats in column "ndvi".* --missing-values -9999/);
});

test('a marker that leaves nothing of the other values is refused, with a flag that works', () => {
  const { status, stderr } = softmeans(`fit ${caseFile('band-fltmin.csv')} --clusters 4`);
  const [flag] = /--missing-values -3\.4\d*e\+38/.exec(stderr);
  const { sizes, skipped } = JSON.parse(softmeans(`fit ${caseFile('band-fltmin.csv')} ${flag} --json`).stdout);
  expect([status, sizes.sort((a, b) => b - a), skipped]).toEqual([2, [290, 156, 64], 50]);
});

test.each([
  [-9999, 10],
  [65535, 3],
  [-999.9, 2000],
  [1e6, 5],
])('the value %d in every %d-th row is named', async (value, every) => {
  const rows = blobs(30000, 3, 3).data.map((row, at) =>
    at % every === 1 || at % (7 * every) === 0 ? row.with(1, value) : row,
  );
  expect(await warningsOf(rows)).toContainEqual(expect.objectContaining({ code: 'far-value', column: 1, value }));
});

test('a column with nearly all of the variance is named, unless the scale was chosen', () => {
  const command = `fit ${vega('gapminder-health-income.csv')}`;
  expect(softmeans(command).stderr).toMatch(
    /as categories, --encode\.\n.*"population" has over 99\.9% .* --scale zscore/,
  );
  expect(softmeans(`${command} --scale none`).stderr).not.toMatch(/variance/);
});

test("'keep' is named once over a tenth of the rows were skipped", async () => {
  expect((await warningsOf(withMissing(iris), { missing: 'skip' }))[0].message).toMatch(/missing: 'keep'/);
  expect((await warningsOf(withMissing(iris, 140), { missing: 'skip' }))[0].message).not.toMatch(/keep/);
});

test('iris, the z-scored penguins and sparse counts get none of these', async () => {
  const penguins = JSON.parse(readFileSync(vega('penguins.json'), 'utf8')).map((own) => Object.values(own).slice(2, 6));
  const counts = blobs(500, 3, 3).data.map((row, at) => row.map((value, col) => (at % 5 === col ? 200 + value : 0)));
  expect([await warningsOf(iris), await warningsOf(counts)]).toEqual([[], []]);
  expect(await warningsOf(penguins, { scale: 'zscore', missing: 'skip' })).toEqual([
    { code: 'skipped-rows', message: expect.not.stringMatching(/keep/) },
  ]);
});

test.each([
  [[1e6, 0.001, 0.002, 0.003]],
  [[1e16, 1.00001e16]],
  [[-9999, 0.14, 0.42]],
  [[1e20, 0.14, 0.42]],
  [[0, 0.001, 50, 100, 150]],
])('the centers %j are printed so that they differ', (values) => {
  expect(new Set(formatCenters(values.map((value) => [value]))[0]).size).toBe(values.length);
});
