// Sparse rows, from SciPy's and scikit-learn's own files and from a program.
import { mkdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fcm, fit, kmeans } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { withFixtures } from '../support/commands.js';
import { refusal } from '../support/errors.js';
import { readAll } from '../support/files.js';
import { documents } from '../support/sparse.js';

const { here, result, path, write } = withFixtures('cases', 'sparse');
const { rows: dense } = await readAll(path('dense.csv'));

function sparse(rows, Whole = Int32Array, toWhole = Number) {
  const cells = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0).toReversed());
  const ends = [0];
  for (const { length } of cells) ends.push(ends.at(-1) + length);
  return {
    indptr: Whole.from(ends, toWhole),
    indices: Whole.from(cells.flat(), ([col]) => toWhole(col)),
    data: Float64Array.from(cells.flat(), ([, value]) => value),
    rows: rows.length,
    cols: rows[0].length,
  };
}

test.each([
  ['csr.npz'],
  ['csc.npz'],
  ['coo.npz'],
  ['counts.mtx'],
  ['from-0.svm'],
  ['from-1.svm'],
  ['transposed.mtx.gz', { transpose: true }],
])('%s has the dense rows', async (file, options) => {
  expect((await readAll(path(file), options)).rows).toEqual(dense);
});

test.each([
  [
    'symmetric.mtx',
    [
      [0, 2, 0],
      [2, 1, 5],
      [0, 5, 0],
    ],
  ],
  [
    'pattern.mtx',
    [
      [0, 1, 0],
      [1, 1, 1],
      [0, 1, 0],
    ],
  ],
])('%s has both triangles', async (file, rows) => {
  expect((await readAll(path(file))).rows).toEqual(rows);
});

test.each(['mtx.mtx', 'sparse.npz'])('the command clusters %s', async (file) => {
  const { rows, features, sorted } = await result(`fit ${file} -k 3 -o ${file}.csv`);
  expect([rows, features.length, sorted]).toEqual([60, 30, [20, 20, 20]]);
});

test("LIBSVM's class is no feature, and can be the truth", async () => {
  const { features, scores } = await result('fit from-1.svm -k 3 --truth class -o svm.csv');
  expect([features[0], features.length]).toEqual(['feature_1', 9]);
  expect(scores.accuracy).toBeGreaterThan(0.9);
  expect((await result('fit from-1.svm -k 3')).said).toContain('"class" (classes)');
});

const HEAD = '%%MatrixMarket matrix coordinate real general\n';
const WIDE = documents(120, 6000, 3);

test('a wide LIBSVM file is fitted, and its model labels files that have fewer or more features', async () => {
  const lineOf = (cells, row) => [WIDE.truth[row], ...cells.map(([col, value]) => `${col + 1}:${value}`)].join(' ');
  write('wide.svm', WIDE.cells.map(lineOf).join('\n'));
  const { stdout } = await here('fit wide.svm -k 3 --truth class --model wide.npz -o wide.csv --profiles profiles.csv');
  expect(stdout).toMatch(/high feature_\d+[\s\S]*ARI 1.000/);
  const [header, first] = readFileSync(path('wide.csv'), 'utf8').split('\n');
  expect(header).toBe('class,cluster,membership_0,membership_1,membership_2');
  expect(readFileSync(path('profiles.csv'), 'utf8').split('\n')[0].split(',')).toHaveLength(4 + 2 * 9);
  for (const cells of [WIDE.cells[0].filter(([col]) => col < 5000), [...WIDE.cells[0], [7000, 1]]]) {
    write('new.svm', lineOf(cells, 0));
    expect((await result('predict wide.npz new.svm')).labels).toEqual([Number(first.split(',')[1])]);
  }
});

test("10x's folder gives cells as rows, with their barcodes and the genes' names", async () => {
  const cells = WIDE.cells.flatMap((own, row) => own.map(([col, value]) => `${col + 1} ${row + 1} ${value}`));
  const genes = Array.from({ length: 6000 }, (_, col) => `ID${col}\tG${col % 5999}\tGene Expression\n`);
  mkdirSync(path('run'));
  write('run/matrix.mtx.gz', gzipSync(`${HEAD}%metadata_json: {}\n6000 120 ${cells.length}\n${cells.join('\n')}\n`));
  write('run/features.tsv.gz', gzipSync(genes.join('')));
  write('run/barcodes.tsv', WIDE.cells.map((_, row) => `AC${row}-1\n`).join(''));
  const { features, sorted } = await result('fit run --transpose --metric hellinger -o cells.csv');
  expect([features[1], features[5999], sorted]).toEqual(['G1', 'G0_2', [40, 40, 40]]);
  expect(readFileSync(path('cells.csv'), 'utf8')).toMatch(/^barcode,cluster,.*\nAC0-1,\d/);
  expect((await readTable(path('run/matrix.mtx.gz'))).warnings[0].message).toMatch(/rows of .* are genes/);
  write('run/barcodes.tsv', 'AC0-1\n');
  await expect(readAll(path('run'))).rejects.toEqual(refusal(/has 1 line, but .* needs 120 names/));
});

test('numbers are read exactly, in any spelling', async () => {
  const words = ['0.1', '12.', '.5', '123456789.012345', '0.30000000000000004', '-2', '1e-3', '1D2', '007'];
  write('numbers.mtx', `${HEAD}1 9 9\r\n${words.map((word, at) => ` 1\t${at + 1} ${word} % note\r\n`).join('')}`);
  expect((await readAll(path('numbers.mtx'))).rows).toEqual([words.map((word) => Number(word.replace('D', 'e')))]);
});

test.each([
  [`${HEAD}2 2 2\n1 1 1\n`, /has 1 cell, but announces 2/],
  [`${HEAD}2 2 1\n0 1 1\n`, /line 3 has row 0 and column 1/],
  [`${HEAD}2 2 1\n1 1 x\n`, /line 3, "1 1 x", is no cell/],
  [`${HEAD}2 99999999999 1\n1 1 1\n`, /past the limit/],
  [HEAD, /ends before its shape/],
  [HEAD.replace('real', 'complex'), /complex numbers/],
  ['1 1:2 3:4\n0 2:1 x:3\n', /line 2 has "x:3"/],
])('%j is refused', async (text, message) => {
  write('bad.txt', text);
  await expect(readAll(path('bad.txt'))).rejects.toEqual(refusal(message));
});

test("another of SciPy's layouts is refused with a way to convert it", async () => {
  await expect(readAll(path('dia.npz'))).rejects.toEqual(refusal(/To convert it: python/));
});

test('sparse rows give the model and the predictions of the dense ones', async () => {
  const cell = fc.constantFrom(0, 0, 0, 1, 2.5, -3);
  const table = fc
    .integer({ min: 1, max: 6 })
    .chain((cols) => fc.array(fc.array(cell, { minLength: cols, maxLength: cols }), { maxLength: 20 }));
  await fc.assert(
    fc.asyncProperty(table, fc.constantFrom('kmeans', 'fcm', 'kmedoids'), async (drawn, name) => {
      const cols = drawn[0]?.length ?? 2;
      const rows = [Array(cols).fill(0), Array(cols).fill(7), ...drawn];
      const model = await fit(name, sparse(rows), { clusters: 2 });
      expect(model).toEqual(await fit(name, rows, { clusters: 2 }));
      expect(await model.predict(sparse(rows, BigInt64Array, BigInt))).toEqual(await model.predict(rows));
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('the values of a repeated index add up', async () => {
  const { centers } = await kmeans(
    { indptr: [0, 3], indices: [2, 0, 2], data: [1, 5, 2], rows: 1, cols: 3 },
    { clusters: 1 },
  );
  expect(centers).toEqual([[5, 0, 3]]);
});

test.each([
  [{ indices: [0, 3] }, /Row 1 has the index 3, but the 3 columns count from 0/],
  [{ indices: [0.5, 1] }, /Row 0 has the index 0.5/],
  [{ indptr: [0, 2] }, /3 values in indptr/],
  [{ indptr: [0, 3, 2] }, /Row 0 runs from 0 to 3/],
  [{ data: [1] }, /they have 2 and 1/],
  [{ data: [1, Number.NaN] }, /Row 1.*missing/],
  [{ features: ['a'] }, /a name in features for each of its 3 columns/],
])('a matrix with %o is refused', async (changes, message) => {
  const matrix = { indptr: [0, 1, 2], indices: [0, 1], data: [1, 2], rows: 2, cols: 3, ...changes };
  await expect(fcm(matrix, { clusters: 2 })).rejects.toEqual(refusal(message));
});
