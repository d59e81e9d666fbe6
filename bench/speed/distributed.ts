/**
 * What coordination costs, what a second worker brings, a worker's memory, and a slow network.
 * All runs on this machine.
 */
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parquetWriteFile } from 'hyparquet-writer';
import type { DistributedOptions } from '../../src/distributed/index.js';
import type { Matrix, Model, Progress } from '../../src/index.js';
import { largestDifference } from '../compare.js';
import { npyHeader } from '../npy.js';
import type { Bench } from './bench.js';
import { script } from './contender.js';
import { insist, verdict } from './judge.js';
import { loadPackage } from './measured.js';
import { buildNetwork, canBuildNetwork } from './network.js';
import { freePort, type Started, spawnWorker, start, startRedis, workerCommand } from './pool.js';
import { firstRows, median, uniformRows } from './workloads.js';

const FEATURES = 32;
const MB = 2 ** 20;

/** Runs a fit on so many fresh one-thread workers. */
type PoolFit = (
  workers: number,
  shards: string,
  options: Partial<DistributedOptions>,
  flags?: string[],
) => Promise<{ model: Model; seconds: number; grownBytes: number }>;

function ticking(): { onProgress(progress: Progress): void; perIteration(): number } {
  const ticks: number[] = [];
  return {
    onProgress: () => ticks.push(performance.now()),
    perIteration: () => median(ticks.slice(1).map((tick, at) => tick - ticks[at])),
  };
}

function writeShards(folder: string, { data, rows }: Matrix, count: number): void {
  mkdirSync(folder);
  const bytes = data.byteLength / count;
  for (let shard = 0; shard < count; shard++)
    writeFileSync(
      join(folder, `${1000 + shard}.npy`),
      Buffer.concat([npyHeader(`${rows / count}, ${FEATURES}`), new Uint8Array(data.buffer, shard * bytes, bytes)]),
    );
}

async function coordination(folder: string, fit: PoolFit): Promise<void> {
  const { fcm } = await loadPackage();
  for (const [shards, target] of [
    [16, 50],
    [256, 150],
  ]) {
    const matrix = uniformRows(100 * shards, FEATURES);
    writeShards(join(folder, `tiny-${shards}`), matrix, shards);
    const options = { init: firstRows(matrix, 16), m: 2, tolerance: 0, maxIterations: 40 };
    const here = ticking();
    const there = ticking();
    const expected = await fcm(matrix, { ...options, threads: 1, onProgress: here.onProgress });
    const { model } = await fit(2, `tiny-${shards}`, { ...options, onProgress: there.onProgress });
    insist(largestDifference(model.centers.flat(), expected.centers.flat()) < 1e-4, 'the centers differ');
    const added = there.perIteration() - here.perIteration();
    console.log(
      `${shards} shards of 100 × ${FEATURES}, 16 clusters: coordination adds ${added.toFixed(1)} ms an iteration, ${target} ms ${verdict(added <= target)}`,
    );
  }
}

async function oneFile(folder: string, fit: PoolFit): Promise<void> {
  const matrix = uniformRows(3200000, FEATURES);
  const columnData = Array.from({ length: FEATURES }, (_, col) => ({
    name: `x${col}`,
    type: 'FLOAT' as const,
    encoding: 'PLAIN' as const,
    data: new Float32Array(matrix.rows).map((_, row) => matrix.data[row * FEATURES + col]),
  }));
  await parquetWriteFile({ filename: join(folder, 'large.parquet'), columnData, rowGroupSize: 100000 });
  const options = { init: firstRows(matrix, 64), m: 2, tolerance: 0, maxIterations: 20 };
  const one = await fit(1, 'large.parquet', options);
  const two = await fit(2, 'large.parquet', options);
  insist(String(one.model.centers) === String(two.model.centers), 'the centers differ');
  const ratio = one.seconds / two.seconds;
  console.log(
    `One Parquet file of ${matrix.rows} × ${FEATURES}, 64 clusters, 20 iterations, reading included: ${one.seconds.toFixed(1)} s with one worker and ${two.seconds.toFixed(1)} s with two, ${ratio.toFixed(2)} times as fast, 1.6× ${verdict(ratio >= 1.6)}`,
  );
}

async function memory(folder: string, fit: PoolFit): Promise<void> {
  const limit = 128 * MB;
  const copies = 20;
  const matrix = uniformRows(limit / 8 / FEATURES, FEATURES);
  const file = join(folder, 'tenfold.npy');
  writeFileSync(file, npyHeader(`${copies * matrix.rows}, ${FEATURES}`));
  for (let copy = 0; copy < copies; copy++) appendFileSync(file, new Uint8Array(matrix.data.buffer));
  const options = { init: firstRows(matrix, 8), m: 2, tolerance: 0, maxIterations: 3 };
  const { model, grownBytes, seconds } = await fit(1, 'tenfold.npy', options, ['--memory-limit', String(limit)]);
  rmSync(file);
  insist(
    largestDifference(model.centers.flat(), (await (await loadPackage()).fcm(matrix, options)).centers.flat()) < 1e-4,
    'the centers differ',
  );
  console.log(
    `A worker with ten times its limit of ${limit / MB} MB: ${seconds.toFixed(1)} s, and ${(grownBytes / MB).toFixed(0)} MB more than when idle, the limit ${verdict(grownBytes <= limit)}`,
  );
}

async function slowNetwork(folder: string, fit: PoolFit): Promise<void> {
  if (!canBuildNetwork()) return console.log('network namespaces: absent');
  const matrix = uniformRows(160000, FEATURES);
  writeShards(join(folder, 'far'), matrix, 16);
  const options = { init: firstRows(matrix, 16), m: 2, tolerance: 0, maxIterations: 40 };
  const { model } = await fit(2, 'far', options);
  const network = await buildNetwork(2, 20);
  const started: Started[] = [];
  const within = async (space: string, words: string[], ready: RegExp): Promise<Started> =>
    started[started.push(await start('ip', ['netns', 'exec', space, ...words], ready)) - 1];
  try {
    const addresses = ['127.0.0.1', ...network.hosts.map(({ hubAddress }) => hubAddress)];
    await within(
      network.hub,
      ['redis-server', '--save', '', '--protected-mode', 'no', '--bind', ...addresses],
      /Ready to accept/,
    );
    for (const { name, hubAddress } of network.hosts)
      await within(
        name,
        [process.execPath, ...workerCommand(`redis://${hubAddress}`, folder, '--threads', '1')],
        /Ready/,
      );
    const given = JSON.stringify(['fcm', 'far', { ...options, redis: 'redis://127.0.0.1', workers: 2 }]);
    const coordinator = await within(
      network.hub,
      [process.execPath, ...process.execArgv, script('run-distributed-fit.ts'), given],
      /iteration 20 /,
    );
    network.partition(true);
    await delay(10000);
    network.partition(false);
    await coordinator.closed;
    insist(coordinator.log.trim().endsWith(JSON.stringify(model.centers)), `the centers differ:\n${coordinator.log}`);
    const ticks = [...coordinator.log.matchAll(/ at (\S+)/g)].map(([, time]) => Number(time));
    const steps = ticks.slice(1).map((tick, at) => tick - ticks[at]);
    console.log(
      `Two workers 20 ms from Redis: ${median(steps).toFixed(0)} ms an iteration. A partition of 10 s held the fit up for ${(Math.max(...steps) / 1000).toFixed(1)} s, and changed no bit`,
    );
  } finally {
    for (const process of started) await process.stop();
    network.close();
  }
}

function bytesOf({ process }: Started, field: 'VmRSS' | 'VmHWM'): number {
  return (
    1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${process.pid}/status`, 'utf8'))?.[1])
  );
}

export async function distributed({ folder }: Bench): Promise<void> {
  const port = await freePort();
  const server = await startRedis(port).catch(() => null);
  if (!server) return console.log('\nredis-server: absent');
  const redis = `redis://127.0.0.1:${port}`;
  const { fit }: typeof import('../../src/distributed/index.js') = await import(
    new URL('../../dist/node/distributed.js', import.meta.url).href
  );
  const poolFit: PoolFit = async (count, shards, options, flags = []) => {
    const workers = await Promise.all(
      Array.from({ length: count }, () => spawnWorker(redis, folder, '--threads', '1', ...flags)),
    );
    try {
      const idle = bytesOf(workers[0], 'VmRSS');
      const began = performance.now();
      const model = await fit('fcm', shards, { ...options, redis, workers: count });
      return { model, seconds: (performance.now() - began) / 1000, grownBytes: bytesOf(workers[0], 'VmHWM') - idle };
    } finally {
      await Promise.all(workers.map((worker) => worker.stop('SIGTERM')));
    }
  };
  console.log('\nfcm on one-thread workers');
  try {
    for (const measure of [coordination, oneFile, memory, slowNetwork]) await measure(folder, poolFit);
  } finally {
    await server.stop();
  }
}
