// Each fault of Redis or of a worker, against real servers and processes.
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort, start } from '../../bench/speed/pool.js';
import { fit } from '../../src/distributed/index.js';
import { lastingError } from '../../src/distributed/redis-errors.js';
import { blobs } from '../support/data.js';
import { cluster, csv } from '../support/pool.js';
import { ROOT } from '../support/shell.js';

const { data, server, hire, write, read, softmeans } = cluster();
mkdirSync(join(data, 'parts'));
for (const part of [0, 1, 2, 3])
  write(`data/parts/${part}.csv`, csv('x,y', blobs(500, 2, 3, { noise: 0.4 }).data.slice(part)));
const STEADY = { tolerance: 0, maxIterations: 20, m: 2 };
const PATIENT = { timeout: 30000 };

/** A fit whose fault begins in the fifth iteration. */
function despite(redis, fault, options) {
  const onProgress = ({ iteration }) => iteration === 5 && fault();
  return fit('fcm', 'parts', { ...STEADY, redis, onProgress, ...options });
}

const plain = await server();
const first = await hire(plain.redis);
const steady = await fit('fcm', 'parts', { ...STEADY, redis: plain.redis });
await first.stop('SIGTERM');

describe.concurrent('an error that lasts', () => {
  test.for([
    ['Redis fills up', ['CONFIG', 'SET', 'maxmemory', '1'], /OOM.*Raise its maxmemory/],
    ['a command is forbidden', ['ACL', 'SETUSER', 'default', '-hmset'], /Allow its user/],
  ])('ends the fit when %s', async ([_what, command, message], { expect }) => {
    const { redis, admin } = await server();
    await hire(redis);
    await expect(despite(redis, () => admin.call(...command))).rejects.toThrow(message);
  });

  test('ends a worker, with the reason', async ({ expect }) => {
    const { redis, admin } = await server();
    const worker = await hire(redis);
    await admin.config('SET', 'maxmemory', '1');
    expect([await worker.closed, worker.log]).toEqual([1, expect.stringMatching(/error: .*OOM/)]);
  });

  test.for(['info', 'eval', 'time', 'bzpopmin'])(
    'is found at the start if %s is forbidden',
    async (command, { expect }) => {
      const { port, admin } = await server();
      await admin.acl('SETUSER', 'few', 'on', '>word', '~*', '+@all', `-${command}`);
      const redis = `redis://few:word@127.0.0.1:${port}`;
      await expect(fit('fcm', 'parts', { redis })).rejects.toMatchObject({ code: 'redis-forbids' });
      await expect(
        hire(redis).then((worker) => worker.closed.then(() => Promise.reject(new Error(worker.log)))),
      ).rejects.toThrow(/Allow its user/);
    },
  );

  test.for(['MOVED 1 127.0.0.1:1', "CROSSSLOT Keys in request don't hash to the same slot"])(
    'such as %s names the remedy',
    (reason, { expect }) => {
      expect(lastingError({ reason, isReply: true }, 'there').message).toMatch(/node of the cluster/);
    },
  );
});

describe.concurrent('an error that passes', () => {
  test('is shown while a failover lasts, and changes nothing', async ({ expect }) => {
    const { redis, admin } = await server();
    const [worker, lines] = [await hire(redis), []];
    const onLog = (line) => {
      lines.push(line);
      if (line.startsWith('Waiting')) admin.replicaof('NO', 'ONE');
    };
    const nobody = await freePort();
    expect(await despite(redis, () => admin.replicaof('127.0.0.1', nobody), { onLog })).toEqual(steady);
    expect([lines[0], lines.some((line) => line.endsWith('is back')), worker.process.exitCode]).toEqual([
      expect.stringMatching(/Waiting for Redis.*READONLY/),
      true,
      null,
    ]);
  });

  test('ends the fit and the worker after their wait', async ({ expect }) => {
    const { redis, stop } = await server();
    const worker = await hire(redis, '--wait', '2');
    await expect(despite(redis, stop, { wait: 2 })).rejects.toMatchObject({
      code: 'no-redis',
      message: expect.stringMatching(/for 2 s/),
    });
    expect([await worker.closed, worker.log]).toEqual([1, expect.stringMatching(/could not be used for 2 s.*--wait/)]);
  });
});

describe.concurrent('the same result comes', () => {
  test('without CLIENT, and under a policy of eviction, which is named', async ({ expect }) => {
    const { redis } = await server(
      '--rename-command',
      'CLIENT',
      '',
      '--maxmemory',
      '100mb',
      '--maxmemory-policy',
      'allkeys-lru',
    );
    const worker = await hire(redis);
    expect([await fit('fcm', 'parts', { ...STEADY, redis }), worker.log]).toEqual([
      steady,
      expect.stringMatching(/allkeys-lru/),
    ]);
  });

  test('from a Redis Cluster, by any of its nodes', async ({ expect }) => {
    const nodes = [];
    for (const at of [0, 1, 2]) {
      const bus = String(await freePort());
      const node = await server(
        '--cluster-enabled',
        'yes',
        '--cluster-config-file',
        `nodes-${at}.conf`,
        '--cluster-port',
        bus,
      );
      await node.admin.call(
        'CLUSTER',
        'ADDSLOTSRANGE',
        Math.floor((at * 16384) / 3),
        Math.floor(((at + 1) * 16384) / 3) - 1,
      );
      await nodes[0]?.admin.call('CLUSTER', 'MEET', '127.0.0.1', node.port, bus);
      nodes.push(node);
    }
    await expect
      .poll(
        async () =>
          (await Promise.all(nodes.map(({ admin }) => admin.cluster('INFO')))).every((info) =>
            info.includes('cluster_state:ok'),
          ),
        PATIENT,
      )
      .toBe(true);
    await Promise.all([hire(nodes[0].redis), hire(nodes[1].redis)]);
    expect(await fit('fcm', 'parts', { ...STEADY, redis: nodes[2].redis, workers: 2 })).toEqual(steady);
  });

  test('from a worker whose main thread is blocked for longer than a silent one is given', async ({ expect }) => {
    const { redis } = await server();
    const program = `const { startWorker } = await import(${JSON.stringify(join(ROOT, 'dist/node/distributed.js'))});
      const onLog = (line) => { console.log(line); if (line.startsWith('Read parts/1')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 18000); };
      await startWorker({ redis: '${redis}', data: ${JSON.stringify(data)}, onLog });`;
    const [worker, lines] = [await start(process.execPath, ['--input-type=module', '--eval', program], /Ready/), []];
    const model = await fit('fcm', 'parts', { ...STEADY, redis, onLog: (line) => lines.push(line) }).finally(
      worker.stop,
    );
    expect([model, lines, worker.log.match(/Read parts/g).length]).toEqual([steady, [], 4]);
  });

  test('when a worker is stopped, which does no harm once it wakes', async ({ expect }) => {
    const { redis, admin } = await server();
    const [, frozen] = await Promise.all([hire(redis), hire(redis)]);
    const onPhase = ({ phase }) => phase === 'labelling' && frozen.process.kill('SIGSTOP');
    const lines = [];
    const options = { ...STEADY, redis, workers: 2, out: 'woken', onLog: (line) => lines.push(line) };
    expect([await fit('fcm', 'parts', { ...options, onPhase }), lines]).toEqual([
      steady,
      [expect.stringMatching(/silent for 15 s/)],
    ]);
    for (const name of readdirSync(join(data, 'woken'))) write(`data/woken/${name}`, 'later');
    frozen.process.kill('SIGCONT');
    expect(await fit('fcm', 'parts', { ...options, out: undefined })).toEqual(steady);
    await expect.poll(() => admin.keys('*fit-*'), PATIENT).toEqual([]);
    expect(readdirSync(join(data, 'woken')).map((name) => read(`data/woken/${name}`))).toEqual(Array(4).fill('later'));
  });
});

test('the command ends with the reason, and status 1', async () => {
  const { redis } = await server('--maxmemory', '1');
  expect(softmeans(`fit parts --redis ${redis}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*OOM/),
  });
});
