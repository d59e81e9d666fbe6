import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, describe, expect, test } from 'vitest';
import { freePort, spawnWorker, startRedis } from '../../bench/speed/pool.js';
import { fit } from '../../src/distributed/index.js';
import { openBroker, queueOf } from '../../src/distributed/transport/broker.js';
import { pack, unpack } from '../../src/distributed/transport/jobs.js';
import { fit as fitHere, loadModel } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { CASES } from '../support/cases.js';
import { blobs, largestDifference, spreadOf } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { npy } from '../support/files.js';
import { tickWithBeats } from '../support/pool.js';
import { scratch } from '../support/shell.js';
import { circles } from '../support/shells.js';

const { folder, softmeans, write, read } = scratch();
const data = join(folder, 'data');
const PASSWORD = 'hunter2-secret';
const port = await freePort();
const redis = `redis://:${PASSWORD}@127.0.0.1:${port}`;
let server = await startRedis(port, '--requirepass', PASSWORD);
const admin = new Redis(redis).on('error', () => {});
const workers = [];
const hire = async (...flags) => workers.push(await spawnWorker(redis, data, ...flags));
afterAll(async () => {
  admin.disconnect();
  for (const started of [...workers, server]) await started.stop();
});

/** Uneven shards in a folder, and all their rows in one file. */
function shard(name, rows, cuts = [0.1, 0.3, 0.35, 0.6, 0.8]) {
  const table = (part) => `${[rows[0].map((_, col) => `x${col}`), ...part].join('\n')}\n`;
  const ends = [0, ...cuts.map((cut) => Math.round(cut * rows.length)), rows.length];
  mkdirSync(join(data, name), { recursive: true });
  for (const [at, end] of ends.slice(1).entries()) write(`data/${name}/${at}.csv`, table(rows.slice(ends[at], end)));
  write(`${name}.csv`, table(rows));
  return `${name}/*.csv`;
}

async function expectSame(name, folderName, options = {}, reading = {}) {
  const whole = await readTable(join(folder, `${folderName}.csv`), reading);
  const expected = await fitHere(name, whole, { ...options, weights: whole.weights });
  const model = await fit(name, `${folderName}/*.csv`, { ...options, weights: reading.weights, redis });
  if (reading.categorical) expect(model.centers).toEqual(expected.centers);
  else expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-4 * spreadOf(expected.centers));
  expect(Math.abs(model.objective - expected.objective)).toBeLessThanOrEqual(1e-4 * Math.abs(expected.objective));
  expect(
    largestDifference(
      [...model.sizes, model.outliers, model.skipped],
      [...expected.sizes, expected.outliers, expected.skipped],
    ),
  ).toBeLessThanOrEqual(1);
  return model;
}

const large = blobs(24000, 4, 3, { noise: 0.5 }).data;
const pattern = shard('large', large);
const STEADY = { tolerance: 0, maxIterations: 30, m: 2, scale: 'zscore' };
const reads = (name) => workers.flatMap(({ log }) => log.match(new RegExp(`Read ${name}/`, 'g')) ?? []).length;
let steady;

test('without a worker it says so', async () => {
  await expect(fit('fcm', pattern, { redis, wait: 1.5 })).rejects.toMatchObject({
    code: 'no-workers',
    message: expect.stringMatching(/softmeans worker/),
  });
});

test('one worker reads each shard once', async () => {
  await hire();
  steady = await fit('fcm', pattern, { ...STEADY, redis });
  await expect.poll(() => reads('large')).toBe(6);
  expect([steady.labels.length, steady.sizes.reduce((a, b) => a + b)]).toEqual([0, 24000]);
  await workers.pop().stop('SIGTERM');
});

test('a worker keeps on disk what is past its memory, which changes no bit', async () => {
  write('data/wide.npy', npy(blobs(90000, 12, 3).data, '<f4'));
  const models = [];
  for (const limit of ['1GB', '7MB']) {
    await hire('--memory-limit', limit);
    models.push(await fit('fcm', 'wide.npy', { m: 2, maxIterations: 3, redis }));
    await workers.pop().stop('SIGTERM');
  }
  expect(models[1]).toEqual(models[0]);
});

test('a fit sends as many bytes an iteration for a hundred times the rows', async () => {
  await hire();
  const received = async () => Number(/total_net_input_bytes:(\d+)/.exec(await admin.info('stats'))[1]);
  const perIteration = async (shards) => {
    const marks = [];
    await fit('fcm', shards, { ...STEADY, redis, onProgress: () => marks.push(received()) });
    return ((await marks.at(-1)) - (await marks[9])) / 20;
  };
  const few = await perIteration(shard('small', large.slice(0, 240)));
  const many = await perIteration(pattern);
  expect(Math.abs(many / few - 1)).toBeLessThan(0.25);
  await workers.pop().stop('SIGTERM');
});

describe('three workers', () => {
  test('give the same bits as one', async () => {
    await Promise.all([hire(), hire(), hire('--threads', '1')]);
    // On a busy machine a worker may fall behind, and the shards that it loses are read again.
    let moved = 0;
    const onLog = (line) => {
      moved += Number(/^Moving (\d+)/.exec(line)?.[1] ?? 0);
    };
    expect(await fit('fcm', pattern, { ...STEADY, redis, workers: 3, onLog })).toEqual(steady);
    await expect.poll(() => reads('large') >= 6 && workers.every(({ log }) => log.includes('Read '))).toBe(true);
    expect(reads('large')).toBeLessThanOrEqual(6 + moved);
  });

  test.each([
    ['fcm', { scale: 'zscore', restarts: 2 }],
    ['pfcm', { rejectRate: 0.05 }],
    ['gustafson-kessel', {}],
    ['kmeans', { log: ['x1'], scale: 'robust', columnWeights: { x0: 4 } }],
  ])('give the result of one machine for %s, seeding included', async (name, options) => {
    const { sizes, outliers } = await expectSame(name, 'large', options);
    if (options.rejectRate) expect([outliers, sizes.length]).toEqual([1200, 3]);
  });

  test.each(['kmeans', 'noise-fcm'])('fit %s with more than 1,024 clusters as well as one machine', async (name) => {
    const options = { clusters: 1100, effort: 'quick' };
    const model = await fit(name, pattern, { ...options, redis, out: `many-${name}` });
    expect(model.objective / (await fitHere(name, large, options)).objective).toBeCloseTo(1, 1);
    expect(Math.min(...model.sizes)).toBeGreaterThan(0);
    const { labels } = await model.predict(large, { top: 0 });
    const sizes = model.sizes.map(() => 0);
    for (const label of labels) if (label >= 0) sizes[label]++;
    expect(model.sizes).toEqual(sizes);
  });

  const SWEPT = CASES.filter(({ tags, rowByRow }) => tags.distributes && !rowByRow);
  test.each(SWEPT)('and for $title', async ({ name, options, adapt, categorical }) => {
    const place = `case-${randomUUID()}`;
    shard(place, adapt(blobs(300, 2, 3, { noise: 0.3 }).data), [0.2, 0.7]);
    await expectSame(
      name,
      place,
      { ...options, maxIterations: 6, tolerance: 0, ...(name === 'epcm' && { alpha: 0.2 }) },
      { categorical },
    );
  });

  test('and with weights, gaps, a shard of gaps alone, and a scan', async () => {
    const rows = blobs(600, 3, 3).data.map((row, at) => [
      ...(at < 60 || at % 50 === 0 ? row.with(at % 3, '') : row),
      at < 300 ? 1 + (at % 3) : 40,
    ]);
    shard('odd', rows);
    const model = await expectSame(
      'noise-fcm',
      'odd',
      { missing: 'skip', clusters: 'auto', maxClusters: 4, restarts: 1, rejectRate: 0.1 },
      { weights: 'x3' },
    );
    expect([model.scan.candidates.length, model.skipped]).toEqual([3, 70]);
  });

  test.each(['cosine', 'correlation', 'geographic'])('and for the metric %s', async (metric) => {
    shard(metric, blobs(600, metric === 'geographic' ? 2 : 5, 3).data);
    expect((await expectSame('fcm', metric, { metric })).params.metric).toBe(metric);
  });

  test('and for shells', async () => {
    shard('circles', circles.data);
    expect((await expectSame('spherical-shells', 'circles')).shapes).toHaveLength(3);
  });

  test('serve two fits at once, and leave nothing of them in Redis', async () => {
    const earlier = await admin.keys('*');
    const both = await Promise.all([
      fit('fcm', pattern, { ...STEADY, redis }),
      fit('kmeans', pattern, { redis, clusters: 2 }),
    ]);
    expect([both[0], both[1].clusters]).toEqual([steady, 2]);
    await expect
      .poll(async () => (await admin.keys('*')).filter((key) => /fit-|\d$/.test(key) && !earlier.includes(key)))
      .toEqual([]);
  });

  test('label each shard from the command line, and the password is nowhere', async () => {
    mkdirSync(join(data, 'binary'));
    for (const at of [0, 1]) write(`data/binary/${at}.npy`, npy(large.slice(100 * at, 100 * at + 100), '<f8'));
    const { status, stdout, stderr } = softmeans(
      `fit binary/*.npy --redis ${redis} --out labelled --model m.json --json`,
    );
    expect([status, stderr, JSON.parse(stdout).rows, readdirSync(join(data, 'labelled'))]).toEqual([
      0,
      '',
      200,
      ['0.csv', '1.csv'],
    ]);
    const { labels } = await loadModel(JSON.parse(read('m.json'))).predict(large.slice(100, 200));
    expect(
      read('data/labelled/1.csv')
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => Number(line.split(',')[4])),
    ).toEqual([...labels]);
    expect([stdout, read('m.json'), ...workers.map(({ log }) => log)].join()).not.toContain(PASSWORD);
  });

  test('resume from a checkpoint', async () => {
    const options = { ...STEADY, redis, checkpoint: join(folder, 'checkpoint.json') };
    const controller = new AbortController();
    await expect(
      fit('fcm', pattern, { ...options, signal: controller.signal, onProgress: () => controller.abort('enough') }),
    ).rejects.toBe('enough');
    const seen = [];
    expect(await fit('fcm', pattern, { ...options, onProgress: ({ iteration }) => seen.push(iteration) })).toEqual(
      steady,
    );
    expect(seen[0]).toBe(2);
    await expect(fit('fcm', 'small/*.csv', options)).rejects.toEqual(refusal(/other data/, 'checkpoint-mismatch'));
  });
});

describe('bad input', () => {
  mkdirSync(join(data, 'mixed'));
  write('data/mixed/0.csv', 'a,b\n1,2\n3,5\n');
  write('data/mixed/1.csv', 'a,c\n1,2\n4,4\n');
  write('data/gap.csv', 'a,b\n1,2\n3,\n7,7\n');
  symlinkSync(folder, join(data, 'link'));

  test.each([
    ['fcm', 'none/*.csv', {}, 'missing-shard', /none\/\*\.csv/],
    ['fcm', ['large/0.csv', 'large/9.csv'], {}, 'missing-shard', /large\/9\.csv/],
    ['fcm', 'mixed/*.csv', {}, 'column-mismatch', /mixed\/0\.csv and mixed\/1\.csv.*"b", "c"/],
    ['fcm', 'gap.csv', {}, 'missing-value', /gap\.csv.*Row 1/],
    ['fcm', '../large.csv', {}, 'outside-folder', /outside/],
    ['fcm', join(folder, 'large.csv'), {}, 'outside-folder', /outside/],
    ['fcm', '{..,large}/*.csv', {}, 'outside-folder', /outside/],
    ['fcm', 'link/large.csv', {}, 'outside-folder', /outside/],
    ['fcm', pattern, { out: '../out' }, 'outside-folder', /outside/],
    ['fcm', pattern, { out: 'link/out' }, 'outside-folder', /outside/],
    ['fcm', pattern, { out: 'large' }, 'unwritable-file', /one of the shards/],
    ['fcm', pattern, { out: 'large/labels.csv' }, 'unwritable-file', /next run would read/],
    ['fcm', 'large', { out: 'large/labels.parquet' }, 'unwritable-file', /next run would read/],
    ['kernel-fcm', pattern, {}, 'not-distributed', /kernel-fcm/],
    ['sequential', pattern, {}, 'not-distributed', /one by one/],
    ['fcm', pattern, { clustres: 3 }, 'unknown-option', /clusters/],
  ])('%s on %j with %j', async (name, shards, options, code, message) => {
    await expect(fit(name, shards, { ...options, redis })).rejects.toEqual(refusal(message, code));
    expect(existsSync(join(folder, 'out'))).toBe(false);
  });

  test('a wrong URL or password, which is never shown', async () => {
    for (const [url, status, message] of [
      [`redis://:wrong-word@127.0.0.1:${port}`, 2, /refused the password/],
      [`redis://:wrong-word@127.0.0.1:${await freePort()}`, 1, /ECONNREFUSED/],
      ['http://:wrong-word@127.0.0.1', 2, /not a URL of Redis/],
    ]) {
      for (const words of [`fit ${pattern}`, 'worker --data data']) {
        const result = softmeans(`${words} --redis ${url}`);
        expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
        expect(result.stderr).not.toContain('wrong-word');
      }
    }
  });

  test('a worker refuses a job that is not valid, or of another version', async () => {
    const broker = await openBroker(redis);
    const id = randomUUID();
    const replies = new EventEmitter();
    broker.listen(queueOf.fit(id), (envelope) => replies.emit(`${envelope.call}`, unpack(envelope)));
    // The list is by the latest sign of life, and may begin with a worker that has ended.
    const [worker] = await admin.zrange('softmeans:workers', -1, -1);
    let call = 0;
    const source = { algorithm: 'fcm', options: {}, read: {}, backend: 'simd' };
    const job = (task, path = 'large/0.csv') => pack(id, { fit: id, call: call++, source, task, shards: [{ path }] });
    const frame = { offset: [0, 0, 0, 0], scale: [1, 1, 1, 1], unit: 1 };
    const prototypes = { clusters: 2, centers: new Float64Array(3), geometry: new Float64Array(0), scalars: [] };
    const sweep = (distance) => ({
      name: 'sweep',
      frame,
      clusters: 2,
      prototypes,
      recipe: { distance, sums: 'means', rule: { name: 'hard' } },
    });
    const codes = [];
    for (const packed of [
      job({ name: 'eval' }),
      job(sweep('fn main() {}')),
      job(sweep('euclidean')),
      job({ name: 'open' }, '../large.csv'),
      { ...job({ name: 'open' }), version: 99 },
    ]) {
      // The fit's lease keeps the worker from taking it for ended.
      await broker.presence.poll(id, [worker]);
      const [[reply]] = await Promise.all([
        once(replies, `${packed.call}`),
        broker.send(queueOf.worker(worker), packed),
      ]);
      codes.push(reply.error.code);
    }
    expect(codes).toEqual(['invalid-job', 'invalid-job', 'invalid-job', 'outside-folder', 'other-version']);
    await broker.presence.endLease(id);
    await broker.close(queueOf.fit(id));
  });
});

describe('the same result comes', () => {
  /** The fault begins in the tenth iteration. */
  async function despite(fault, options = {}) {
    let done;
    const onProgress = ({ iteration }) => {
      if (iteration === 10) done = fault();
    };
    return fit('fcm', pattern, { ...STEADY, redis, workers: workers.length, onProgress, ...options }).finally(
      () => done,
    );
  }

  test('when Redis restarts and has forgotten everything', async () => {
    const restart = async () => {
      await server.stop();
      server = await startRedis(port, '--requirepass', PASSWORD);
    };
    expect(await despite(restart)).toEqual(steady);
  });

  test('when a worker is killed', async () => {
    expect(await despite(() => workers.pop().stop())).toEqual(steady);
  });

  test('when a worker hangs', async () => {
    tickWithBeats(900);
    const frozen = workers.at(-1);
    expect(await despite(() => frozen.process.kill('SIGSTOP'))).toEqual(steady);
    await workers.pop().stop();
  });

  test('when the last one dies, and another joins late', async () => {
    expect(
      await despite(() =>
        workers
          .pop()
          .stop()
          .then(() => hire()),
      ),
    ).toEqual(steady);
  });

  test('but not from a shard that has changed meanwhile', async () => {
    const swap = async () => {
      await workers.pop().stop();
      renameSync(join(data, 'small/0.csv'), join(data, 'large/0.csv'));
      await hire();
    };
    await expect(despite(swap)).rejects.toEqual(refusal(/large\/0\.csv/, 'source-changed'));
  });
});
