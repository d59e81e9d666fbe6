import { beforeAll, describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../../src/algorithms/registry.js';
import { runFit } from '../../../src/fitting/fit.js';
import { CASES } from '../../support/cases.js';
import { blobs } from '../../support/data.js';
import { ADAPTERS, deviceOf, FIRST_ADAPTER, newDevice, on, watch } from '../../support/devices.js';
import { expectParity } from '../../support/parity.js';

const TARGETS = ['simd', ...FIRST_ADAPTER];
const plain = (name) => CASES.find(({ title }) => title === name);

describe.each(TARGETS)('the passes on %s', (target) => {
  const fcm = plain('fcm');

  test.each([[[1, 1, 1]], [[37, 1, 2]], [[64, 3, 1]], [[257, 7, 9]], [[130, 4096, 3]], [[2100, 3, 1024]]])(
    'take rows × features × clusters %j',
    async (shape) =>
      expectParity(fcm, shape, await on(target), { m: 1.5, maxIterations: shape[1] * shape[2] > 1000 ? 3 : 20 }),
  );

  test('take many features and many clusters at once', async () => {
    await expectParity(fcm, [300, 1025, 131], await on(target), { m: 1.2, maxIterations: 2 });
  });

  test('take the most features that a covariance may have', async () => {
    await expectParity(plain('gustafson-kessel'), [3000, 128, 2], await on(target), { m: 1.5, maxIterations: 2 });
  });

  test.each([[[200, 4096, 4]], [[400, 130, 127]]])(
    "take wfcs's update at and past the device's limit, %j",
    async (shape) => {
      await expectParity(plain('wfcs'), shape, await on(target), { m: 1.1, maxIterations: 2 });
    },
  );

  test('take a hard partition into many clusters, with weights', async () => {
    await expectParity(plain('kmeans'), [1003, 11, 14], await on(target), { weights: true, maxIterations: 2 });
  });

  test.each(['fcm', 'kmeans', 'pfcm'])('take wide rows in many clusters, in %s', async (name) => {
    await expectParity(plain(name), [1203, 21, 10], await on(target), { weights: true, maxIterations: 4 });
  });

  test.each([1.1, 3])('take m = %d', async (m) => expectParity(fcm, [301, 2, 5], await on(target), { m }));
});

// The last adapter takes these below, with its subgroups.
describe.each(FIRST_ADAPTER)("a hardware GPU's tile sizes on %s", (target) => {
  test.each([[[3001, 3, 5]], [[3001, 33, 13]], [[3001, 9, 45]], [[1201, 27, 26]], [[1201, 70, 67]]])(
    'take rows × features × clusters %j',
    async (shape) => {
      await expectParity(
        plain('fcm'),
        shape,
        await on(target),
        { m: 1.7, maxIterations: shape[1] * shape[2] > 500 ? 4 : 20 },
        { tiles: 'hardware', pieceWork: 2 ** 19 },
      );
    },
  );
});

describe.each(['software', 'hardware'])('with subgroups and the tile sizes of %s', (tiles) => {
  let device;
  const modules = [];
  beforeAll(async () => {
    device = await newDevice(ADAPTERS.at(-1), ['subgroups']);
    const create = device.createShaderModule.bind(device);
    device.createShaderModule = (descriptor) => {
      modules.push(descriptor.code);
      return create(descriptor);
    };
  });

  test.each([[[3001, 3, 5]], [[1501, 70, 6]], [[1501, 13, 45]]])(
    'sweeps take %j, and repeat their bits',
    async (shape) => {
      await expectParity(plain('fcm'), shape, { device }, { m: 1.7, maxIterations: 5 }, { tiles });
      expect(modules.splice(0).join()).toContain('subgroupAdd');
      const again = () =>
        runFit(
          findAlgorithm('fcm'),
          blobs(...shape).data,
          { device, clusters: shape[2], m: 1.7, maxIterations: 2 },
          { tuning: { tiles } },
        );
      expect((await again()).centers).toEqual((await again()).centers);
    },
  );
});

test.each(FIRST_ADAPTER)('on %s, rows past the limit of a buffer are sharded', async (target) => {
  const { device } = watch(await deviceOf(target), { maxBufferSize: 2 ** 15, maxStorageBufferBindingSize: 2 ** 15 });
  for (const name of ['fcm', 'pfcm']) await expectParity(plain(name), [9001, 6, 3], { device }, { weights: true });
});
