import { describe, test } from 'vitest';
import { CASES } from '../support/cases.js';
import { ADAPTERS, deviceOf, on, watch } from '../support/devices.js';
import { expectParity } from '../support/parity.js';

const TARGETS = ['simd', ...ADAPTERS];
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

describe.each(ADAPTERS)("a hardware GPU's tile sizes on %s", (target) => {
  test.each([[[3001, 3, 5]], [[3001, 33, 13]], [[3001, 9, 45]]])(
    'take rows × features × clusters %j',
    async (shape) => {
      await expectParity(plain('fcm'), shape, await on(target), { m: 1.7 }, { tiles: 'hardware', pieceWork: 2 ** 19 });
    },
  );
});

test.each(ADAPTERS)('on %s, rows past the limit of a buffer are sharded', async (target) => {
  const { device } = watch(await deviceOf(target), { maxBufferSize: 2 ** 15, maxStorageBufferBindingSize: 2 ** 15 });
  for (const name of ['fcm', 'pfcm']) await expectParity(plain(name), [9001, 6, 3], { device }, { weights: true });
});
