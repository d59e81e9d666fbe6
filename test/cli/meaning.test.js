import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NOISES, noiseRows } from '../../bench/accuracy/noise.js';
import { createRandom } from '../../src/math/random.js';
import { iris } from '../support/data.js';
import { caseFile } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { folder, here, softmeans, write, read } = scratch();
for (const name of ['colweights', 'noclusters', 'plan1', 'plan2', 'weighted'])
  copyFileSync(caseFile(`${name}.csv`), join(folder, `${name}.csv`));
write('iris.csv', `a,b,c,d\n${iris.join('\n')}\n`);
const json = async (words) => JSON.parse((await here(`${words} --json`)).stdout);
const codesIn = ({ warnings }) => warnings.map(({ code }) => code);

test('the summary gives the verdict, then the means, and the centers last', async () => {
  const { stdout, stderr } = await here('fit iris.csv');
  expect(stdout).toMatch(/real\? Distinct groups.*\nMeans of each cluster's rows.*\nCluster 0:.*\nCenters, /s);
  expect([stdout.includes('stability'), stderr]).toEqual([false, '']);
});

test.each(['3', 'auto'])('noise in -k %s clusters is warned of once', async (clusters) => {
  const { stdout, stderr } = await here(`fit noclusters.csv -k ${clusters}`);
  expect([stdout.includes('real? Nothing beyond chance'), stderr.match(/nothing beyond chance/g).length]).toEqual([
    true,
    1,
  ]);
  expect(codesIn(await json(`fit noclusters.csv -k ${clusters}`))).toEqual(['no-structure']);
});

test('skewed noise is told to take --log, which then leaves only the verdict', async () => {
  const rows = noiseRows(NOISES.lognormal, 2000, createRandom(1)).map((row) => row.map((value) => 100 * value));
  write('skewed.csv', `a,b,c\n${rows.join('\n')}\n`);
  const result = await json('fit skewed.csv -k auto --scale zscore');
  expect(codesIn(result)).toEqual(expect.arrayContaining(['no-structure', 'long-tail']));
  expect(result.warnings.find(({ code }) => code === 'long-tail').message).toMatch('pass --log.');
  expect(codesIn(await json('fit skewed.csv --scale zscore --log --algorithm kmeans'))).toEqual(['no-structure']);
});

test('a lowered m is explained, and a given one is not', async () => {
  write('profiles.csv', noiseRows(NOISES.profiles, 300, createRandom(1)).join('\n'));
  expect((await here('fit profiles.csv --metric correlation')).stdout).toMatch(
    /m was lowered from 2 to 1\.\d+.*toward 0 and 1/,
  );
  expect((await here('fit profiles.csv --metric correlation --m 1.1')).stdout).not.toMatch('lowered');
});

test('weights count in the description', async () => {
  const { stdout } = await here('fit weighted.csv -k 2 --weights customers --algorithm kmeans --order center');
  expect(stdout).toMatch(/4 rows \(95% of the weight\).*\n {2}low spend: 10\.9, against 18\.0 overall/);
});

test('--column-weights decides the split', async () => {
  const { sizes, centers } = await json('fit colweights.csv -k 2 --column-weights spend=9 --order center');
  expect([sizes, centers[1][0] - centers[0][0] > 5]).toEqual([[40, 40], true]);
  expect(softmeans('fit colweights.csv --column-weights spend')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('spend=9'),
  });
});

test('--assess and --profiles give each cluster its stability and its figures', async () => {
  const { assessment } = await json(
    'fit iris.csv --algorithm kmeans --order center --names =a,b,c --assess --profiles p.csv',
  );
  expect(assessment).toMatchObject({ structure: { verdict: 'groups' }, stability: { length: 3 } });
  const [header, line] = read('p.csv')
    .split('\n')
    .map((text) => text.split(','));
  const setosa = Object.fromEntries(header.map((name, at) => [name, line[at]]));
  expect(setosa).toMatchObject({ cluster: '0', name: "'=a", rows: '50', core: '50', a_median: '5', c_median: '1.5' });
  expect([Number(setosa.a_mean), Number(setosa.stability)]).toEqual([
    expect.closeTo(5.006, 9),
    assessment.stability[0],
  ]);
});

test('--init keeps each cluster, its name and its algorithm, and says what has changed', async () => {
  const before = await json('fit plan1.csv -k 2 --encode --algorithm kmeans --names One,Two --model plan.npz');
  const after = await json('fit plan2.csv --init plan.npz -o next.jsonl');
  const plans = ({ modes }) => modes.map(({ plan }) => plan.category);
  expect([after.algorithm, after.names, plans(after)]).toEqual(['kmeans', ['One', 'Two'], plans(before)]);
  const rows = read('next.jsonl').trim().split('\n').map(JSON.parse);
  expect(rows.every(({ cluster, cluster_name: name }) => name === after.names[cluster])).toBe(true);
  const { labels } = await json('predict plan.npz plan2.csv');
  expect(after.changes.rows).toBe(rows.filter(({ cluster }, row) => cluster !== labels[row]).length);
});

test('a refit tells the move of each center, and the rows that changed', async () => {
  write('old.csv', 'x\n0\n2\n10\n12\n');
  write('new.csv', 'x\n0\n2\n7\n30\n32\n');
  await here('fit old.csv -k 2 --algorithm kmeans --order center --model old.json');
  const { stdout } = await here('fit new.csv --init old.json');
  expect(stdout).toMatch(/1 row \(20\.0%\) changed cluster.*\n.*\n +0 +2 +3 +2 +x: 1 → 3\n +1 +3 +2 +20 +x: 11 → 31/);
});

test('predict says that a column is in other units', async () => {
  await here('fit iris.csv --model iris.json');
  write('mm.csv', `a,b,c,d\n${iris.map(([a, b, c, d]) => [a, b, 100 * c, d]).join('\n')}\n`);
  expect((await here('predict iris.json mm.csv -o mm.npy')).stderr).toMatch(
    'Column "c" has 100 to 690, where the fit had 1 to 6.9',
  );
});
