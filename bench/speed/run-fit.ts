/** One whole fit. Further arguments: the algorithm, and its options as JSON, where `init: true` is the first rows. */
import type { Progress } from '../../src/index.js';
import type { WholeFit } from './contender.js';
import { loadPackage, peakBytes, readTask } from './measured.js';
import { median } from './workloads.js';

const REPORTED_LABELS = 50000;

const { matrix, init, rest } = readTask();
const options = JSON.parse(rest[1]);
const { fit } = await loadPackage();
const steps: { time: number; objective: number }[] = [];
const onProgress = ({ objective }: Progress): void => {
  steps.push({ time: performance.now(), objective });
};
const began = performance.now();
const model = await fit(rest[0] as 'fcm', matrix, {
  ...options,
  init: options.init === true ? init : options.init,
  onProgress,
});
const result: WholeFit = {
  seconds: (performance.now() - began) / 1000,
  milliseconds: median(steps.slice(1).map(({ time }, at) => time - steps[at].time)),
  wholeBytes: peakBytes(),
  objectives: steps.map(({ objective }) => objective),
  labels: [...model.labels.subarray(0, REPORTED_LABELS)],
};
console.log(JSON.stringify(result));
