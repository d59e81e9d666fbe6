// Rows that come in a GPUBuffer, and results that stay in one.
import { describe, expect, test } from 'vitest';
import { agreement, fcm, fit, kmeans, loadData, validity } from '../../../src/index.js';
import { blobs, codesOf, largestDifference, toMatrix } from '../../support/data.js';
import {
  ADAPTERS,
  deviceOf,
  FIRST_ADAPTER,
  newDevice,
  readBuffer,
  toBuffer,
  USAGE,
  watch,
} from '../../support/devices.js';

const { data, truth } = blobs(200003, 8, 5);
const [matrix, few] = [data, data.slice(0, 6001)].map((rows) => toMatrix(rows, Float32Array));

function outputs(device, rows, clusters) {
  const [labels, memberships] = [1, clusters].map((cols) =>
    device.createBuffer({ size: 4 * rows * cols, usage: USAGE.STORAGE | USAGE.COPY_SRC }),
  );
  return { labels, memberships };
}

async function expectResults(device, into, { labels, memberships }) {
  expect(largestDifference(await readBuffer(device, into.labels, Int32Array), labels)).toBe(0);
  expect(largestDifference(await readBuffer(device, into.memberships, Float32Array), memberships.data)).toBe(0);
}

describe.each(ADAPTERS)('on %s', (name) => {
  test('a default fit finds the clusters, uploads no rows, and reads back only its labels, sums and a sample', async () => {
    const real = await deviceOf(name);
    const { device, seen } = watch(real);
    const model = await fcm(toBuffer(real, matrix), { device, clusters: 5 });
    expect([agreement(model, truth).ari, model.backend, model.warnings, seen.live]).toEqual([1, 'webgpu', [], 0]);
    expect(seen.uploaded).toBeLessThan(0.03 * matrix.data.byteLength);
    expect(seen.downloaded - 8 * matrix.rows).toBeLessThan(0.15 * matrix.data.byteLength);
  });

  test('a prediction into buffers has the bits of a plain one, also in many slabs, and reads back only sums', async () => {
    const real = await deviceOf(name);
    const model = await fit('noise-fcm', data.slice(0, 500), { clusters: 5, rejectRate: 0.1 });
    const { device, seen } = watch(real, { maxStorageBufferBindingSize: 2 ** 23 });
    const into = outputs(real, matrix.rows, 5);
    expect(await model.predict(toBuffer(real, matrix), { device, into })).toEqual({
      rows: matrix.rows,
      clusters: 5,
      warnings: [],
    });
    expect(seen.downloaded).toBeLessThan(0.04 * matrix.data.byteLength);
    const expected = await model.predict(matrix, { device });
    expect(expected.labels).toContain(-1);
    await expectResults(real, into, expected);
  });
});

describe.each(FIRST_ADAPTER)('on %s', (name) => {
  test('given centers lead to the model of the same rows on the host', async () => {
    const device = await deviceOf(name);
    const options = { device, init: data.slice(0, 5), scale: 'zscore', weights: data.map((_, row) => row % 4) };
    expect(await fcm(toBuffer(device, matrix), options)).toEqual(await fcm(matrix, options));
  });

  test('loadData and validity take a buffer', async () => {
    const device = await deviceOf(name);
    const loaded = await loadData(toBuffer(device, few), { device });
    const model = await kmeans(loaded, { clusters: 5 });
    const into = outputs(device, few.rows, 5);
    expect((await model.predict(loaded, { into })).warnings).toEqual([]);
    expect(await readBuffer(device, into.labels, Int32Array)).toEqual(model.labels);
    await loaded.close();
    const options = { device, indices: ['calinskiHarabasz'] };
    expect(await validity(model, toBuffer(device, few), options)).toEqual(await validity(model, few, options));
  });

  test('work that brings the rows or the results to the host says so', async () => {
    const device = await deviceOf(name);
    const rows = toBuffer(device, few);
    expect(codesOf(await fit('sequential', rows, { device, clusters: 5 }))).toContain('rows-read-back');
    const model = await fit('kernel-fcm', data.slice(0, 200), { clusters: 5 });
    const into = outputs(device, few.rows, 5);
    expect(codesOf(await model.predict(rows, { device, into }))).toEqual(['cpu-labels']);
    await expectResults(device, into, await model.predict(rows, { device }));
  });

  test('NaN is refused with its place, or skipped', async () => {
    const device = await deviceOf(name);
    const gappy = { ...few, data: few.data.with(8 * 5000 + 2, Number.NaN) };
    const rows = toBuffer(device, gappy);
    await expect(kmeans(rows, { device })).rejects.toMatchObject({ code: 'missing-value', row: 5000, column: 2 });
    const model = await kmeans(rows, { device, clusters: 5, missing: 'skip' });
    expect([model.skipped, model.labels[5000]]).toEqual([1, -1]);
    const into = outputs(device, few.rows, 5);
    await model.predict(rows, { device, into });
    await expectResults(device, into, await model.predict(gappy, { device }));
  });

  test('a buffer that cannot be used is refused with the cause', async () => {
    const device = await deviceOf(name);
    const rows = toBuffer(device, few);
    const refused = (promise, message) =>
      expect(promise).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
    await refused(kmeans(rows), /Pass the .*device/);
    await refused(kmeans(toBuffer(device, few, USAGE.VERTEX), { device }), /lacks the usage STORAGE/);
    await refused(kmeans({ ...rows, rows: 6002 }, { device }), /too short: it has 192032 bytes.* take 192064/);
    await refused(kmeans({ ...rows, cols: 0.5 }, { device }), /cols is 0.5/);
    await refused(kmeans({ ...rows, rows: 0 }, { device }), /no rows/);
    await refused(kmeans({ ...rows, buffer: few.data.buffer }, { device }), /Pass a GPUBuffer/);
    await refused(kmeans(toBuffer(await newDevice(name), few), { device }), /another device/);
    const mapped = device.createBuffer({ size: few.data.byteLength, usage: USAGE.STORAGE, mappedAtCreation: true });
    await refused(kmeans({ ...rows, buffer: mapped }, { device }), /still mapped/);
    mapped.destroy();
    await refused(kmeans({ ...rows, buffer: mapped }, { device }), /destroyed/);

    const model = await kmeans(few);
    const { labels } = outputs(device, few.rows, 3);
    await refused(model.predict({ ...rows, cols: 4 }, { device }), /4 features, but the model has 8/);
    await refused(model.predict(rows, { device, into: { memberships: labels } }), /memberships is too short/);
    await refused(model.predict(few, { into: { labels } }), /needs the .*device/);
    await refused(model.predict(rows, { device, into: {} }), /takes a GPUBuffer/);
    await refused(model.predict(rows, { device, into: { labels }, top: 1 }), /top/);
  });
});
