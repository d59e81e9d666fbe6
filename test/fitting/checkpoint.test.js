import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { fcm, fit } from '../../src/index.js';
import { CASES, EVERY_KIND, named } from '../support/cases.js';
import { stopClock } from '../support/clock.js';
import { blobs, iris } from '../support/data.js';
import { ADAPTERS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { HANG_MS } from '../support/limits.js';
import { CLI, scratch } from '../support/shell.js';

const { folder, softmeans, write, read } = scratch();
const { data: points } = blobs(240, 4, 3, { noise: 0.8 });
let files = 0;
const newPath = () => join(folder, `checkpoint-${files++}.json`);

/** Fits until so many iterations have been reported, on a clock by which a save is always due. */
async function interrupt(name, data, options, after) {
  const controller = new AbortController();
  let seen = 0;
  const clock = stopClock();
  const onProgress = () => {
    clock.now += 5000;
    if (++seen === after) controller.abort();
  };
  await expect(fit(name, data, { ...options, onProgress, signal: controller.signal })).rejects.toThrow(/aborted/);
}

// What a checkpoint holds is the host's work. A device only has to hand back, and take again, what its update keeps.
const KEPT_ON_DEVICE = named('fcm', 'competitive mode=batch', 'entropy-fcm clusterSizes=true', 'fpcm', 'fkmawcw');

describe.each([
  ['simd', CASES.filter(({ name }) => !findAlgorithm(name).withoutCheckpoint)],
  ['reference', named('fcm')],
  [ADAPTERS[0], [...EVERY_KIND, ...KEPT_ON_DEVICE]],
])('on %s', (target, cases) => {
  test.each(cases)(
    '$title resumes to the bits of a fit that was never stopped',
    async ({ name, options: own, adapt, rowByRow }) => {
      const data = adapt(points);
      const options = { ...own, ...(await on(target)), restarts: 2, tolerance: 0, maxIterations: 12 };
      let whole = 0;
      const expected = await fit(name, data, { ...options, onProgress: () => whole++ });
      const checkpoint = newPath();
      await interrupt(name, data, { ...options, checkpoint }, whole - 9);
      let left = 0;
      expect(await fit(name, data, { ...options, checkpoint, onProgress: () => left++ })).toEqual(expected);
      expect(left).toBeLessThanOrEqual(rowByRow ? 12 : 9);
    },
  );
});

test('a finished checkpoint gives the result again without iterating, on any back end', async () => {
  const checkpoint = newPath();
  const model = await fcm(points, { checkpoint });
  const again = await fcm(points, { checkpoint, backend: 'reference', onProgress: () => expect.unreachable() });
  expect([again.centers, again.iterations]).toEqual([model.centers, model.iterations]);
});

describe('a checkpoint is refused, and left as it is', () => {
  test.each([
    ['for other options', points, { seed: 1 }, (text) => text, /seed was 0, and is 1/],
    ['for one other value', points.with(200, points[200].with(2, 0.5)), {}, (text) => text, /other data/],
    ['for another order', points.toReversed(), {}, (text) => text, /other data/],
    ['for other weights', points, { weights: points.map(() => 2) }, (text) => text, /other data/],
    ['when it is cut short', points, {}, (text) => text.slice(0, -9), /damaged/],
    ['when a digit has changed', points, {}, (text) => text.replace(/"iterations":/, '"iterations":1'), /damaged/],
    ['when it is some other file', points, {}, () => 'null', /not a checkpoint/],
    ['when it is from a later release', points, {}, () => '{"checkpointVersion":4}', /later release/],
  ])('%s', async (_, data, options, change, message) => {
    const name = `refused-${files++}.json`;
    await fcm(points, { checkpoint: join(folder, name) });
    const contents = change(read(name));
    write(name, contents);
    await expect(fcm(data, { ...options, checkpoint: join(folder, name) })).rejects.toEqual(refusal(message));
    expect(read(name)).toBe(contents);
  });
});

test('a checkpoint of format 1 resumes', async () => {
  const checkpoint = newPath();
  cpSync(new URL('../fixtures/checkpoint-1.json', import.meta.url), checkpoint);
  const seen = [];
  const model = await fcm(iris, {
    checkpoint,
    backend: 'reference',
    onProgress: ({ iteration }) => seen.push(iteration),
  });
  expect([seen[0], model.converged, model.sizes.toSorted()]).toEqual([2, true, [40, 50, 60]]);
});

test('after kill -9, the same command ends at the uninterrupted result', async () => {
  write('long.csv', ['a,b,c,d', ...blobs(40000, 4, 9, { noise: 1 }).data].join('\n'));
  const plain = 'fit long.csv --clusters 9 --m 1.5 --tolerance 0 --max-iterations 2500 --json';
  const words = `${plain} --checkpoint killed.json`;
  const child = spawn(process.execPath, [CLI, ...words.split(' ')], { cwd: folder });
  await vi.waitUntil(() => existsSync(join(folder, 'killed.json')), { timeout: HANG_MS, interval: 5 });
  child.kill('SIGKILL');
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  const resumed = softmeans(words);
  expect(resumed.stderr).toMatch(/Resumed at iteration/);
  expect(resumed.stdout).toBe(softmeans(plain).stdout);
});
