// Medoids from the command line, on files that R has written.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withFixtures } from '../support/commands.js';
import { shiftedShapes } from '../support/medoids.js';

const { here, result, path } = withFixtures('medoids');
const GIVEN = '--algorithm kmedoids --metric precomputed -k 3';

test('a table, its matrix and its condensed form have the same medoids, shown by name', async () => {
  const table = await result('fit people.csv --algorithm kmedoids --metric gower -k 3');
  expect(new Set(table.medoids.map((row) => row % 3)).size).toBe(3);
  for (const file of ['daisy.csv', 'condensed.txt'])
    expect(new Set((await result(`fit ${file} ${GIVEN}`)).medoids)).toEqual(new Set(table.medoids));
  const names = table.medoids.map((row) => `p${String(row + 1).padStart(2, '0')}`);
  expect(table.medoidNames).toEqual(names);
  const { stdout } = await here(`fit daisy.csv ${GIVEN}`);
  for (const name of names) expect(stdout).toContain(name);
});

test.each(['daisy.csv', 'condensed.txt'])('--out has a line for each row of %s', async (file) => {
  await here(`fit ${file} ${GIVEN} --out ${file}.csv --report ${file}.html`);
  expect(
    readFileSync(path(`${file}.csv`), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(25);
});

test("predict takes the medoids' columns alone", async () => {
  const { medoidNames } = await result(`fit daisy.csv ${GIVEN} --model given.json`);
  writeFileSync(path('new.csv'), `name,${medoidNames.toReversed()}\nx,0.1,0.8,0.9\ny,0.7,0.8,0.2\n`);
  const { stdout } = await here('predict given.json new.csv');
  expect(stdout).toMatch(/^x,0.1,0.8,0.9,2,.*\ny,0.7,0.8,0.2,0,/m);
});

test('series of different lengths are read from lines that end in empty cells', async () => {
  const { series, truth } = shiftedShapes(60, 50, { ragged: true });
  const header = ['shape', ...Array.from({ length: 50 }, (_, step) => `t${step}`)];
  const lines = series.map((own, row) => [`s${truth[row]}`, ...own, ...Array(50 - own.length).fill('')]);
  writeFileSync(path('series.csv'), [header, ...lines].join('\n'));
  const found = await result('fit series.csv --algorithm fuzzy-medoids --metric dtw -k auto --truth shape --assess');
  expect(found).toMatchObject({ sorted: [20, 20, 20], scores: { ari: 1 }, said: '' });
});
