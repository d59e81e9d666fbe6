/** The time of each shader in a sweep, by the device's own clock, with subgroups and without. */
import { formatTable } from '../../src/cli/output/format.js';
import { adapterOn, routes } from '../../src/platform/dawn.js';
import type { Route } from '../../src/platform/dawn-probe.js';
import { isSoftware } from '../../src/platform/platform.js';
import { largestDifference } from '../compare.js';
import { insist } from './judge.js';
import { loadPackage } from './measured.js';
import { Stopwatch } from './timestamps.js';
import { CHECKED_ITERATIONS, firstRows, uniformRows, WORKLOADS } from './workloads.js';

const SWEEP_SHADERS = /^(sweep|distances|center-lengths)/;

async function timedRoute(): Promise<[Route, GPUAdapter] | null> {
  for (const route of routes()) {
    const adapter = await adapterOn(route);
    if (adapter?.features.has('timestamp-query')) return [route, adapter];
  }
  return null;
}

export async function shaders(): Promise<void> {
  const found = await timedRoute();
  if (!found) return console.log('\nshaders: no adapter has timestamp queries');
  const [route, { features, info }] = found;
  const { fcm } = await loadPackage();
  const paths: GPUFeatureName[][] = features.has('subgroups') ? [[], ['subgroups']] : [[]];
  const lines = [['', 'shader', ...paths.map(([feature]) => feature ?? 'staged')]];
  for (const { name, rows, features: cols, clusters } of WORKLOADS) {
    const matrix = uniformRows(rows, cols);
    const options = { init: firstRows(matrix, clusters), m: 2, tolerance: 0, maxIterations: CHECKED_ITERATIONS };
    const expected = await fcm(matrix, { ...options, backend: 'simd' });
    const times: Map<string, number>[] = [];
    for (const path of paths) {
      const adapter = (await adapterOn(route)) as GPUAdapter;
      const device = await adapter.requestDevice({ requiredFeatures: ['timestamp-query', ...path] });
      const stopwatch = new Stopwatch(device);
      // A driver may compile a shader at its first dispatch.
      await fcm(matrix, { ...options, device, maxIterations: 0 });
      await stopwatch.read();
      const { centers } = await fcm(matrix, { ...options, device });
      insist(
        largestDifference(centers.flat(), expected.centers.flat()) < 1e-5,
        `the centers of ${name} differ from simd's`,
      );
      times.push(await stopwatch.read());
      device.destroy();
    }
    for (const label of [...times[0].keys()].filter((shader) => SWEEP_SHADERS.test(shader))) {
      // A last sweep follows the iterations. The labelling has distances too,
      // which are all there is to an untiled sweep's.
      const tiled = times[0].has('sweep-weights');
      if (label === 'distances' && !tiled) continue;
      const runs = CHECKED_ITERATIONS + (label === 'distances' ? 2 : 1);
      lines.push([name, label, ...times.map((own) => ((own.get(label) ?? 0) / runs).toFixed(2))]);
    }
  }
  const kind = isSoftware(info) ? ', a software adapter' : '';
  console.log(
    `\nmilliseconds in a sweep of fcm, by timestamp queries on ${route.name}${kind}\n${formatTable(lines, 2)}`,
  );
}
