import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const DRIVERS = '/usr/share/vulkan/icd.d';

/** The environment in which Firefox and Deno find a WebGPU adapter: on Linux, Mesa's software one. */
export function withLavapipe() {
  if (process.platform !== 'linux') return process.env;
  const driver = readdirSync(DRIVERS).find((name) => name.startsWith('lvp_icd'));
  return { ...process.env, VK_ICD_FILENAMES: join(DRIVERS, driver) };
}

/**
 * The body of an async function that runs real fits on WebGPU, with the package as `softmeans`.
 * It gives each one's back end and its centers' largest difference from `reference`.
 * Between them they have the set-up of large data and each kind of loop on the device.
 */
export const FITS = `
  const wave = (rows, cols) => ({ data: new Float32Array(rows * cols).map((_, at) => Math.sin(at * at) + 3 * (Math.floor(at / cols) % 3)), rows, cols });
  const listed = ({ data, rows, cols }) => Array.from({ length: rows }, (_, row) => [...data.subarray(row * cols, (row + 1) * cols)]);
  const steps = { tolerance: 0, maxIterations: 20, init: [[0, 0, 0], [3, 3, 3], [6, 6, 6]] };
  const jobs = [
    ['fcm', wave(45000, 3), { ...steps, m: 2 }],
    ['fcm', wave(30000, 5), { m: 2, tolerance: 1e-6 }],
    ['pfcm', wave(300, 40), { tolerance: 0, maxIterations: 5, clusters: 30, m: 2 }],
    ['kernel-fcm', wave(200, 3), { ...steps, m: 2 }],
    ['kernel-fcm', wave(200, 3), { ...steps, m: 2, landmarks: 16 }],
    ['fuzzy-kmodes', listed(wave(200, 3)).map((row) => row.map(Math.round)), { m: 2 }],
    ['fkmawcw', listed(wave(200, 3)).map((row) => row.map(Math.round)), { restarts: 1 }],
  ];
  const results = [];
  for (const [name, data, options] of jobs) {
    const [ours, theirs] = [await softmeans.fit(name, data, { ...options, backend: 'webgpu' }), await softmeans.fit(name, data, { ...options, backend: 'reference' })];
    const [found, expected] = [ours, theirs].map(({ centers }) => centers.toSorted((a, b) => a[0] - b[0]).flat());
    results.push({ name, backend: ours.backend, warnings: ours.warnings.filter(({ code }) => code.startsWith('cpu')), difference: Math.max(...found.map((value, at) => Math.abs(value - expected[at]))) });
  }`;

/** Those fits' data has a spread of over 2, so this difference is within the tolerance of parity. */
export function faultsOf(results) {
  return results.length === 0
    ? ['no fit']
    : results.filter(
        ({ backend, warnings, difference }) => backend !== 'webgpu' || warnings.length > 0 || !(difference < 2e-4),
      );
}
