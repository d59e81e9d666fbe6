import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { afterAll } from 'vitest';
import { freePort, spawnWorker, startRedis } from '../../bench/speed/pool.js';
import { BEAT_MS, Presence } from '../../src/distributed/transport/presence.js';
import { intercept, stopClock } from './clock.js';
import { scratch } from './shell.js';

/** A folder of data, and servers and workers that are stopped after the tests. */
export function cluster() {
  const place = scratch();
  const data = join(place.folder, 'data');
  mkdirSync(data);
  const started = [];
  const clients = [];
  const kept = (process) => started[started.push(process) - 1];
  afterAll(async () => {
    for (const client of clients) client.disconnect();
    for (const process of started) await process.stop();
  });

  async function server(...flags) {
    const port = await freePort();
    const process = kept(await startRedis(port, '--dir', place.folder, ...flags));
    const admin = new Redis(port, '127.0.0.1').on('error', () => {});
    clients.push(admin);
    return { ...process, port, admin, redis: `redis://127.0.0.1:${port}` };
  }

  /** The nodes of a Redis Cluster, one for each range of slots. */
  async function redisCluster(...ranges) {
    const nodes = [];
    for (const range of ranges) {
      const bus = String(await freePort());
      const node = await server(
        '--cluster-enabled',
        'yes',
        '--cluster-config-file',
        `nodes-${bus}.conf`,
        '--cluster-port',
        bus,
      );
      await node.admin.call('CLUSTER', 'ADDSLOTSRANGE', ...range);
      await nodes[0]?.admin.call('CLUSTER', 'MEET', '127.0.0.1', node.port, bus);
      nodes.push(node);
    }
    for (const { admin } of nodes)
      while (!(await admin.cluster('INFO')).includes('cluster_state:ok')) await setTimeout(100);
    return nodes;
  }

  return {
    ...place,
    data,
    server,
    redisCluster,
    relay: async (port) => kept(await startRelay(port)),
    hire: async (redis, ...flags) => kept(await spawnWorker(redis, data, '--threads', '1', ...flags)),
  };
}

/** A proxy in front of a local port. `leadTo` cuts its connections, and leads the next ones to another port. */
async function startRelay(first) {
  const sockets = [];
  let port = first;
  const proxy = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    sockets.push(near, far);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on('error', () => to.destroy()).pipe(to);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    for (const socket of sockets.splice(0)) socket.destroy();
  };
  return {
    redis: `redis://127.0.0.1:${proxy.address().port}`,
    leadTo(next) {
      port = next;
      cut();
    },
    stop() {
      proxy.close();
      cut();
    },
  };
}

export const csv = (header, rows) => `${[header, ...rows].join('\n')}\n`;

/** Stops the clock. Each look at the workers then takes so long, but only if one has just given a sign of life. */
export function tickWithBeats(milliseconds) {
  const clock = stopClock();
  intercept(Presence.prototype, 'poll', async (poll) => {
    const ages = await poll();
    if (Array.isArray(ages) && ages.some(([, age]) => age < 2 * BEAT_MS)) clock.now += milliseconds;
    return ages;
  });
  return clock;
}
