/** Checks each back end of this machine against `reference`, and times it. */

import { platform } from '#platform';
import { fit } from '../algorithms/registry.js';
import type { Matrix } from '../data/matrix.js';
import { gpuWorthwhile } from '../engine/select.js';
import type { BackendName } from '../engine/session.js';
import { DeviceError, messageOf } from '../errors.js';
import { loadData } from '../fitting/prepare/load-data.js';
import { createRandom } from '../math/random.js';
import { isSoftware } from '../platform/platform.js';
import { count } from '../text.js';

/** One fit beside that of `reference`: the largest differences of centers, over the spread, and of memberships. */
interface ParityResult {
  name: string;
  centers: number;
  memberships: number;
  agrees: boolean;
}

/** The time of an iteration of a fit, and the bytes of rows that it goes through in a second. */
interface Timing {
  name: string;
  msPerIteration: number;
  gigabytesPerSecond: number;
}

interface BackendCheck {
  backend: BackendName;
  /** `failed` is a back end that is there, but ended in an error. */
  status: 'agrees' | 'differs' | 'failed' | 'unavailable';
  /** What it ran on, or else why it did not. */
  description: string;
  cases: ParityResult[];
  timing?: Timing;
}

export interface DeviceCheck {
  /** Whether every back end that is there agrees with `reference`. */
  ok: boolean;
  runtime: string;
  /** What `'auto'` does on this machine, and why. */
  auto: string;
  backends: BackendCheck[];
}

interface Case {
  algorithm: 'fcm' | 'kmeans' | 'kernel-fcm';
  rows: number;
  features: number;
  clusters: number;
}

/** On a GPU these are a fused, a split and a tiled sweep, the set-up of large data, and a kernel product. */
const CASES: readonly Case[] = [
  { algorithm: 'fcm', rows: 1001, features: 3, clusters: 4 },
  { algorithm: 'kmeans', rows: 1001, features: 34, clusters: 6 },
  { algorithm: 'fcm', rows: 4101, features: 32, clusters: 40 },
  { algorithm: 'kernel-fcm', rows: 301, features: 3, clusters: 4 },
];
const ITERATIONS = 10;
const TOLERANCE = { centers: 1e-4, memberships: 1e-3 };

/** The fits that are timed. A back end goes on to the next while an iteration takes less than `QUICK_MS`. */
const TIMED: readonly Case[] = [2 ** 14, 2 ** 18, 2 ** 21].map((rows) => ({
  algorithm: 'fcm',
  rows,
  features: 32,
  clusters: 16,
}));
const QUICK_MS = 8;
/** The iterations grow until they take so many milliseconds, or are so many. */
const TIMING = { ms: 400, iterations: 2 ** 14 };

/** The codes of a back end that this machine does not have. */
const ABSENT = /^no-/;

function nameOf({ algorithm, rows, features, clusters }: Case): string {
  return `${algorithm}, ${rows.toLocaleString('en')} × ${features}, ${clusters} clusters`;
}

/** Rows around random centers of spread 1, and the options that start a fit at the first of each cluster. */
function jobOf({ algorithm, rows, features, clusters }: Case): [Matrix, object] {
  const random = createRandom(rows);
  const draw = (): number => (random() - 0.5) * Math.sqrt(12 / features);
  const means = Float32Array.from({ length: clusters * features }, draw);
  const data = new Float32Array(rows * features).map((_, at) => means[at % means.length] + 0.2 * draw());
  const init = Array.from({ length: clusters }, (_, i) => data.subarray(i * features, (i + 1) * features));
  return [
    { data, rows, cols: features },
    { init, tolerance: 0, ...(algorithm !== 'kmeans' && { m: 2 }) },
  ];
}

async function resultOf(job: Case, backend: BackendName, signal?: AbortSignal): Promise<ArrayLike<number>[]> {
  const [data, options] = jobOf(job);
  const model = await fit(job.algorithm, data, { ...options, maxIterations: ITERATIONS, backend, signal });
  return [model.centers.flat() as number[], (await model.predict(data, { backend, signal })).memberships.data];
}

function largestDifference(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let difference = 0;
  for (let at = 0; at < first.length; at++) difference = Math.max(difference, Math.abs(first[at] - second[at]));
  return difference;
}

async function timeIterations(job: Case, backend: BackendName, signal?: AbortSignal): Promise<Timing> {
  const [data, options] = jobOf(job);
  const loaded = await loadData(data, { backend, signal });
  const time = async (maxIterations: number): Promise<number> => {
    const began = performance.now();
    await fit(job.algorithm, loaded, { ...options, maxIterations, signal });
    return performance.now() - began;
  };
  try {
    // The first fit compiles. The second shows what a fit costs besides its iterations.
    await time(1);
    const overhead = await time(1);
    let iterations = 1;
    let ms = 0;
    while (ms < TIMING.ms && iterations < TIMING.iterations) {
      iterations *= 4;
      ms = (await time(iterations + 1)) - overhead;
    }
    return {
      name: nameOf(job),
      msPerIteration: ms / iterations,
      gigabytesPerSecond: (data.data.byteLength * iterations) / ms / 1e6,
    };
  } finally {
    await loaded.close();
  }
}

async function describe(backend: BackendName): Promise<string> {
  if (backend === 'gpujs') return 'WebGL2';
  if (backend === 'simd') return `WebAssembly SIMD, ${count(platform.startThread ? platform.threads : 1, 'thread')}`;
  const { info } = await platform.requestAdapter();
  const name = [...new Set([info.vendor, info.architecture, info.device, info.description])].filter(Boolean).join(', ');
  return `${name || 'an unnamed adapter'} (${isSoftware(info) ? 'software' : 'hardware'})`;
}

async function checkBackend(
  backend: BackendName,
  expected: ArrayLike<number>[][],
  signal?: AbortSignal,
): Promise<BackendCheck> {
  const cases: ParityResult[] = [];
  try {
    const description = await describe(backend);
    for (const [index, job] of CASES.entries()) {
      const [centers, memberships] = (await resultOf(job, backend, signal)).map((own, k) =>
        largestDifference(own, expected[index][k]),
      );
      const agrees = centers <= TOLERANCE.centers && memberships <= TOLERANCE.memberships;
      cases.push({ name: nameOf(job), centers, memberships, agrees });
    }
    if (cases.some(({ agrees }) => !agrees)) return { backend, status: 'differs', description, cases };
    let timing: Timing | undefined;
    for (const job of TIMED)
      if (!timing || timing.msPerIteration < QUICK_MS) timing = await timeIterations(job, backend, signal);
    return { backend, status: 'agrees', description, cases, timing };
  } catch (error) {
    signal?.throwIfAborted();
    const isDevice = error instanceof DeviceError;
    const status = isDevice && ABSENT.test(error.code) ? 'unavailable' : 'failed';
    return { backend, status, description: isDevice ? error.fault : messageOf(error), cases };
  }
}

/** `runtime` names the program and the system, which only the caller knows. */
export async function checkDevices(runtime: string, signal?: AbortSignal): Promise<DeviceCheck> {
  const expected: ArrayLike<number>[][] = [];
  for (const job of CASES) expected.push(await resultOf(job, 'reference', signal));
  const backends: BackendCheck[] = [];
  for (const backend of ['webgpu', 'gpujs', 'simd'] as const)
    backends.push(await checkBackend(backend, expected, signal));
  const cause = await platform.whyNoHardwareGpu();
  const rule = `'auto' takes a hardware GPU from about ${gpuWorthwhile().toLocaleString('en')} rows × features × clusters × sweeps on.`;
  return {
    ok: backends.every(({ status }) => status === 'agrees' || status === 'unavailable'),
    runtime,
    auto: `${rule} ${cause ? `WebGPU has none here. ${cause}` : 'WebGPU has one here.'}`,
    backends,
  };
}

/** A check as text for a bug report. */
export function formatCheck({ ok, runtime, auto, backends }: DeviceCheck): string {
  const width = Math.max(...[...CASES, ...TIMED].map((job) => nameOf(job).length));
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const verdicts = {
    agrees: 'agrees with reference',
    differs: 'DIFFERS from reference',
    failed: 'FAILED',
    unavailable: 'not available',
  };
  const section = ({ backend, status, description, cases, timing }: BackendCheck): string[] => [
    '',
    `${backend}: ${verdicts[status]}`,
    `  ${description}`,
    ...cases.map(({ name, centers, memberships, agrees }) => {
      const differences = `centers ${centers.toExponential(0)}, memberships ${memberships.toExponential(0)}`;
      return `  ${name.padEnd(width)}  ${differences}${agrees ? '' : '  too far'}`;
    }),
    ...(timing
      ? [
          `  ${timing.name.padEnd(width)}  ${rounded(timing.msPerIteration)} ms an iteration, ${rounded(timing.gigabytesPerSecond)} GB/s of rows`,
        ]
      : []),
  ];
  const limits = `Differences from reference may reach ${TOLERANCE.centers.toExponential()} in centers and ${TOLERANCE.memberships.toExponential()} in memberships.`;
  const ending = ok
    ? 'Every back end that is available agrees.'
    : 'Some back end is at fault. Please paste this text into a bug report.';
  return [runtime, ...backends.flatMap(section), '', limits, auto, ending].join('\n');
}
