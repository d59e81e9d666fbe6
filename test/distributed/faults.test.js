// Each fault of Redis or of a worker, against real servers and processes.

import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createServer } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort, start } from '../../bench/speed/pool.js';
import { Dispatcher } from '../../src/distributed/coordinator/dispatcher.js';
import { fit } from '../../src/distributed/index.js';
import { openBroker } from '../../src/distributed/transport/broker.js';
import { Presence } from '../../src/distributed/transport/presence.js';
import { lastingError } from '../../src/distributed/transport/redis-errors.js';
import { stopClock } from '../support/clock.js';
import { blobs } from '../support/data.js';
import { readPage } from '../support/docs.js';
import { cluster, csv, tickWithBeats } from '../support/pool.js';
import { ROOT } from '../support/shell.js';

const { data, server, redisCluster, relay, hire, write, read, softmeans } = cluster();
mkdirSync(join(data, 'parts'));
for (const part of [0, 1, 2, 3])
  write(`data/parts/${part}.csv`, csv('x,y', blobs(500, 2, 3, { noise: 0.4 }).data.slice(part)));
const STEADY = { tolerance: 0, maxIterations: 20, m: 2 };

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

  // A node answers CROSSSLOT to a command with several keys, and MOVED to one whose only key is another node's.
  // Either may come first.
  test.for([
    ['one node', /CROSSSLOT/, [0, 16383]],
    ['two nodes', /CROSSSLOT|MOVED/, [0, 0], [1, 16383]],
  ])(
    'ends the fit when a cluster of %s takes the place of a single server',
    async ([_what, word, ...slots], { expect }) => {
      const single = await server();
      await hire(single.redis);
      const [front] = await redisCluster(...slots);
      const proxy = await relay(single.port);
      await expect(despite(proxy.redis, () => proxy.leadTo(front.port))).rejects.toMatchObject({
        code: 'redis-cluster',
        message: expect.stringMatching(word),
      });
    },
  );

  test('ends a worker when its keys have MOVED', async ({ expect }) => {
    const [front] = await redisCluster([0, 0], [1, 16383]);
    const proxy = await relay((await server()).port);
    const worker = await hire(proxy.redis);
    proxy.leadTo(front.port);
    expect([await worker.closed, worker.log]).toEqual([
      1,
      expect.stringMatching(/error: .*(MOVED|CROSSSLOT).*node of the cluster/s),
    ]);
    const beat = await new Presence(front.admin, { prefix: 'softmeans' }).beat('worker');
    expect(lastingError(beat, 'there')).toMatchObject({
      code: 'redis-cluster',
      message: expect.stringMatching(/MOVED/),
    });
  });
});

describe.concurrent('an error that passes', () => {
  test('is shown while a failover lasts, and changes nothing', async ({ expect }) => {
    const { redis, admin } = await server();
    const worker = await hire(redis);
    const lines = [];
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

  test('is shown while Redis loads its data, and changes nothing', async ({ expect }) => {
    const slowly = ['--key-load-delay', '4000', '--loading-process-events-interval-bytes', '1024'];
    const { redis, admin } = await server('--enable-debug-command', 'local', '--dbfilename', 'slow.rdb', ...slowly);
    await admin.debug('POPULATE', 1000);
    const worker = await hire(redis);
    const lines = [];
    const model = await despite(redis, () => admin.debug('RELOAD'), { onLog: (line) => lines.push(line) });
    expect([model, lines[0], worker.process.exitCode]).toEqual([
      steady,
      expect.stringMatching(/Waiting for Redis.*LOADING/),
      null,
    ]);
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

  test('for a user who has just the rights of the manual, which a refusal names too', async ({ expect }) => {
    const [, rights] = /```acl\n(.*)\n/.exec(readPage('docs/guides/many-machines.md'));
    const setups = [server().then((node) => [node]), redisCluster([0, 16383]), redisCluster([0, 8191], [8192, 16383])];
    for (const nodes of await Promise.all(setups)) {
      for (const { admin } of nodes) await admin.acl('SETUSER', 'least', 'on', '>word', ...rights.split(' '));
      const redis = `redis://least:word@127.0.0.1:${nodes[0].port}`;
      await hire(redis);
      expect(await fit('fcm', 'parts', { ...STEADY, redis })).toEqual(steady);
    }
    expect(lastingError({ reason: 'NOPERM', isReply: true }, 'there').message).toContain(rights);
  });

  test('from a Redis Cluster, by any of its nodes', async ({ expect }) => {
    const nodes = await redisCluster([0, 5460], [5461, 10921], [10922, 16383]);
    await Promise.all([hire(nodes[0].redis), hire(nodes[1].redis)]);
    expect(await fit('fcm', 'parts', { ...STEADY, redis: nodes[2].redis, workers: 2 })).toEqual(steady);
  });
});

describe('on a clock that the test controls', () => {
  test('an error ends the fit and the worker after their wait', async () => {
    stopClock();
    const { redis, stop } = await server();
    const worker = await hire(redis, '--wait', '2');
    await expect(despite(redis, stop, { wait: 2 })).rejects.toMatchObject({
      code: 'no-redis',
      message: expect.stringMatching(/for 2 s/),
    });
    expect([await worker.closed, worker.log]).toEqual([1, expect.stringMatching(/could not be used for 2 s.*--wait/)]);
  });

  test('a worker whose main thread is blocked for longer than a silent one is given stays', async () => {
    const { redis } = await server();
    const program = `const { startWorker } = await import(${JSON.stringify(join(ROOT, 'dist/node/distributed.js'))});
      const { existsSync } = await import('node:fs');
      const block = () => { while (!existsSync(${JSON.stringify(join(data, 'release'))})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20); };
      const onLog = (line) => { console.log(line); if (line.startsWith('Read parts/1')) block(); };
      await startWorker({ redis: '${redis}', data: ${JSON.stringify(data)}, onLog });`;
    const worker = await start(process.execPath, ['--input-type=module', '--eval', program], /Ready/);
    const lines = [];
    onTestFinished(() => worker.stop());
    const clock = tickWithBeats(900);
    const fitting = fit('fcm', 'parts', { ...STEADY, redis, onLog: (line) => lines.push(line) });
    await expect.poll(() => worker.log).toContain('Read parts/1');
    const blockedAt = clock.now;
    await expect.poll(() => clock.now - blockedAt).toBeGreaterThan(25000);
    write('data/release', '');
    const model = await fitting;
    expect([model, lines, worker.log.match(/Read parts/g).length]).toEqual([steady, [], 4]);
  });

  test('a worker that is stopped is replaced, and does no harm once it wakes', async () => {
    const { redis, admin } = await server();
    const [, frozen] = await Promise.all([hire(redis), hire(redis)]);
    tickWithBeats(900);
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
    await expect.poll(() => admin.keys('*fit-*')).toEqual([]);
    expect(readdirSync(join(data, 'woken')).map((name) => read(`data/woken/${name}`))).toEqual(Array(4).fill('later'));
  });
});

test('jobs that are asked of a worker at once reach it one by one', async () => {
  const { redis } = await server();
  await hire(redis);
  const broker = await openBroker(redis);
  // A queue may deliver jobs in any order. This one holds back the first.
  const send = broker.send.bind(broker);
  broker.send = async (name, envelope) => {
    if (envelope.call === 0) await setImmediate();
    return send(name, envelope);
  };
  const dispatcher = new Dispatcher(broker, 30000, () => {});
  await dispatcher.start();
  await expect.poll(() => dispatcher.workers()).toHaveLength(1);
  const source = { algorithm: 'fcm', options: {}, read: {}, backend: 'simd' };
  const paths = [0, 1, 2, 3].map((part) => `parts/${part}.csv`);
  const answers = await Promise.all(
    paths.map((path) =>
      dispatcher.ask(dispatcher.workers()[0], { source, task: { name: 'list', patterns: [path] }, shards: [] }),
    ),
  );
  await dispatcher.close({ source, task: { name: 'release' }, shards: [] });
  expect(answers.map(({ results }) => results[0][0].path)).toEqual(paths);
});

test('the command ends with the reason, and status 1', async () => {
  const { redis } = await server('--maxmemory', '1');
  expect(softmeans(`fit parts --redis ${redis}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*OOM/),
  });
});

test.each([
  ['localhost', ['localhost']],
  ['127.0.0.1', []],
])('TLS to %s sends the server names %j', async (host, expected) => {
  const names = new Set();
  let greetings = 0;
  const SNICallback = (name, done) => done(new Error(String(names.add(name))));
  const listener = createServer({ SNICallback }).on('tlsClientError', () => greetings++);
  await once(listener.listen(0, host), 'listening');
  await expect(openBroker(`rediss://${host}:${listener.address().port}`)).rejects.toMatchObject({ code: 'no-redis' });
  await expect.poll(() => greetings).toBeGreaterThan(0);
  listener.close();
  expect([...names]).toEqual(expected);
});
