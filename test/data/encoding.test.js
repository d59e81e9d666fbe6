import { tableFromArrays } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { agreement, fcm, fit, kmeans, loadModel, validity } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { createReport } from '../../src/report/index.js';
import { largestDifference } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { caseFile } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { softmeans, write, read } = scratch();
const records = Array.from({ length: 90 }, (_, at) => ({
  name: `customer ${at}`,
  since: `2020-0${1 + (at % 9)}-1${at % 7}`,
  spent: 1000 * (at % 3 === 0 ? 5 : 1) + 37 * (at % 11),
  plan: ['basic', 'basic', 'plus'][at % 3],
  zone: 1 + (at % 3 === 1),
}));
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test('categories beside numbers find the segments, and the summary names them', async () => {
  const data = await readTable(caseFile('mixed.csv'), { truth: 'seg' });
  const model = await fcm(data, { scale: 'zscore', encode: true });
  expect(agreement(model.labels, data.truth).ari).toBeGreaterThanOrEqual(0.93);
  expect(model.modes.map(({ plan }) => plan.category).sort()).toEqual(['a', 'b', 'c']);
  expect((await validity(model, data)).silhouette).toBeGreaterThan(0.4);
  expect(await createReport(model, data)).toContain('plan=a');
  const { stdout, stderr } = softmeans(
    `fit ${caseFile('mixed.csv')} --truth seg --encode --out rows.csv --model mixed.json`,
  );
  expect([stderr, stdout]).toEqual(['', expect.stringMatching(/plan +region\n.* a +9\d%/s)]);
  expect(softmeans(`predict mixed.json ${caseFile('mixed.csv')}`).stdout.replace(/\n.*/s, '')).toBe(
    read('rows.csv').replace(/\n.*/s, ''),
  );
  expect(JSON.parse(softmeans(`predict mixed.json ${caseFile('mixed.csv')} --json`).stdout).labels).toEqual([
    ...model.labels,
  ]);
});

test('names and dates are left out, and a center has the shares of its categories', async () => {
  const model = await kmeans(records, { encode: true });
  expect(model.features).toEqual(['spent', 'zone', 'plan=basic', 'plan=plus']);
  expect(model.warnings[0].message).toMatch(/"name" \(free text\); "since" \(dates\)/);
  expect(model.centers[model.labels[2]].slice(1)).toEqual([1, 0, 1].map((value) => expect.closeTo(value, 6)));
  expect(model.modes[model.labels[2]]).toEqual({ plan: { category: 'plus', share: expect.closeTo(1, 6) } });
});

test.each(['none', 'zscore', 'minmax'])(
  'under the scale %s, a column of categories has the variance of a column of numbers',
  async (scale) => {
    const scatter = async (options) => (await kmeans(records, { clusters: 1, scale, ...options })).objective;
    const features = ['spent', 'zone'];
    expect((await scatter({ features, encode: ['plan'] })) / (await scatter({ features }))).toBeCloseTo(1.5, 5);
  },
);

test('records, an Arrow table and a file give one model, and numbers can be named as categories', async () => {
  const encode = ['plan', 'zone'];
  const model = await fcm(records, { encode });
  expect(model.features).toEqual(['spent', 'plan=basic', 'plan=plus', 'zone=1', 'zone=2']);
  const columns = Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((own) => own[name])]));
  write('customers.csv', [Object.keys(columns), ...records.map(Object.values)].join('\n'));
  const fromFile = JSON.parse(softmeans('fit customers.csv --encode plan,zone --json').stdout);
  for (const { centers } of [await fcm(tableFromArrays(columns), { encode }), fromFile])
    expect(largestDifference(centers, model.centers)).toBeLessThan(1e-6);
});

test('a saved model keeps the codes, and an unseen category counts as the average row', async () => {
  const model = loadModel(JSON.parse(JSON.stringify(await fcm(records, { encode: true }))));
  const unseen = await model.predict([{ spent: 1200, zone: 1, plan: 'gold' }]);
  expect(unseen.memberships).toEqual((await model.predict([[1200, 1, 2 / 3, 1 / 3]])).memberships);
  expect(model.modes).toHaveLength(3);
  write('model.json', JSON.stringify(model));
  write('new.csv', 'plan,zone,spent\ngold,1,1200\nplus,1,1200\n');
  expect(softmeans('predict model.json new.csv').stderr).toMatch(
    /"plan" has categories that the model does not know: "gold"/,
  );
  await expect(model.predict([{ spent: 1, zone: 1 }])).rejects.toEqual(refusal(/no column "plan"/));
});

test('a table needs no numbers, and a few words among numbers are categories', async () => {
  write(
    'cars.csv',
    `doors,paint\n${Array.from({ length: 30 }, (_, at) => ['2,red', '4,blue', '5more,'][at % 3]).join('\n')}`,
  );
  const { features, sizes } = JSON.parse(softmeans('fit cars.csv --encode --json --out cars.parquet').stdout);
  expect([features, sizes]).toEqual([
    ['doors=2', 'doors=4', 'doors=5more', 'paint=red', 'paint=blue', 'paint='],
    [10, 10, 10],
  ]);
});

test('a typo does not turn a column of numbers into categories', async () => {
  const typed = records.map(({ zone, plan }, at) => ({ plan, zone: at === 4 ? 'l' : zone }));
  await expect(fcm(typed, { encode: true })).rejects.toMatchObject({ code: 'not-a-number', row: 4 });
  write('typed.csv', ['plan,zone', ...typed.map(Object.values)].join('\n'));
  expect(softmeans('fit typed.csv --encode').stderr).toMatch(/^error: Line 6 .* holds "l"/);
});

test('says when there is nothing to encode, or too much', async () => {
  expect(
    codes(
      await fcm(
        records.map(({ spent }) => ({ spent })),
        { encode: true },
      ),
    ),
  ).toEqual(['unused-option']);
  const model = await fcm(
    Array.from({ length: 600 }, (_, at) => ({ town: `t${at % 150}` })),
    { encode: true, m: 1.1 },
  );
  expect([model.features.length, codes(model)[0]]).toEqual([100, 'rare-categories']);
});

test.each([
  ['fcm', { metric: 'cosine' }, /these rows are directions/],
  ['fuzzy-kmodes', {}, /as categories already/],
  ['spc', {}, /only numbers/],
  ['fcm', { encode: ['plans'] }, /no column "plans"/],
])('%s with %j refuses it', async (name, options, message) => {
  await expect(fit(name, records, { encode: true, ...options })).rejects.toEqual(refusal(message));
});
