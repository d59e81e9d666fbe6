import { mkdirSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { fcm } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { blobs, largestDifference, toMatrix } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';
import { scratch } from '../support/shell.js';

const { folder, write } = scratch();
const temporary = join(folder, 'temporary');
mkdirSync(temporary);
const { data } = blobs(50001, 5, 3, { noise: 0.5 });
const small = { memoryLimit: '256KB', m: 2, tolerance: 0, maxIterations: 5 };

/** The temporary files that this process has open. They have no names. */
function spilled() {
  const target = (descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`);
    } catch {
      return '';
    }
  };
  return readdirSync('/proc/self/fd').filter((descriptor) => target(descriptor).startsWith(temporary)).length;
}

beforeEach(() => {
  vi.stubEnv('TMPDIR', temporary);
});
afterEach(() => {
  vi.unstubAllEnvs();
});

describe.runIf(process.platform === 'linux').each(ALL_TARGETS)('under a memory limit on %s', (target) => {
  test('a source is read once, and gives the result of the fit in memory', async () => {
    let readings = 0;
    const source = {
      *chunks() {
        readings++;
        for (let row = 0; row < data.length; row += 7000) yield toMatrix(data.slice(row, row + 7000));
      },
    };
    const during = new Set();
    const onProgress = () => during.add([spilled(), readdirSync(temporary).length].join());
    const weights = data.map((_, row) => row % 3);
    const model = await fcm(source, { ...small, ...(await on(target)), weights, onProgress });
    const expected = await fcm(data, { ...small, memoryLimit: undefined, backend: 'reference', weights });
    expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-5);
    expect(model.labels).toEqual(expected.labels);
    expect([readings, [...during], spilled()]).toEqual([1, [target === 'reference' ? '1,0' : '2,0'], 0]);
  });

  test('nothing is left after an error or a cancellation', async () => {
    const controller = new AbortController();
    const source = (rows) => ({ chunks: () => [toMatrix(rows)] });
    const options = { ...small, ...(await on(target)) };
    await expect(
      fcm(source(data), { ...options, signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow(/aborted/);
    await expect(fcm(source([...data, Array(5).fill(Number.NaN)]), options)).rejects.toThrow(/missing/);
    expect([spilled(), readdirSync(temporary)]).toEqual([0, []]);
  });
});

test.runIf(process.platform === 'linux')('a parsed file lies partly on disk until it is closed', async () => {
  write('table.csv', ['a,b,c,d,e', ...data].join('\n'));
  const table = await readTable(join(folder, 'table.csv'), { memoryLimit: '4MB' });
  expect([spilled(), (await fcm(table)).centers]).toEqual([1, (await fcm(data)).centers]);
  table.close();
  expect(spilled()).toBe(0);
  await expect(fcm(table)).rejects.toThrow(/no longer there/);
});

test.runIf(process.platform !== 'win32')(
  'a temporary folder that cannot be used is named, with the remedy',
  async () => {
    vi.stubEnv('TMPDIR', join(folder, 'absent'));
    await expect(fcm(data, { ...small, backend: 'simd' })).rejects.toThrow(/Cannot keep rows in .*absent.*TMPDIR/);
    expect(await fcm(data, small)).toMatchObject({ backend: 'reference', warnings: [{ code: 'backend-changed' }] });
  },
);
