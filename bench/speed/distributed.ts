/** What coordination costs, and what a second worker brings. All runs on this machine. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model, Progress } from '../../src/index.js';
import { largestGap } from '../compare.js';
import { npyHeader } from '../npy.js';
import type { Bench } from './bench.js';
import { insist, verdict } from './judge.js';
import { loadPackage } from './measured.js';
import { freePort, type Started, spawnWorker, startRedis } from './pool.js';
import { firstRows, median, uniformRows } from './workloads.js';

const SHARDS = 16;
const JOBS = { tiny: [100, 32, 16], large: [100000, 32, 64] };

async function timed(fit: (onProgress: (progress: Progress) => void) => Promise<Model>): Promise<[number, Model]> {
  const ticks: number[] = [];
  const model = await fit(() => ticks.push(performance.now()));
  return [median(ticks.slice(1).map((tick, at) => tick - ticks[at])), model];
}

export async function distributed({ folder }: Bench): Promise<void> {
  const port = await freePort();
  const redis = await startRedis(port).catch(() => null);
  if (!redis) return console.log('\nredis-server: absent');
  const url = `redis://127.0.0.1:${port}`;
  const { fit }: typeof import('../../src/distributed/index.js') = await import(
    new URL('../../dist/node/distributed.js', import.meta.url).href
  );
  const { fcm } = await loadPackage();
  const workers: Started[] = [];
  try {
    for (const [name, [rows, features, clusters]] of Object.entries(JOBS)) {
      console.log(`\nfcm on ${SHARDS} shards of ${rows} × ${features}, with ${clusters} clusters`);
      const matrix = uniformRows(SHARDS * rows, features);
      mkdirSync(join(folder, name));
      for (let shard = 0; shard < SHARDS; shard++) {
        const bytes = new Uint8Array(matrix.data.buffer, 4 * shard * rows * features, 4 * rows * features);
        writeFileSync(
          join(folder, name, `${10 + shard}.npy`),
          Buffer.concat([npyHeader(`${rows}, ${features}`), bytes]),
        );
      }
      const options = {
        init: firstRows(matrix, clusters),
        m: 2,
        tolerance: 0,
        maxIterations: name === 'tiny' ? 100 : 15,
      };
      const [local, expected] = await timed((onProgress) => fcm(matrix, { ...options, threads: 1, onProgress }));
      const times: number[] = [];
      for (const count of [1, 2]) {
        workers.push(await spawnWorker(url, folder, '--threads', '1'));
        const [milliseconds, model] = await timed((onProgress) =>
          fit('fcm', `${name}/*.npy`, { ...options, redis: url, workers: count, onProgress }),
        );
        insist(largestGap(model.centers.flat(), expected.centers.flat()) < 1e-4, 'the centers differ');
        times.push(milliseconds);
      }
      console.log(
        `ms an iteration: ${local.toFixed(1)} in one process, ${times[0].toFixed(1)} with one worker, ${times[1].toFixed(1)} with two`,
      );
      if (name === 'tiny')
        console.log(`coordination adds ${(times[1] - local).toFixed(1)} ms, 50 ms ${verdict(times[1] - local <= 50)}`);
      else
        console.log(
          `two workers are ${(times[0] / times[1]).toFixed(2)} times as fast as one, 1.6× ${verdict(times[0] >= 1.6 * times[1])}`,
        );
      for (const worker of workers.splice(0)) await worker.stop('SIGTERM');
    }
  } finally {
    for (const started of [...workers, redis]) await started.stop();
  }
}
