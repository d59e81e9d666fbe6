import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fcm, pcm } from '../../src/index.js';
import { blobs, largestGap, spreadOf, toMatrix } from '../support/data.js';
import { FIRST_ADAPTER, on } from '../support/devices.js';
import { scratch } from '../support/shell.js';

const { folder } = scratch();
const { data: rows } = blobs(100000, 3, 4, { noise: 1 });
const data = toMatrix(rows);
const options = { clusters: 7, m: 2 };

test.each(['simd', ...FIRST_ADAPTER])(
  'on %s, a large fit ends at an optimum of the plain iteration, in fewer sweeps',
  async (target) => {
    const objectives = [];
    const model = await fcm(data, {
      ...options,
      ...(await on(target)),
      onProgress: ({ objective }) => objectives.push(objective),
    });
    const seeds = (await fcm(data, { ...options, maxIterations: 0 })).centers;
    const [plain, further] = [
      await fcm(data, { ...options, init: seeds, maxIterations: 3000 }),
      await fcm(data, { ...options, init: model.centers, tolerance: 0 }),
    ];
    expect(model.converged).toBe(true);
    expect(model.objective).toBeLessThanOrEqual(plain.objective * (1 + 1e-5));
    expect(model.objective).toBeLessThanOrEqual(further.objective * (1 + 1e-5));
    // The tolerance bounds a plain step, by the spread of all three features.
    const step = await fcm(data, { ...options, init: model.centers, maxIterations: 1 });
    expect(largestGap(model.centers, step.centers)).toBeLessThan(1e-5 * Math.sqrt(3) * spreadOf(rows));
    expect(model.iterations).toBeLessThan(plain.iterations / 3);
    expect(objectives.filter((objective, at) => objective > objectives[at - 1] * (1 + 1e-6))).toEqual([]);
  },
);

test('an algorithm that starts from fcm reaches that start as soon', async () => {
  const first = [];
  await pcm(data, { ...options, onProgress: (step) => step.run === 1 && first.push(step.objective) });
  const { iterations, objective } = await fcm(data, options);
  expect(first.length).toBe(iterations);
  expect(first.at(-1) / objective).toBeCloseTo(1, 5);
});

test('a tolerance of 0 stays plain', async () => {
  const seeds = (await fcm(data, { ...options, maxIterations: 0 })).centers;
  const run = async (more) => (await fcm(data, { ...options, tolerance: 0, maxIterations: 5, ...more })).centers;
  expect(largestGap(await run({}), await run({ init: seeds }))).toBeLessThan(1e-5);
});

test.each([3, 12])('stopped after iteration %i, it resumes to the same bits', async (last) => {
  const fine = { ...options, tolerance: 1e-7 };
  const checkpoint = join(folder, `${last}.json`);
  const controller = new AbortController();
  const onProgress = ({ iteration }) => iteration === last && controller.abort('enough');
  await expect(fcm(data, { ...fine, checkpoint, signal: controller.signal, onProgress })).rejects.toBe('enough');
  expect(await fcm(data, { ...fine, checkpoint })).toEqual(await fcm(data, fine));
});
