import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { fcm, fit, kmeans, loadData, validity } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { blobs, codesOf, iris, toMatrix } from '../support/data.js';
import { BACKENDS, deviceOf, FIRST_ADAPTER, on, watch } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { ROOT, scratch } from '../support/shell.js';
import { circles } from '../support/shells.js';

const { run } = scratch();
const withoutReason = (model) => ({
  ...model,
  backendReason: undefined,
  warnings: codesOf(model).filter((code) => code !== 'loaded-again'),
});

describe.each(BACKENDS)('on %s', (target) => {
  test('fits, predictions and indices are those of the plain data, also when they run at once', async () => {
    const rows = iris.with(7, [1, null, 3, 4]);
    const options = {
      ...(await on(target)),
      scale: 'zscore',
      missing: 'skip',
      weights: rows.map((_, row) => 1 + (row % 3)),
    };
    const loaded = await loadData(rows, options);
    const [first, second] = await Promise.all([fcm(loaded), kmeans(loaded, { clusters: 4 })]);
    expect(withoutReason(first)).toEqual(withoutReason(await fcm(rows, options)));
    expect(second.labels).toEqual((await kmeans(rows, { ...options, clusters: 4 })).labels);
    expect(codesOf(first)).toEqual(['skipped-rows']);
    expect(await first.predict(loaded)).toEqual(await first.predict(rows, await on(target)));
    expect(await validity(first, loaded)).toEqual(
      await validity(first, rows, { ...(await on(target)), weights: options.weights }),
    );
    await loaded.close();
  });
});

test.each([
  ...CASES.filter(({ title, name }) => title === name),
  { name: 'spherical-shells', adapt: () => circles.data },
])('$name takes loaded rows', async ({ name, adapt, categorical }) => {
  const rows = adapt(blobs(120, 2, 3).data).map((row) => (categorical ? row.map((word) => word.length) : row));
  const loaded = await loadData(rows);
  expect((await fit(name, loaded)).labels).toEqual((await fit(name, rows)).labels);
  await loaded.close();
});

test('a source is read once, whatever follows', async () => {
  const matrix = toMatrix(blobs(40000, 60, 4).data);
  const chunks = vi.fn(() => [matrix]);
  const loaded = await loadData({ chunks });
  const model = await fcm(loaded, { clusters: 4 });
  await model.predict(loaded, { top: 0 });
  expect([chunks.mock.calls.length, loaded.rows, loaded.backend, model.warnings]).toEqual([1, 40000, 'simd', []]);
  await loaded.close();
});

test.each(FIRST_ADAPTER)('on %s, no row is uploaded again, and closing frees the device', async (name) => {
  const { device, seen } = watch(await deviceOf(name));
  const matrix = toMatrix(blobs(30000, 40, 2).data, Float32Array);
  const loaded = await loadData(matrix, { device });
  const before = seen.uploaded;
  const model = await fcm(loaded, { clusters: 2 });
  await model.predict(loaded);
  await validity(model, loaded, { indices: ['xieBeni', 'daviesBouldin'] });
  expect(before).toBeGreaterThanOrEqual(matrix.data.byteLength);
  expect(seen.uploaded - before).toBeLessThan(before / 20);
  await loaded.close();
  expect(seen.live).toBe(0);
});

test('a fit that needs another scaling says that it loaded the rows again', async () => {
  const loaded = await loadData(iris);
  const model = await fcm(loaded, { scale: 'minmax' });
  expect([codesOf(model), model.centers]).toEqual([['loaded-again'], (await fcm(iris, { scale: 'minmax' })).centers]);
  await loaded.close();
});

test('a cancelled fit leaves the rows loaded, and closed ones are refused', async () => {
  const loaded = await loadData(iris);
  const controller = new AbortController();
  await expect(fcm(loaded, { signal: controller.signal, onProgress: () => controller.abort('enough') })).rejects.toBe(
    'enough',
  );
  const [model] = await Promise.all([fcm(loaded), loaded.close()]);
  expect(model.labels).toEqual((await fcm(iris)).labels);
  await expect(fcm(loaded)).rejects.toEqual(refusal(/closed/, 'closed-data'));
  await expect(loadData([[1, Number.NaN]])).rejects.toEqual(refusal(/Row 0, column 1/, 'missing-value'));
});

test.each([
  [{ missing: 'keep' }, ['loaded-again']],
  [{ missing: 'skip' }, ['skipped-rows']],
  [{ metric: 'cosine' }, ['loaded-again', 'skipped-rows']],
])('loaded rows keep their missingValues and weights in a fit with %j', async (own, codes) => {
  const rows = iris.with(7, [5, -999, 1.5, 0.2]);
  const options = { missingValues: [-999], missing: 'skip', weights: rows.map((_, row) => 1 + (row % 3)) };
  const loaded = await loadData(rows, options);
  const model = await fcm(loaded, own);
  expect([model.centers, codesOf(model)]).toEqual([(await fcm(rows, { ...options, ...own })).centers, codes]);
  await loaded.close();
});

test('a fit that waits for its turn can be cancelled at once', async () => {
  const loaded = await loadData(iris);
  const first = new AbortController();
  const second = new AbortController();
  const endless = fcm(loaded, { tolerance: 0, maxIterations: 1e9, signal: first.signal });
  const waiting = fcm(loaded, { signal: second.signal });
  second.abort('second');
  await expect(waiting).rejects.toBe('second');
  first.abort('first');
  await expect(endless).rejects.toBe('first');
  expect((await fcm(loaded)).converged).toBe(true);
  await loaded.close();
});

test('a fit of loaded records encodes their categories', async () => {
  const records = iris.map(([a, b], row) => ({ a, b, kind: 'xyz'[Math.floor(row / 50)] }));
  const loaded = await loadData(records);
  const model = await fcm(loaded, { encode: true });
  expect([model.centers, codesOf(model)]).toEqual([(await fcm(records, { encode: true })).centers, ['loaded-again']]);
  await loaded.close();
});

test('rows that are never closed are freed with their handle, and keep no process alive', () => {
  const code = `
    const { loadData, kmeans } = await import(${JSON.stringify(pathToFileURL(join(ROOT, 'dist/node/index.js')))});
    const matrix = { data: new Float32Array(1600000).map((_, at) => Math.sin(at)), rows: 200000, cols: 8 };
    let threads = 0;
    process.on('worker', (worker) => { threads++; worker.on('exit', () => threads--); });
    await (async () => kmeans(await loadData(matrix, { threads: 2 })))();
    const held = threads;
    while (threads > 0) { gc(); await new Promise((resolve) => setTimeout(resolve, 10)); }
    globalThis.kept = await loadData(matrix, { threads: 2 });
    console.log(held);`;
  const { status, stdout } = run(process.execPath, ['--expose-gc', '--input-type=module', '--eval', code]);
  expect([status, stdout]).toEqual([0, '1\n']);
});
