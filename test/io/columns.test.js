/** Which columns and rows of a file are data. The files of `kinds` hold three groups of 20 rows in a, b and c. */
import { describe, expect, test } from 'vitest';
import { remedy, withFixtures } from '../support/commands.js';

const { result, softmeans, here, read, write } = withFixtures('cases', 'kinds');
const fit = (words) => result(`fit ${words}`);
const ABC = ['a', 'b', 'c'];
const TWENTIES = [20, 20, 20];
const THIRTIES = [30, 30, 30];

describe('a column that is no measurement is left out in one line, and --features brings it back', () => {
  test.each([
    ['keys.csv', 'customer_key', 'IDs', ABC],
    ['keys-label.csv', 'label', 'IDs', ['area', 'perimeter', 'mean_intensity']],
    ['key-gene.csv', 'entrezgene', 'IDs', ABC],
    ['key-hash.csv', 'ID#', 'IDs', ABC],
    ['key-object.csv', 'ObjectNumber', 'IDs', ABC],
    ['key-unnamed.csv', 'kunde', 'IDs', ABC],
    ['refit.csv', 'membership_0', 'earlier results', ['x', 'y']],
    ['result-labels.csv', 'cluster', 'earlier results', ABC],
    ['result-seurat.csv', 'seurat_clusters', 'earlier results', ABC],
    ['result.parquet', 'top1_membership', 'earlier results', ABC],
    ['pandas-timedelta.parquet', 'wait', 'durations', ['x', 'y']],
    ['pandas-named-index.parquet', 'customer', 'index', ['x', 'y']],
    ['time-duration.arrow', 'wait', 'durations', ABC],
    ['time-index.parquet', 'till', 'index', ABC],
    ['time-spelled.csv', 'booked', 'dates', ABC],
  ])('%s', async (file, column, reason, features) => {
    const found = await fit(file);
    expect(found.features).toEqual(features);
    expect(found.said).toMatch(new RegExp(`Left out: .*"${column}".* \\(${reason}\\).* pass --features`));
    if (features === ABC) expect(new Set(found.sizes).size).toBe(1);
    expect((await fit(`${file} --features ${features[0]},${column}`)).features).toEqual([features[0], column]);
  });

  test.each([
    ['uuid-column.arrow', ['x', 'y']],
    ['date-yyyymmdd.xlsx', ['x', 'y']],
    ['duckdb-interval.parquet', ['x', 'y']],
    ...['bytes-fixed.arrow', 'bytes-view.arrow', 'bytes-uuid.parquet', 'time-of-day.parquet'].map((own) => [own, ABC]),
    ...['odd-interval.parquet', 'odd-int128.arrow', 'odd-union.arrow', 'sheet-1904.xlsx'].map((own) => [own, ABC]),
  ])('%s, by its type', async (file, features) => {
    const found = await fit(file);
    expect(found.features).toEqual(features);
    expect(found.said).toContain('Left out: ');
  });
});

test.each([
  ['coords.tsv --metric correlation', ['Start', 'End'], THIRTIES],
  ['dominant-bed.csv', ['chromStart', 'chromEnd'], TWENTIES],
  ['dominant-money.csv', ['income', 'debt'], TWENTIES],
  ['dominant-three.csv', ['s0', 's1', 's2'], TWENTIES],
])('in %s the columns that decide are named, and the remedy finds the groups', async (words, columns, sizes) => {
  const { warnings } = await fit(words);
  const { message } = warnings.find(({ code }) => code === 'dominant-column');
  for (const column of columns) expect(message).toContain(`"${column}"`);
  expect((await fit(`${words} ${remedy(message, '--ignore')}`)).sorted).toEqual(sizes);
});

test.each([
  ['nearconst.csv', [40, 40, 40]],
  ...['constant-sum.csv', 'constant-ratio.csv', 'constant-f32.parquet'].map((file) => [file, TWENTIES]),
])('the rounding in %s is not scaled up', async (file, sizes) => {
  const { sorted, said } = await fit(`${file} --scale zscore`);
  expect(sorted).toEqual(sizes);
  expect(said).toContain('Constant columns were left unscaled');
});

describe('places', () => {
  test('X is the longitude', async () => {
    const { centers } = await fit('xy.csv -k 2 --metric geographic');
    expect(centers).toEqual((await fit('xy.csv -k 2 --metric geographic --features Y,X')).centers);
  });

  test.each(['-arcgis.csv', '-lng.csv', '-lower.csv', '.geojson', '.geojsonl', '-wkt.csv', '-postgis.csv'])(
    'places%s has Cape Town, Tokyo and Seattle',
    async (ending) => {
      const { centers } = await fit(`places${ending} --metric geographic --order center`);
      expect(centers.map((center) => center.map(Math.round))).toEqual([
        [-34, 18],
        [36, 140],
        [48, -122],
      ]);
    },
  );

  test.each(['geojson.geojson', 'wkt.csv'])('%s is written as GeoJSON, with the results', async (file) => {
    expect((await fit(`${file} --metric geographic -o out.geojson`)).sorted).toEqual(TWENTIES);
    const { features } = JSON.parse(read('out.geojson'));
    expect(features).toHaveLength(60);
    expect(features[0].geometry.type).toBe('Point');
    expect(Object.keys(features[0].properties)).toEqual(expect.arrayContaining(['name', 'cluster', 'membership_2']));
    if (file.endsWith('json')) expect(features).toMatchObject(JSON.parse(read(file)).features);
  });
});

test.each(['bools.csv', 'flags.json', 'flags-polars.csv', 'flags.xlsx', 'flags-r.csv'])(
  'the booleans of %s are 0 and 1',
  async (file) => {
    const { sorted, centers } = await fit(`${file} --algorithm kmeans`);
    expect(sorted).toEqual(TWENTIES);
    for (const center of centers) expect(center.slice(-3).map(Math.round).toSorted()).toEqual([0, 0, 1]);
  },
);

test.each([
  ['catspell-fit.csv', 'zone,tier', 'catspell-new.csv'],
  ...['spelled-floats.csv', 'spelled-polars.csv', 'spelled.parquet'].map((file) => ['spelled.csv', 'zone,paid', file]),
])('a model of %s with the categories %s knows their spelling in %s', async (file, columns, other) => {
  const labels = async (words) => (await here(`${words} --top 0 --keep= -o -`)).stdout.split('\n').slice(2);
  const fitted = await labels(`fit ${file} --encode ${columns} --model spelled.json`);
  expect(new Set(fitted.filter(Boolean)).size).toBe(3);
  expect(await labels(`predict spelled.json ${other}`)).toEqual(fitted);
});

describe('what is no data', () => {
  test.each([
    ['metarow.txt', 'row 0'],
    ['wild-times.csv', 'row 0'],
    ['wild-total.csv', 'row 60'],
  ])('the wild row of %s is named', async (file, row) => expect((await fit(file)).said).toContain(`(${row})`));

  test.each([
    ['codes.csv', '--missing-values 77,88,99', 81],
    ['wild-codes.csv', '--missing-values -999', 55],
  ])('the codes of %s are named', async (file, flag, rows) => {
    expect(remedy((await fit(file)).said, '--missing-values')).toBe(flag);
    expect((await fit(`${file} ${flag}`)).rows).toBe(rows);
  });

  test.each([
    ['polars-totals.xlsx', 12],
    ['totals.xlsx', 60],
  ])('the declared totals of %s are skipped', async (file, rows) => expect((await fit(file)).rows).toBe(rows));
});

test.each(['marked-dollars.csv', 'marked-percent.csv'])('the signs in %s are no part of its numbers', async (file) => {
  expect(await fit(file)).toMatchObject({ sorted: TWENTIES, features: ABC });
});

test.each(['censored.csv', 'suffix.csv', 'marked-limit.csv'])(
  'the marked numbers of %s are read, and a cell is quoted',
  async (file) => {
    const { sorted, said } = await fit(file);
    expect(sorted).toEqual(TWENTIES);
    expect(said).toMatch(/cells like ".*", which is read as/);
  },
);

test('a limit of detection can count as missing', async () => {
  const { said } = await fit('censored.csv');
  expect((await fit(`censored.csv ${remedy(said, '--missing-values')}`)).rows).toBe(48);
});

test.each(['inf.csv', 'infinite.csv', 'infinite.parquet', 'infinite-r.csv'])(
  'the refusal of %s names a flag that works',
  async (file) => {
    const { status, stderr } = softmeans(`fit ${file}`);
    expect(status).toBe(2);
    expect((await fit(`${file} ${remedy(stderr, '--missing-values')}`)).said).toMatch(/Skipped \d incomplete rows/);
  },
);

test.each(['square.csv', 'square.npy', 'square-r.csv'])('%s is noticed as a matrix of distances', async (file) => {
  expect((await fit(file)).said).toContain('--metric precomputed');
});

test('a point that lacks a coordinate is skipped', async () => {
  write('gap.geojson', read('places.geojson').replace(/"coordinates": \[ [-\d.]+/, '"coordinates": [ null'));
  expect((await fit('gap.geojson --metric geographic')).sorted).toEqual([19, 20, 20]);
});
