import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll } from 'vitest';
import { freePort, spawnWorker, startRedis } from '../../bench/speed/pool.js';
import { scratch } from './shell.js';

/** A folder of data, and servers and workers that are stopped after the tests. */
export function cluster() {
  const place = scratch();
  const data = join(place.folder, 'data');
  mkdirSync(data);
  const [started, clients] = [[], []];
  const kept = (process) => started[started.push(process) - 1];
  afterAll(async () => {
    for (const client of clients) client.disconnect();
    for (const process of started) await process.stop();
  });
  return {
    ...place,
    data,
    async server(...flags) {
      const port = await freePort();
      const process = kept(await startRedis(port, '--dir', place.folder, ...flags));
      const admin = new Redis(port, '127.0.0.1').on('error', () => {});
      clients.push(admin);
      return { ...process, port, admin, redis: `redis://127.0.0.1:${port}` };
    },
    hire: async (redis, ...flags) => kept(await spawnWorker(redis, data, '--threads', '1', ...flags)),
  };
}

export const csv = (header, rows) => `${[header, ...rows].join('\n')}\n`;
