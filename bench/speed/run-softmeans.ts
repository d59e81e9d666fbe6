/** One of our algorithms on one back end. Further arguments: the algorithm, and its options as JSON. */
import type { Progress } from '../../src/index.js';
import type { Measurement } from './contender.js';
import { loadPackage, peakBytes, readTask } from './measured.js';
import { median } from './workloads.js';

const TIMED_ITERATIONS = 40;
/** The iterations of a batch are reported together, nearer to each other than this. */
const SAME_BATCH_MS = 0.2;

const { matrix, init, checkedIterations, rest } = readTask();
const algorithm = rest[0] as 'fcm';
const options = { init, tolerance: 0, ...JSON.parse(rest[1]) };
const before = process.memoryUsage.rss();
const { fit } = await loadPackage();

let ticks: number[] = [];
const onProgress = ({ iteration }: Progress): void => {
  // Only the last run counts: the ones before it are a warm start.
  if (iteration === 1) ticks = [];
  ticks.push(performance.now());
};
const maxIterations = options.backend === 'reference' ? checkedIterations : TIMED_ITERATIONS;
const timed = await fit(algorithm, matrix, { ...options, maxIterations, onProgress });
const extraBytes = peakBytes() - before;

const batchStarts = [...ticks.keys()].filter((at) => at === 0 || ticks[at] - ticks[at - 1] > SAME_BATCH_MS);
const times = batchStarts.slice(1).map((start, at) => {
  const size = (batchStarts[at + 2] ?? ticks.length) - start;
  return (ticks[start] - ticks[batchStarts[at]]) / size;
});
const checked =
  maxIterations === checkedIterations
    ? timed
    : await fit(algorithm, matrix, { ...options, maxIterations: checkedIterations });
const measurement: Measurement = { milliseconds: median(times), extraBytes, centers: checked.centers.flat() };
console.log(JSON.stringify(measurement));
