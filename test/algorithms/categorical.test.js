import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { markedClasses } from '../../bench/accuracy/generated.js';
import { agreement, fcm, fit, fkmawcw, fuzzyKmodes, loadModel, validity } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { createRandom } from '../../src/math/random.js';
import { codesOf, iris, largestDifference, rowsOf, toMatrix, total } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { ROOT, scratch } from '../support/shell.js';

/** Row i is of class i mod `classes`, whose own value most of its cells have. */
function table(rows, features, classes, values = 5) {
  const random = createRandom(1);
  const truth = Array.from({ length: rows }, (_, row) => row % classes);
  const cell = (kind, col) => `v${random() < 0.75 ? (kind + col) % values : Math.floor(values * random())}`;
  return { truth, data: truth.map((kind) => Array.from({ length: features }, (_, col) => cell(kind, col))) };
}

const { data, truth } = table(200, 8, 3);
const fuzzyShares = (distances, m) =>
  distances.map((own) => 1 / total(distances.map((other) => (own / other) ** (1 / (m - 1)))));

describe.each(BACKENDS)('on %s', (target) => {
  test('fuzzy-kmodes counts mismatches, and an unseen category is one', async () => {
    const model = await fuzzyKmodes(data, { m: 1.5, ...(await on(target)) });
    const row = model.centers[0].with(0, 'never seen').with(1, model.centers[1][1]);
    const distances = model.centers.map((center) => center.filter((value, col) => value !== row[col]).length);
    expect(distances[0]).toBe(2);
    expect(
      largestDifference((await model.predict([row], await on(target))).memberships.data, fuzzyShares(distances, 1.5)),
    ).toBeLessThan(1e-6);
  });

  test.each([
    [-4, 1],
    [2, 0.9],
  ])('fkmawcw with q = %d and β = %d ends where equations 3 to 13 all hold', async (q, beta) => {
    const model = await fkmawcw(data, { q, beta, gammaScale: 2, tolerance: 1e-7, ...(await on(target)) });
    const rows = data.length;
    const squared = (col, value, mode) => {
      const counts = new Map();
      for (const row of data) counts.set(row[col], (counts.get(row[col]) ?? 0) + 1);
      const most = Math.max(...counts.values());
      const deviation =
        1 -
        Math.sqrt(total([...counts.values()].map((count) => (most - count) ** 2)) / (rows ** 2 * (counts.size - 1)));
      const paired = (category) => (counts.get(category) / rows) * ((counts.get(category) - 1) / (rows - 1));
      return (
        1 - Math.exp((-2 / deviation) * ((value === mode ? 1 - beta : beta) * (paired(value) + paired(mode))) ** 2)
      );
    };
    const normalised = (values) => values.map((value) => value / total(values));
    const u = rowsOf((await model.predict(data, await on(target))).memberships);
    const terms = model.centers.map((center) =>
      data.map((row) => row.map((value, col) => squared(col, value, center[col]))),
    );
    const scatters = terms.map((own, i) =>
      data[0].map((_, col) => total(own.map((row, at) => u[at][i] ** 2 * row[col]))),
    );
    const factors = scatters.map((own) =>
      normalised(own.map((scatter) => scatter ** (1 / (1 - q)))).map((w) => w ** q),
    );
    const z = normalised(scatters.map((own, i) => total(own.map((scatter, col) => scatter * factors[i][col])) ** 2));
    const distances = (at) =>
      terms.map((own, i) => 1e-300 + Math.sqrt(z[i]) * total(own[at].map((term, col) => term * factors[i][col])));
    expect(largestDifference(model.featureWeights, factors.map(normalised))).toBeLessThan(1e-4);
    expect(largestDifference(model.clusterWeights, z)).toBeLessThan(1e-4);
    expect(
      largestDifference(
        u,
        data.map((_, at) => fuzzyShares(distances(at), 2)),
      ),
    ).toBeLessThan(1e-4);
  });

  test('takes thousands of categories', async () => {
    const wide = table(3000, 3, 2).data.map((row, at) => [...row, `town ${at % 1500}`]);
    const expected = await fuzzyKmodes(wide, { clusters: 2, m: 1.5, backend: 'reference' });
    expect((await fuzzyKmodes(wide, { clusters: 2, m: 1.5, ...(await on(target)) })).centers).toEqual(expected.centers);
  });
});

test('fkmawcw gives each cluster its largest weight on the attribute that marks it', async () => {
  const { centers, featureWeights } = await fkmawcw(markedClasses(0).rows);
  const marks = featureWeights.map(
    (weights, i) => weights.indexOf(Math.max(...weights)) + centers[i][weights.indexOf(Math.max(...weights))],
  );
  expect(marks.toSorted()).toEqual(['0a', '1e', '2j']);
});

describe.each(['fuzzy-kmodes', 'fkmawcw'])('%s', (name) => {
  test("gives the data's own values, with an empty cell as one more", async () => {
    const kinds = [
      { color: 'red', legs: 4, tame: true, note: null },
      { color: '__proto__', legs: 2, tame: false, note: 'wild' },
    ];
    const empties = [null, undefined, '', Number.NaN];
    const records = Array.from({ length: 40 }, (_, row) =>
      row % 2 ? kinds[1] : { ...kinds[0], note: empties[(row >> 1) % 4] },
    );
    const model = loadModel(JSON.parse(JSON.stringify(await fit(name, records, { clusters: 2 }))));
    expect([model.features, model.centers, model.sizes]).toEqual([
      Object.keys(kinds[0]),
      kinds.map(Object.values),
      [20, 20],
    ]);
    expect([...(await model.predict([{ tame: 'true', legs: '4', color: 'red', note: '' }])).memberships.data]).toEqual([
      1, 0,
    ]);
  });

  test('takes a matrix of codes as it takes their names', async () => {
    const codes = toMatrix(data.map((row) => row.map((value) => 1000.5 * Number(value[1]))));
    expect((await fit(name, codes)).labels).toEqual((await fit(name, data)).labels);
  });

  test('names a likely ID, which like a constant column changes nothing', async () => {
    const plain = await fit(name, data, { m: 2 });
    const model = await fit(
      name,
      data.map((row, at) => [...row, `user${at}`, 'same']),
      { m: 2 },
    );
    expect(model.warnings).toEqual([
      { code: 'likely-id', column: 8, message: expect.stringMatching(/likely IDs.*: 8\./) },
    ]);
    expect(model.centers).toEqual(plain.centers.map((center) => [...center, null, 'same']));
    expect(model.labels).toEqual(plain.labels);
    expect(JSON.stringify(model)).not.toMatch(/user/);
  });

  test('keeps a restart whose modes differ', async () => {
    const blurred = markedClasses(1).rows;
    const single = await Promise.all(
      [0, 1, 2, 3].map((seed) => fit(name, blurred, { m: 3, init: 'random', seed, restarts: 1, maxIterations: 30 })),
    );
    const apart = single.findIndex((model) => !codesOf(model).includes('coincident-centers'));
    expect(
      codesOf(await fit(name, blurred, { m: 3, init: 'random', seed: apart, restarts: 8, maxIterations: 30 })),
    ).not.toContain('coincident-centers');
  });

  test('chooses the number of clusters, and has indices, by mismatches', async () => {
    const model = await fit(name, data, { clusters: 'auto', maxClusters: 5, restarts: 1 });
    expect(agreement(model, truth).accuracy).toBeGreaterThan(0.98);
    expect((await validity(model, data)).silhouette).toBeCloseTo(model.scan.candidates[1].silhouette, 5);
  });

  test.each([
    [data, { scale: 'zscore' }, /categories, which cannot be scaled/],
    [data, { init: [data[0], data[1].with(2, 'w')] }, /"w" in center 1, column 2/],
    [data.with(4, data[4].with(1, {})), {}, /Row 4, column 1 .*no category/],
    [data.map((_, row) => [row, row / 7]), {}, /like an ID.*use fcm/],
    [Array.from({ length: 40000 }, (_, row) => [row % 2, row >> 1]), {}, /20002 categories.*Column 1/],
  ])('refuses what it cannot take (%#)', async (rows, options, message) => {
    await expect(fit(name, rows, options)).rejects.toEqual(refusal(message));
  });
});

describe('from files', () => {
  const { folder, softmeans, write, read } = scratch();
  write(
    'text.csv',
    [
      'a,b,c,d,e,f,g,h,class',
      ...data.map((row, at) => [...row.with(0, at % 3 ? ` ${row[0]}` : '007'), `k${truth[at]}`]),
    ].join('\n'),
  );

  test('a table of text points to these algorithms', async () => {
    const { status, stderr } = softmeans('fit text.csv');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/fuzzy-kmodes or fkmawcw/)]);
    await expect(fcm(await readTable(`${folder}/text.csv`, { categorical: true }))).rejects.toEqual(
      refusal(/fuzzy-kmodes/),
    );
  });

  test('titles and empty columns are left out, and look-alike categories are named', () => {
    write(
      'untidy.csv',
      ['Report,,,', 'a,b,c,', ...data.map((row, at) => [at === 5 ? 'V1.' : row[0], row[1], row[2], ''])].join('\n'),
    );
    const { features, rows, warnings } = JSON.parse(softmeans('fit untidy.csv --algorithm fuzzy-kmodes --json').stdout);
    expect([features, rows, codesOf({ warnings })]).toEqual([
      ['a', 'b', 'c'],
      200,
      ['layout', 'ignored-columns', 'similar-categories'],
    ]);
  });

  test('cells stay text, from the file to the centers and to the output', () => {
    const result = JSON.parse(
      softmeans('fit text.csv --algorithm fkmawcw --truth class --model m.json --out rows.parquet --json').stdout,
    );
    expect(result.centers.map(([first]) => first).toSorted()).toEqual(['007', 'v1', 'v2']);
    expect([result.scores.accuracy > 0.98, result.clusterWeights.length, result.featureWeights.length]).toEqual([
      true,
      3,
      3,
    ]);
    softmeans('predict m.json rows.parquet --out again.csv');
    const lines = read('again.csv')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    expect([lines[0][0], lines.every((cells) => cells[9] === cells[13])]).toEqual(['007', true]);
  });
});

test('a saved model whose categories are damaged is refused', async () => {
  const saved = (await fuzzyKmodes(data)).toJSON();
  expect(() =>
    loadModel({ ...saved, state: { ...saved.state, categories: saved.state.categories.with(0, []) } }),
  ).toThrow(/damaged/);
  expect(() => loadModel({ ...saved, algorithm: 'fcm', params: { ...saved.params, metric: 'euclidean' } })).toThrow(
    /damaged/,
  );
  await expect((await fcm(iris)).predict([['a', 'b', 'c', 'd']])).rejects.toEqual(refusal(/not a number/));
});

describe('defaults', () => {
  const cellsOf = (path) =>
    readFileSync(join(ROOT, path), 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));

  test('fuzzy-kmodes finds groups that differ in a few answers among many that all share', async () => {
    const [header, ...cells] = cellsOf('test/fixtures/cases/sparse-answers.csv');
    const at = header.indexOf('group');
    const model = await fuzzyKmodes(
      cells.map((row) => row.toSpliced(at, 1)),
      { clusters: 15 },
    );
    expect(
      agreement(
        model,
        cells.map((row) => row[at]),
      ).ari,
    ).toBeGreaterThan(0.93);
  });

  test('fkmawcw leaves out dates, and no column of rare categories takes the weight', async () => {
    const [header, ...cells] = cellsOf('node_modules/vega-datasets/data/birdstrikes.csv');
    const records = cells.map((row) => Object.fromEntries(header.map((name, col) => [name, row[col]])));
    const model = await fkmawcw(records, { clusters: 4 });
    const date = model.features.indexOf('Flight Date');
    expect(model.featureWeights.map((own) => own[date])).toEqual([0, 0, 0, 0]);
    expect(model.warnings.map(({ message }) => message).join()).toMatch(/Flight Date/);
    expect(Math.max(...model.featureWeights.flat())).toBeLessThan(0.5);
  });

  test.each(['fuzzy-kmodes', 'fkmawcw'])('%s leaves no cluster empty while rows are to spare', async (name) => {
    for (const clusters of [6, 12, 25])
      expect(Math.min(...(await fit(name, data, { clusters })).sizes)).toBeGreaterThan(0);
  });
});
