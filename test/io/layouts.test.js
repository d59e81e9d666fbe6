/** Files as other programs lay them out. Those of `kinds` hold three groups of 20 rows in a, b and c. */
import { describe, expect, test } from 'vitest';
import { withFixtures } from '../support/commands.js';
import { readAll } from '../support/files.js';

const { result, softmeans, here, path } = withFixtures('cases', 'kinds');
const fit = (words) => result(`fit ${words}`);
const ABC = ['a', 'b', 'c'];
const { rows: PLAIN } = await readAll(path('plain.csv'));

test.each([
  ['r-years.txt', ['1990', '2000', '2010']],
  ['r-times.tsv', ['0', '0.5', '1']],
  ['r-wavelengths.csv', ['400', '450', '500']],
  ['tabs-aligned.txt', ABC],
  ['header-levels.csv', ABC],
  ['header-units.csv', ABC],
  ['header-gct.gct', ABC],
  ['sheet-hidden.xlsx', ABC],
  ['sheet-chart.xlsx', ABC],
  ['sheet-formulas.xlsx', ABC],
  ['vectors-spark.parquet', ['v[0]', 'v[1]', 'v[2]']],
  ['arrays-objects.npz', ['column_1', 'column_2', 'column_3']],
  ['arrays-scalar.npz', ['column_1', 'column_2', 'column_3']],
  ['cloud.pts', ['column_1', 'column_2', 'column_3']],
])('%s has all rows, and the names of its columns', async (file, features) => {
  expect(await readAll(path(file))).toMatchObject({ rows: PLAIN, features });
});

test.each([
  ['rtable.txt', 45, 6, '2000'],
  ['tabs.txt', 60, 3, 'column_1'],
  ['geo.txt', 120, 6, 'GSM900000'],
  ['headrows.csv', 60, 8, 'Status'],
  ['headrows.tab', 60, 3, 'len'],
  ['chart-first.xlsx', 12, 2, 'x'],
  ['no-cell-addresses.xlsx', 12, 2, 'x'],
  ['hidden-first.xlsx', 12, 2, 'x'],
  ['polars-int128.arrow', 60, 2, 'x'],
  ['spark-vector.parquet', 60, 5, 'features[0]'],
  ['names-beside-array.npz', 60, 5, 'column_1'],
  ['header-and-count.pts', 30, 6, 'X'],
])('%s has %i rows and %i features', async (file, count, width, first) => {
  const { rows, features } = await readAll(path(file));
  expect([rows.length, features.length, features[0]]).toEqual([count, width, first]);
});

test.each([
  ['vectors-f16.parquet', (value) => expect.closeTo(value, 1.7)],
  ['vectors-int8.parquet', Math.trunc],
])('%s has its narrow numbers', async (file, narrowed) => {
  expect((await readAll(path(file))).rows).toEqual(PLAIN.map((row) => row.map(narrowed)));
});

test.each([
  ['textindex.csv', ['drink', 'time', 'place']],
  ...['words-index.csv', 'words-index.xlsx', 'words-r.csv'].map((file) => [file, ['drink', 'seat']]),
])('the header over the words of %s is found', async (file, columns) => {
  const { features } = await fit(`${file} --encode`);
  expect([...new Set(features.map((name) => name.split('=')[0]))]).toEqual(columns);
});

test.each(['namarks.csv', 'gaps-excel.csv', 'gaps-stata.csv', 'gaps-eurostat.tsv'])(
  'the marks in %s mean missing',
  async (file) => expect((await fit(file)).said).toContain('Skipped 6 incomplete rows out of 60'),
);

describe('--transpose', () => {
  test.each(['wide.csv', 'wide.xlsx', 'wide-r.txt', 'wide.npy'])('gives the columns of %s as rows', async (file) => {
    const { rows, features } = await readAll(path(file), { transpose: true });
    expect(rows).toEqual(PLAIN);
    if (file !== 'wide.npy') expect(features).toEqual(ABC);
  });

  test('is refused for shards', () => {
    expect(softmeans('fit wide.csv --transpose --redis redis://127.0.0.1:1').stderr).toContain('--transpose needs');
  });

  test('labels the columns by their names, in a fit and in a prediction', async () => {
    expect((await fit('transpose.tsv --transpose')).sorted).toEqual([4, 4, 4]);
    const { stdout } = await here('fit wide.csv --transpose --top 0 --model wide.json -o -');
    expect(stdout.split('\n')[60]).toMatch(/^row59,/);
    expect((await here('predict wide.json wide.xlsx --transpose --top 0 -o -')).stdout).toBe(stdout);
  });
});

describe('workbooks', () => {
  test.each([
    ['date1904-true.xlsx', '2020-01-01'],
    ['sheet-1904.xlsx', '2021-03-01'],
  ])('%s counts its days from 1904', async (file, day) => {
    expect((await here(`fit ${file} -o -`)).stdout.split('\n')[1]).toContain(`,${day},`);
  });

  test.each(['formula-zero.xlsx', 'sheet-formulas.xlsx'])('the formulas of %s were never calculated', async (file) => {
    expect((await readAll(path(file))).notices).toContain('were never calculated');
  });
});

test.each([
  ['stata.dta', 'a Stata file. To convert it: python'],
  ['foreign.sav', 'an SPSS file. To convert it: python'],
  ['foreign.xpt', 'a SAS transport file. To convert it: python'],
  ['foreign.h5', 'an HDF5 file. To convert its array X: python'],
  ['u8-lzw.tif', 'a picture, and no table. To cluster its pixels: softmeans segment u8-lzw.tif'],
])('%s is refused by the name of its format', (file, words) => {
  const { status, stderr } = softmeans(`fit ${file}`);
  expect(stderr).toContain(`${file} is ${words}`);
  expect(status).toBe(2);
});
