import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fcm, noiseFcm } from '../../src/index.js';
import { writeNumber } from '../../src/io/formats/common/number-text.js';
import { readTable, writeLabels } from '../../src/io/index.js';
import { blobs, largestDifference, rowsOf } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { scratch } from '../support/shell.js';

const { folder, write, read } = scratch();
const at = (name) => join(folder, name);

function textOf(value, digits, isF32) {
  const bytes = Buffer.alloc(32);
  return bytes.toString('latin1', 0, writeNumber(value, digits, isF32, bytes, 0));
}

async function readBack(name) {
  const first = await readTable(at(name));
  // Results are left out unless they are named.
  const data = await readTable(at(name), { features: first.textColumns.columns });
  const rows = [];
  for await (const chunk of data.chunks()) rows.push(...rowsOf(chunk));
  return { features: data.features, rows };
}

test('a number is written as JavaScript would, and an f32 in the few digits that give it back', () => {
  const doubles = fc.oneof(
    fc.double({ noNaN: true }),
    fc.tuple(fc.integer(), fc.integer({ min: -20, max: 12 })).map(([whole, power]) => Number(`${whole}e${power}`)),
  );
  fc.assert(
    fc.property(doubles, (value) => textOf(value) === String(value)),
    { seed: 1, numRuns: 20000 },
  );
  const isShort = (value) =>
    Math.fround(Number(textOf(value, undefined, true))) === value + 0 &&
    textOf(value, undefined, true)
      .replace(/e.*|\D/g, '')
      .replace(/^0+|0+$/g, '').length <= 9;
  fc.assert(fc.property(fc.float({ noNaN: true }), isShort), { seed: 1, numRuns: 20000 });
  const isRounded = (value) => Math.abs(Number(textOf(value, 7)) - value) <= 5.000001e-7 * value;
  fc.assert(fc.property(fc.double({ min: 0, max: 1, noNaN: true }), isRounded), { seed: 1, numRuns: 20000 });
  expect([Math.fround(0.1), 0.99999999, 1e-7, Number.NaN].map((value) => textOf(value, 7))).toEqual([
    '0.1',
    '1',
    '1e-7',
    '',
  ]);
});

test('a large file has the same bytes on threads, and its own text as it was', async () => {
  const lines = blobs(90000, 5, 3).data.map((row, index) =>
    [index === 70000 ? '=1+1' : `né${index}`, ...row.map((value) => value.toFixed(4))].join(),
  );
  write('large.csv', ['name,a,b,c,d,e', ...lines].join('\n'));
  const data = await readTable(at('large.csv'));
  const model = await fcm(data);
  for (const threads of [1, 3]) await writeLabels(at(`large-${threads}.csv`), data, model, { threads });
  expect(readFileSync(at('large-3.csv')).equals(readFileSync(at('large-1.csv')))).toBe(true);
  const written = read('large-3.csv').trimEnd().split('\n').slice(1);
  expect(written.filter((line, row) => !line.startsWith(`${lines[row]},${model.labels[row]},`))).toEqual([
    expect.stringMatching(/^'=1\+1,/),
  ]);
  expect(written).toHaveLength(90000);
});

test.each(['csv', 'tsv', 'parquet', 'npy'])('keep and top choose the columns of a .%s file', async (extension) => {
  const { data: rows } = blobs(60, 3, 3);
  write('small.csv', ['name,a,b,c', ...rows.map((row, index) => [`row ${index}`, ...row])].join('\n'));
  const data = await readTable(at('small.csv'));
  const model = await noiseFcm(data);
  await writeLabels(at(`top.${extension}`), data, model, { keep: ['c', 'a'], top: 2 });
  const { labels, clusters, memberships, typicalities } = await model.predict(rows, { top: 2 });
  const expected = rows.map((row, index) => [
    row[2],
    row[0],
    labels[index],
    ...[clusters, memberships, typicalities].flatMap((matrix) => rowsOf(matrix)[index]),
  ]);
  const back = await readBack(`top.${extension}`);
  expect(back.rows.map(({ length }) => length)).toEqual(rows.map(() => 9));
  expect(largestDifference(back.rows, expected)).toBeLessThan(1e-6);
  if (extension !== 'npy')
    expect(back.features.slice(0, 6)).toEqual(['c', 'a', 'cluster', 'top1_cluster', 'top2_cluster', 'top1_membership']);
});

test('a .npy file has the labels and the memberships, and takes no text', async () => {
  write('gap.csv', 'name,x\na,0\nb,\nc,1\nd,9\n');
  const data = await readTable(at('gap.csv'));
  const model = await fcm(data, { init: [[0], [9]], maxIterations: 0, m: 2, missing: 'skip' });
  await writeLabels(at('gap.npy'), data, model);
  const expected = [
    [0, 1, 0],
    [-1, Number.NaN, Number.NaN],
    [0, 64 / 65, 1 / 65],
    [1, 0, 1],
  ];
  expect((await readBack('gap.npy')).rows).toEqual(
    expected.map((row) => row.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, 6)))),
  );
  await writeLabels(at('labels.csv'), data, model, { keep: [], top: 0 });
  expect(read('labels.csv')).toBe('cluster\n0\n-1\n0\n1\n');
  await expect(writeLabels(at('text.npy'), data, model, { keep: ['name'] })).rejects.toEqual(
    refusal(/keep names "name"/),
  );
  await expect(writeLabels(at('text.csv'), data, model, { keep: ['nam'] })).rejects.toEqual(
    refusal(/Did you mean "name"/),
  );
});
