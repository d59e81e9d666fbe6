import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withFixtures } from '../support/commands.js';

const { here, result, path, write } = withFixtures('cases');

test('three groups of 5, 15 and 40 are balanced', async () => {
  const { sizes, objective } = await result('fit sizes.csv -k 3 --balanced --algorithm kmeans');
  expect(sizes).toEqual([20, 20, 20]);
  expect(objective).toBeLessThanOrEqual(257.1);
  expect((await result('fit sizes.csv -k 3 --min-cluster-size 10,20,30')).sizes).toEqual([10, 20, 30]);
});

test("the outputs have the fit's own labels, and predict says that it keeps no limits", async () => {
  write('tied.csv', ['x', ...Array.from({ length: 90 }, (_, row) => (row < 80 ? 1.5 : row))].join('\n'));
  const { stdout } = await here('fit tied.csv -k 2 --balanced -o out.csv --model m.json --report r.html');
  const labels = readFileSync(path('out.csv'), 'utf8').match(/^[\d.]+,0,/gm);
  expect(labels).toHaveLength(45);
  expect(stdout.match(/Cluster \d: 45 rows/g)).toHaveLength(2);
  expect(readFileSync(path('r.html'), 'utf8')).toMatch(/45 rows/);
  expect((await here('predict m.json tied.csv')).stderr).toMatch(/enforces no limits/);
});
