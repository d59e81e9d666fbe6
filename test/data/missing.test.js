import { describe, expect, test } from 'vitest';
import { allAlgorithms } from '../../src/algorithms/registry.js';
import { agreement, createStream, fcm, fit, gustafsonKessel, loadData, loadModel, validity } from '../../src/index.js';
import { buildReportData } from '../../src/report/build-data.js';
import { blobs, iris, largestDifference, toMatrix } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { caseFile, readAll } from '../support/files.js';
import { withMissing } from '../support/missing.js';
import { scratch } from '../support/shell.js';

const matrixOf = (rows) => toMatrix(rows, Float32Array);
const { softmeans, write, read } = scratch();
const genes = (await readAll(caseFile('genes-na.csv'))).rows;
const patterns = genes.map((_, row) => Math.floor(row / 60));

describe("missing: 'keep'", () => {
  test('ends where the partial distances of Hathaway and Bezdek do', async () => {
    const rows = withMissing(iris);
    let centers = [0, 50, 100].map((at) => iris[at]);
    const model = await fcm(rows, { init: centers, m: 2, missing: 'keep', tolerance: 1e-10, backend: 'reference' });
    const sum = (values) => values.reduce((total, value) => total + (value || 0), 0);
    const shares = (row) => {
      const closeness = centers.map((center) => 1 / sum(row.map((value, col) => (value - center[col]) ** 2)));
      return closeness.map((own) => own / sum(closeness) || Number(own > 1e300));
    };
    centers = centers.map((center) => center.map((value) => value + 1e-3));
    for (let step = 0; step < 200; step++) {
      const weights = rows.map((row) => shares(row).map((u) => u * u));
      const total = (i, col, power) =>
        sum(rows.map((row, at) => weights[at][i] * (power ? row[col] : 0 * row[col] + 1)));
      centers = centers.map((center, i) => center.map((_, col) => total(i, col, 1) / total(i, col, 0)));
    }
    expect(largestDifference(model.centers, centers)).toBeLessThan(1e-7);
    expect(largestDifference((await model.predict(rows)).memberships.data, rows.flatMap(shares))).toBeLessThan(1e-6);
  });

  test.each(allAlgorithms().flatMap(({ name, takesMissing }) => (takesMissing ? name : [])))(
    '%s places the genes',
    async (name) => {
      const model = await fit(name, genes, { clusters: 4, missing: 'keep' });
      const isMember = (_, row) => model.labels[row] >= 0;
      expect(model.skipped).toBe(0);
      expect(model.outliers).toBeLessThan('outlierThreshold' in model.params ? 120 : 1);
      expect(agreement(model.labels.filter(isMember), patterns.filter(isMember)).ari).toBeGreaterThanOrEqual(0.97);
      expect((await loadModel(JSON.parse(JSON.stringify(model))).predict(genes, { top: 1 })).labels).toEqual(
        model.labels,
      );
    },
  );

  test('changes nothing where there is no gap, and skips only a row with no value', async () => {
    expect(largestDifference((await fcm(iris, { missing: 'keep' })).centers, (await fcm(iris)).centers)).toBeLessThan(
      1e-9,
    );
    const { labels } = await (await fcm(iris)).predict([[null, null, null, null], [null, null, 1.4, null], iris[0]], {
      missing: 'keep',
    });
    expect([...labels]).toEqual([-1, labels[2], labels[2]]);
  });

  test('finds the number of clusters in many rows of two features, whose gaps make no clusters of their own', async () => {
    const corners = [
      [0, 0],
      [10, 3],
      [4, 12],
    ];
    const rows = blobs(90000, 2, 1, { noise: 0.5 }).data.map((row, at) =>
      row.map((value, col) => value + corners[at % 3][col]),
    );
    const model = await fcm(matrixOf(withMissing(rows)), { clusters: 'auto', maxClusters: 8, missing: 'keep' });
    expect([model.clusters, model.skipped]).toEqual([3, 0]);
  });

  test('goes with correlation, loaded rows, the indices and the report', async () => {
    const model = await fcm(genes, { clusters: 4, missing: 'keep', metric: 'correlation' });
    expect(agreement(model.labels, patterns).ari).toBeGreaterThanOrEqual(0.97);
    for (const sampleSize of [100, 1000])
      expect(
        Object.values(await validity(model, genes, { sampleSize })).filter((value) => Number.isNaN(value)),
      ).toEqual([]);
    const [report] = await buildReportData(model, genes, { title: '', sampleSize: 5000 });
    expect(report.dots.filter(({ x, y }) => Number.isFinite(x + y))).toHaveLength(240);
    const loaded = await loadData(genes, { missing: 'keep' });
    const resident = await fcm(loaded, { clusters: 4 });
    expect([resident.warnings, (await resident.predict(loaded)).labels]).toEqual([
      [],
      (await fcm(genes, { clusters: 4, missing: 'keep' })).labels,
    ]);
    await loaded.close();
  });

  test('labels every row of an output, and of a later prediction', () => {
    expect(
      softmeans(`fit ${caseFile('genes-na.csv')} --clusters 4 --missing keep --out genes.csv --model genes.json`)
        .status,
    ).toBe(0);
    expect(read('genes.csv')).not.toMatch(/,-1,|,$/m);
    expect(softmeans(`predict genes.json ${caseFile('genes-na.csv')}`).stdout).toBe(read('genes.csv'));
  });

  test('is refused where rows must be whole, and for a column with no value', async () => {
    await expect(gustafsonKessel(genes, { missing: 'keep' })).rejects.toEqual(
      refusal(/gustafson-kessel needs whole rows/),
    );
    await expect(fcm(genes, { missing: 'keep', metric: 'geographic' })).rejects.toEqual(
      refusal(/places must be whole/),
    );
    await expect(
      fcm(
        iris.map((row) => [...row, null]),
        { missing: 'keep' },
      ),
    ).rejects.toMatchObject({ code: 'missing-value', column: 4 });
  });
});

describe('missingValues', () => {
  const holed = withMissing(iris);
  const marked = (marker) => holed.map((row) => row.map((value) => (Number.isNaN(value) ? marker : value)));

  test.each([
    [marked(-9999), -9999],
    [marked('n.d.'), 'n.d.'],
    [matrixOf(marked(-999.9)), -999.9],
    [matrixOf(marked(-3.4028235e38)), -3.4e38],
  ])('are gaps in a fit, and for its model (%#)', async (data, marker) => {
    const model = await fcm(data, { missing: 'skip', missingValues: [marker] });
    const { labels } = await fcm(holed, { missing: 'skip' });
    expect(agreement(model.labels, labels).ari).toBe(1);
    expect((await loadModel(JSON.parse(JSON.stringify(model))).predict(data)).labels).toEqual(model.labels);
  });

  test('are gaps in a file and in a stream', () => {
    write('marked.csv', `a,b,c,d\n${marked(-1).with(0, ['x', 1, 1, 1]).join('\n')}`);
    const expected = holed.slice(1).filter((row) => row.some(Number.isNaN)).length;
    expect(JSON.parse(softmeans('fit marked.csv --missing-values -1,x --json').stdout).skipped).toBe(expected + 1);
    const stream = createStream({ missingValues: [-1] });
    stream.push(marked(-1).slice(1));
    expect(stream.skipped).toBe(expected);
  });
});
