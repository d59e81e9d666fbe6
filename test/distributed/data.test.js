// Files as they lie, and the options that need more of a shard than its numbers.

import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { blobsAround, partitionError, randomCenters } from '../../bench/accuracy/blobs.js';
import { Balancer } from '../../src/distributed/coordinator/balance.js';
import { Dispatcher } from '../../src/distributed/coordinator/dispatcher.js';
import { fit } from '../../src/distributed/index.js';
import { fit as fitHere } from '../../src/index.js';
import { cutText } from '../../src/io/formats/csv/pieces.js';
import { readTable } from '../../src/io/index.js';
import { intercept } from '../support/clock.js';
import { blobs, largestDifference, rowsOf, spreadOf } from '../support/data.js';
import { npy } from '../support/files.js';
import { cluster, csv } from '../support/pool.js';
import { ROOT } from '../support/shell.js';

const { data, server, hire, write, read, softmeans } = cluster();
const { redis } = await server();
const workers = await Promise.all([hire(redis), hire(redis)]);
const reads = (name) => workers.map(({ log }) => log.split('\n').filter((line) => line.includes(name)).length);
const parquet = (columns, rowGroupSize) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: Object.entries(columns).map(([name, values]) => ({ name, data: values, type: 'DOUBLE' })),
      rowGroupSize,
    }),
  );

async function expectSame(name, path, options = {}, shards = path) {
  const whole = await readTable(join(data, path), { missing: options.missing, encode: options.encode });
  const expected = await fitHere(name, whole, options);
  const model = await fit(name, shards, { ...options, redis, workers: 2 });
  expect([model.features, model.skipped]).toEqual([expected.features, expected.skipped]);
  expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-4 * spreadOf(expected.centers));
  expect(largestDifference(model.sizes, expected.sizes)).toBeLessThanOrEqual(1);
  return model;
}

describe('one large file', () => {
  const rows = blobs(150000, 8, 3).data;
  const quoted = rows.map((row, at) => [`"line ""${at}""\nand, more"`, ...row]);
  write('data/large.npy', npy(rows, '<f8'));
  write(
    'data/large.parquet',
    parquet(Object.fromEntries([...'abcdefgh'].map((name, col) => [name, rows.map((row) => row[col])])), 20000),
  );
  write('data/large.csv', `A title\n${csv('note,a,b,c,d,e,f,g,h', quoted)}`);

  test.each(['large.npy', 'large.parquet', 'large.csv'])(
    '%s is split among the workers, and searched on a sample',
    async (file) => {
      const phases = new Set();
      await expectSame('fcm', file, { onPhase: ({ phase }) => phases.add(phase) });
      await expect.poll(() => reads(`a piece of ${file}`).every((count) => count > 0)).toBe(true);
      expect(phases).toContain('searching');
    },
  );

  test('gets one labelled part, or with --parts one for each piece', () => {
    for (const out of ['whole', 'pieces --parts'])
      expect(softmeans(`fit large.csv --redis ${redis} --top 1 --keep b,note --out ${out}`).status).toBe(0);
    const header = 'b,note,cluster,top1_cluster,top1_membership\n';
    const pieces = readdirSync(join(data, 'pieces')).map((name) => read(`data/pieces/${name}`).slice(header.length));
    expect([pieces.length, read('data/whole/large.csv') === header + pieces.join('')]).toEqual([7, true]);
  });

  test('takes order, and its parts get the distances', async () => {
    await expectSame('kmeans', 'large.npy', { order: 'center' });
    write('data/line.csv', 'x\n10\n0\n2\n');
    const flags = '--algorithm kmeans -k 2 --order size --top 1 --distances -o near';
    expect(softmeans(`fit line.csv --redis ${redis} ${flags}`).status).toBe(0);
    const lines = read('data/near/line.csv').trim().split('\n').slice(1);
    expect(lines.map((line) => line.split(',').map((cell) => Math.round(cell)))).toEqual([
      [10, 1, 1, 1, 0],
      [0, 0, 0, 1, 1],
      [2, 0, 0, 1, 1],
    ]);
  });

  test('has a bad cell named by its line in the whole file', async () => {
    write('data/bad.csv', csv('note,a,b,c,d,e,f,g,h', quoted.with(69000, quoted[69000].with(1, 'oops'))));
    await expect(fit('fcm', 'bad.csv', { redis })).rejects.toThrow(/Line 138002 of .*oops/);
  });

  test('is read whole if its pieces would choose other columns', async () => {
    write(
      'data/counted.csv',
      csv(
        'n,a,b,c,d,e,f,g,h',
        rows.slice(0, 70000).map((row, at) => [at, ...row]),
      ),
    );
    expect((await expectSame('kmeans', 'counted.csv')).features).toHaveLength(8);
  });
});

test('text is cut only between rows, wherever its chunks end', () => {
  const cell = fc.oneof(
    fc.constantFrom('1', '5" nail', ''),
    fc.string({ unit: fc.constantFrom('"', '\n', ',', 'a') }).map((text) => `"${text.replaceAll('"', '""')}"`),
  );
  const property = fc.asyncProperty(
    fc.array(fc.array(cell, { minLength: 2, maxLength: 3 }), { minLength: 1 }),
    fc.integer({ min: 1, max: 9 }),
    async (rows, step) => {
      const lines = rows.map((row) => `${row}\n`);
      const bytes = Buffer.from(lines.join(''));
      const chunks = Array.from({ length: Math.ceil(bytes.length / step) }, (_, at) =>
        bytes.subarray(at * step, (at + 1) * step),
      );
      expect((await cutText(chunks, ',', 1, 1)).map(({ from, to }) => bytes.toString('utf8', from, to))).toEqual(lines);
    },
  );
  return fc.assert(property, { seed: 1 });
});

test('a folder as Spark writes it is a list of shards', async () => {
  const rows = blobs(900, 2, 3).data;
  for (const [at, part] of [rows.slice(0, 500), [], rows.slice(500)].entries()) {
    mkdirSync(join(data, `spark/day=${9 + at}`), { recursive: true });
    write(
      `data/spark/day=${9 + at}/part-0.snappy.parquet`,
      parquet({ x: part.map(([x]) => x), y: part.map(([, y]) => y) }),
    );
  }
  for (const name of ['_SUCCESS', 'day=9/.part-0.snappy.parquet.crc']) write(`data/spark/${name}`, 'x');
  await expectSame('fcm', 'spark');
  await fit('fcm', 'spark/', { redis, out: 'days.csv', keep: ['day'], top: 0 });
  expect(read('data/days-00001.csv')).toMatch(/^day,cluster\n11,\d\n/);
});

describe('the result of one machine comes', () => {
  /** A folder with a case's rows in three parts. */
  function parts(name, change = (lines) => lines) {
    copyFileSync(join(ROOT, 'test/fixtures/cases', `${name}.csv`), join(data, `${name}.csv`));
    const [header, ...all] = read(`data/${name}.csv`).trim().split(/\r?\n/);
    const lines = change(all);
    mkdirSync(join(data, name));
    for (const at of [0, 1, 2])
      write(`data/${name}/${at}.csv`, csv(header, lines.slice((at * lines.length) / 3, ((at + 1) * lines.length) / 3)));
    return name;
  }

  test('with a column of vectors', async () => {
    expect((await expectSame('fcm', parts('vectors'), { metric: 'cosine' })).features).toHaveLength(4);
  });

  test('with strays, which a possibilistic fit leaves out', async () => {
    write('data/strays.csv', csv('x,y', blobs(600, 2, 3).data.with(5, [900, 1]).with(7, [1, 1e6])));
    const model = await expectSame('noise-fcm', 'strays.csv', { scale: 'zscore' });
    expect(model.warnings).toEqual([
      expect.objectContaining({ code: 'stray-rows', message: expect.stringMatching(/^2 rows/) }),
    ]);
  });

  test('with rare clusters, which the sample misses', async () => {
    const { matrix, truth } = blobsAround(randomCenters(70, 10, 30, 1), (cluster) => (cluster < 50 ? 1200 : 6), 0.3, 1);
    const rows = rowsOf(matrix);
    for (const part of [0, 1]) write(`data/rare-${part}.npy`, npy(rows.slice(30060 * part, 30060 * (part + 1)), '<f4'));
    const model = await fit('kmeans', 'rare-*.npy', { redis, clusters: 70, workers: 2 });
    expect(model.objective / partitionError(matrix, truth)).toBeLessThan(1.05);
  });

  test('with missing values kept, though one shard has none', async () => {
    const name = parts('genes-na', (lines) => lines.toSorted((a, b) => /NA|,,|,$/.test(a) - /NA|,,|,$/.test(b)));
    for (const algorithm of ['fcm', 'kmeans'])
      expect((await expectSame(algorithm, name, { clusters: 4, missing: 'keep', scale: 'zscore' })).skipped).toBe(0);
  });

  test('with categories encoded, though a shard lacks some', async () => {
    const name = parts('mixed', (lines) =>
      lines.toSorted((a, b) => a.split(',').at(-1).localeCompare(b.split(',').at(-1))),
    );
    expect((await expectSame('fcm', name, { encode: true })).modes).toHaveLength(3);
    await fit('fcm', name, { redis, encode: true, out: 'encoded' });
    expect(read('data/encoded/0.csv')).toMatch(/cluster,membership_0/);
  });
});

describe('shards', () => {
  const shardsOf = (sizes, readMs) => sizes.map((bytes) => ({ bytes, readMs }));
  const loads = (shards) =>
    Object.values(
      shards.reduce((all, { owner, bytes }) => Object.assign(all, { [owner]: (all[owner] ?? 0) + bytes }), {}),
    );

  test('are dealt out by size', () => {
    const shards = shardsOf([1, 1, 1, 1, 1, 1, 6], 0);
    new Balancer(() => true).deal(shards, ['a', 'b']);
    expect(loads(shards)).toEqual([6, 6]);
  });

  // Four shards take 25 ms each, and 100 ms at the slow worker. Moving both of its own saves 100 ms a sweep.
  test.each([
    [10, 3],
    [500, 10],
  ])('that take %i ms to read move to a faster worker after %i sweeps', (readMs, sweeps) => {
    const balancer = new Balancer(() => true);
    const shards = shardsOf([1, 1, 1, 1], readMs);
    balancer.deal(shards, ['fast', 'slow']);
    balancer.notePace('fast', 2, 50);
    balancer.notePace('slow', 2, 202);
    const moved = Array.from({ length: sweeps }, () => balancer.rebalance(shards, ['fast', 'slow']).size);
    expect(moved).toEqual([...Array(sweeps - 1).fill(0), 2]);
  });

  test.each([
    [[2, 2, 900, 2, 2, 2, 2, 2], 0],
    [[900, 2, 2, 2, 2, 2, 2, 2], 0],
    [[2, 2, 900, 900, 900, 900, 900], 2],
  ])('of a worker whose sweeps take %j ms: %i move', (times, moved) => {
    const balancer = new Balancer(() => true);
    const shards = shardsOf([1, 1, 1, 1], 1);
    balancer.deal(shards, ['steady', 'uneven']);
    const moves = times.flatMap((milliseconds) => {
      balancer.notePace('steady', 2, 2);
      balancer.notePace('uneven', 2, milliseconds);
      return [...balancer.rebalance(shards, ['steady', 'uneven'])];
    });
    expect(moves).toHaveLength(moved);
  });

  test('move to a worker that joins late, which changes no bit', async () => {
    const { redis: own } = await server();
    mkdirSync(join(data, 'late'));
    for (const seed of [1, 2, 3, 4]) write(`data/late/${seed}.csv`, csv('x,y', blobs(500, 2, 3, { seed }).data));
    await hire(own);
    const options = { redis: own, m: 2, tolerance: 0, maxIterations: 20, init: blobs(3, 2, 3).data };
    const alone = await fit('fcm', 'late', options);
    let late;
    let listing;
    // The test sets the workers' times: a shard takes 1 ms to read, and 100 ms to sweep.
    intercept(Dispatcher.prototype, 'ask', async function (ask, _worker, { task }) {
      const asking = ask();
      if (task.name === 'list') listing = asking;
      if (task.name === 'sweep' && !late) {
        late = await hire(own);
        await expect.poll(() => this.workers()).toHaveLength(2);
      }
      const [answer] = await Promise.all([asking, listing]);
      return answer && { ...answer, times: answer.times.map(() => (task.name === 'sweep' ? 100 : 1)) };
    });
    expect(await fit('fcm', 'late', options)).toEqual(alone);
    await expect.poll(() => late.log.match(/Read late/g)).toHaveLength(2);
  });
});
