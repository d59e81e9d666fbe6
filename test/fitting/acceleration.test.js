import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { fcm } from '../../src/index.js';
import { stopClock } from '../support/clock.js';
import { blobs, largestDifference, spreadOf, toMatrix } from '../support/data.js';
import { ADAPTERS, deviceOf, FIRST_ADAPTER, on, watch } from '../support/devices.js';
import { scratch } from '../support/shell.js';

const { folder } = scratch();
const { data: rows } = blobs(140000, 3, 4, { noise: 1 });
const data = toMatrix(rows);
const options = { clusters: 7, m: 2, tolerance: 1e-5 };

describe.each(['simd', ...FIRST_ADAPTER])('on %s', (target) => {
  test('a large fit ends at an optimum of the plain iteration, in fewer sweeps', async () => {
    const steps = [];
    const model = await fcm(data, { ...options, ...(await on(target)), onProgress: (step) => steps.push(step) });
    const seeds = (await fcm(data, { ...options, maxIterations: 0 })).centers;
    const plain = await fcm(data, { ...options, init: seeds, maxIterations: 3000 });
    const further = await fcm(data, { ...options, init: model.centers, tolerance: 0 });
    expect([model.converged, model.params.tolerance]).toEqual([true, 1e-5]);
    expect(model.objective).toBeLessThanOrEqual(plain.objective * (1 + 1e-5));
    expect(model.objective).toBeLessThanOrEqual(further.objective * (1 + 1e-5));
    // The tolerance bounds a plain step, by the spread of all three features.
    const step = await fcm(data, { ...options, init: model.centers, maxIterations: 1 });
    expect(largestDifference(model.centers, step.centers)).toBeLessThan(1e-5 * Math.sqrt(3) * spreadOf(rows));
    expect(model.iterations).toBeLessThan(plain.iterations / 3);
    const rises = ({ run, objective }, at) =>
      run === steps[at - 1]?.run && objective > steps[at - 1].objective * (1 + 1e-6);
    expect(steps.filter(rises)).toEqual([]);
  });

  test.each([3, 12])(
    'where sweeps are slow, it is saved after iteration %i, and resumes to the same bits',
    async (last) => {
      const fine = { ...options, ...(await on(target)), tolerance: 3e-7 };
      const checkpoint = join(folder, `${target}-${last}.json`);
      const controller = new AbortController();
      let now = 0;
      // By this clock each batch takes seconds, and a save takes so long that the next would not be due.
      const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 2000));
      const onProgress = ({ run, iteration }) => run === 2 && iteration === last && controller.abort('enough');
      await expect(fcm(data, { ...fine, checkpoint, signal: controller.signal, onProgress })).rejects.toBe('enough');
      clock.mockRestore();
      expect(JSON.parse(readFileSync(checkpoint, 'utf8')).contents.runs[1].iterations).toBe(last);
      const resumed = await fcm(data, { ...fine, checkpoint });
      const whole = await fcm(data, fine);
      expect(resumed).toEqual(whole);
    },
  );
});

test.each(ADAPTERS)('on %s, the extrapolation reads back at most once in 4 iterations', async (name) => {
  stopClock();
  const { device, seen } = watch(await deviceOf(name));
  const marks = [];
  const onProgress = ({ run }) => run === 2 && marks.push(seen.readbacks);
  const model = await fcm(data, { ...options, device, onProgress });
  const cpu = await fcm(data, options);
  expect(marks.length).toBeGreaterThan(8);
  expect(new Set(marks).size).toBeLessThanOrEqual(Math.ceil(marks.length / 4));
  expect(model.objective / cpu.objective).toBeCloseTo(1, 5);
  expect(model.iterations).toBeLessThan(2 * cpu.iterations);
});

test('a tolerance of 0 stays plain', async () => {
  const seeds = (await fcm(data, { ...options, maxIterations: 0 })).centers;
  const run = async (more) => (await fcm(data, { ...options, tolerance: 0, maxIterations: 5, ...more })).centers;
  expect(largestDifference(await run({}), await run({ init: seeds }))).toBeLessThan(1e-5);
});
