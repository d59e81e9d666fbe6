import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fcm, InputError, kernelFcm, loadModel } from '../src/index.js';
import { readTable } from '../src/io/index.js';
import { iris } from './support/data.js';
import { ROOT, scratch } from './support/shell.js';

const { folder, write } = scratch();
const records = iris.map(([a, b]) => ({ a, b }));

test.each([
  [iris, { clusters: 0 }, { code: 'invalid-option', option: 'clusters', value: 0 }],
  [iris, { clusters: 150 }, { code: 'too-many-clusters', option: 'clusters', value: 150 }],
  [iris, { maxClusters: 4 }, { code: 'invalid-option', option: 'maxClusters', value: 4 }],
  [iris, { cluster: 2 }, { code: 'unknown-option', option: 'cluster' }],
  [iris, { weights: iris.map((_, row) => (row === 7 ? -1 : 1)) }, { option: 'weights', row: 7, value: -1 }],
  [records.with(3, { a: 1, b: 'x' }), {}, { code: 'not-a-number', row: 3, column: 'b', value: 'x' }],
  [records.with(4, { a: null, b: 1 }), {}, { code: 'missing-value', option: 'missing', row: 4, column: 'a' }],
  [iris.with(5, [1, 2, 1e200, 4]), {}, { code: 'out-of-range', row: 5, column: 2, value: 1e200 }],
])('an error has what it is about as fields (%#)', async (data, options, fields) => {
  await expect(fcm(data, options)).rejects.toMatchObject(fields);
});

test('a program can make an InputError of its own', () => {
  expect(new InputError('mine', 'No.', { row: 1 })).toMatchObject({ code: 'mine', message: 'No.', row: 1 });
});

test('a warning has what it is about as fields, which a saved model keeps', async () => {
  const constant = records.map((record) => ({ ...record, c: 1 }));
  const model = await fcm(constant, { scale: 'zscore', maxIterations: 2 });
  expect(model.warnings).toMatchObject([
    { code: 'constant-column', column: 'c' },
    { code: 'not-converged', option: 'maxIterations', value: 2 },
  ]);
  expect(loadModel(JSON.parse(JSON.stringify(model))).warnings).toEqual(model.warnings);
  const { warnings } = await kernelFcm(iris, { sigma: 1e-3 });
  expect(warnings[0]).toMatchObject({ code: 'identity-kernel', option: 'sigma', value: 1e-3 });
});

test('a reader names its options as a program passes them', async () => {
  write('plain.csv', '1.5,2\n3,4.5\n5,6\n');
  write('typo.csv', 'a,b\n1,2\n3,x\n5,6\n');
  const { warnings } = await readTable(join(folder, 'plain.csv'));
  expect(warnings).toMatchObject([{ option: 'header', message: expect.stringContaining('pass header: true.') }]);
  await expect(readTable(join(folder, 'typo.csv'))).rejects.toMatchObject({
    column: 'b',
    value: 'x',
    message: expect.stringContaining('ignore: ["b"]'),
  });
});

test('only the command line names flags', () => {
  // The probe for an adapter passes flags to Node.
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) =>
    /^(?!cli|.*dawn).*\.ts$/.test(file),
  );
  const code = (file) => readFileSync(join(ROOT, 'src', file), 'utf8').replace(/\/\/.*/g, '');
  expect(files.length).toBeGreaterThan(200);
  expect(files.filter((file) => /\s--[a-z]{2}/.test(code(file)))).toEqual([]);
});
