/** A whole fit in a fresh process, from rows in memory to centers and labels, with the time of each phase. */
import { requestAdapter } from '../../src/platform/dawn.js';
import { loadPackage, peakBytes, readTask } from './measured.js';
import { timeWaits } from './waits.js';

/** The rows whose labels are compared with their nearest centers. */
const CHECKED_ROWS = 200;

const { matrix, init, rest } = readTask();
const { fit } = await loadPackage();
const algorithm = rest[0] as 'fcm';
const options = JSON.parse(rest[1]);
const device = options.backend === 'webgpu' ? await (await requestAdapter()).requestDevice() : undefined;
const waited = device ? timeWaits(device) : (): number => 0;
const phases: Record<string, number> = {};
const bytesBefore = peakBytes();
const began = performance.now();

let current = 'reading';
let since = began;

function enter({ phase }: { phase: string }): void {
  const now = performance.now();
  phases[current] = (phases[current] ?? 0) + (now - since) / 1000;
  current = phase;
  since = now;
}

const { centers, labels, sizes, iterations, warnings, params } = await fit(algorithm, matrix, {
  clusters: init.length,
  onPhase: enter,
  device,
  ...options,
});
enter({ phase: 'done' });
const seconds = (since - began) / 1000;
const busySeconds = seconds - waited();
const extraBytes = peakBytes() - bytesBefore;
device?.destroy();

function distance(row: number, center: readonly number[]): number {
  let squared = 0;
  for (let col = 0; col < matrix.cols; col++) squared += (matrix.data[row * matrix.cols + col] - center[col]) ** 2;
  return squared;
}

let sse = 0;
for (let row = 0; row < matrix.rows; row++) sse += distance(row, centers[labels[row]]);
let wrongLabels = 0;
for (let row = 0; row < matrix.rows; row += Math.ceil(matrix.rows / CHECKED_ROWS)) {
  const own = distance(row, centers[labels[row]]);
  if (centers.some((center) => 1.0001 * distance(row, center) < own)) wrongLabels++;
}
console.log(
  JSON.stringify({
    seconds,
    busySeconds,
    extraBytes,
    wrongLabels,
    emptyClusters: sizes.filter((size) => size === 0).length,
    sizes,
    sse,
    phases,
    iterations,
    m: params.m,
    warnings: warnings.map(({ code }) => code),
  }),
);
