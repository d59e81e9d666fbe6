/** A whole fit in a fresh process, from rows in memory to centers and labels, with the time of each phase. */
import { requestAdapter } from '../../src/platform/dawn.js';
import { loadPackage, readTask } from './measured.js';
import { timeWaits } from './waits.js';

const { matrix, init, rest } = readTask();
const { fit } = await loadPackage();
const algorithm = rest[0] as 'fcm';
const options = JSON.parse(rest[1]);
const device = options.backend === 'webgpu' ? await (await requestAdapter()).requestDevice() : undefined;
const waited = device ? timeWaits(device) : (): number => 0;
const phases: Record<string, number> = {};
const began = performance.now();

let current = 'reading';
let since = began;

function enter({ phase }: { phase: string }): void {
  const now = performance.now();
  phases[current] = (phases[current] ?? 0) + (now - since) / 1000;
  current = phase;
  since = now;
}

const { centers, labels, iterations, warnings, params } = await fit(algorithm, matrix, {
  clusters: init.length,
  onPhase: enter,
  device,
  ...options,
});
enter({ phase: 'done' });
const seconds = (since - began) / 1000;
const busySeconds = seconds - waited();
device?.destroy();
let sse = 0;
for (let row = 0, at = 0; row < matrix.rows; row++) {
  const center = centers[labels[row]];
  for (let col = 0; col < matrix.cols; col++) sse += (matrix.data[at++] - center[col]) ** 2;
}
console.log(
  JSON.stringify({
    seconds,
    busySeconds,
    sse,
    phases,
    iterations,
    m: params.m,
    warnings: warnings.map(({ code }) => code),
  }),
);
