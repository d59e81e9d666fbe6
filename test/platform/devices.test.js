// Finding a device: each cause of failure is kept. A stand-in for the package webgpu plays the machines where it fails.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { probe } from '../../src/platform/dawn-probe.js';
import { ADAPTERS } from '../support/devices.js';
import { CLI, ROOT, scratch } from '../support/shell.js';

const { folder, run, write, softmeans } = scratch();

// A copy of the package, whose webgpu is the stand-in.
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
for (const name of ['package.json', 'dist/node']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
for (const name of ['webgpu', '@jsquash', '@uwdata', '@zip.js'])
  mkdirSync(join(folder, 'node_modules', name), { recursive: true });
for (const name of Object.keys(manifest.dependencies))
  symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
write('node_modules/webgpu/package.json', '{ "type": "module", "main": "index.js" }');

/** It might run long enough for 'auto' to look for a GPU, but converges at once. */
const LARGE_FIT = `
  const { kmeans } = await import('./dist/node/index.js');
  const data = { data: new Float32Array(4096 * 128).map((_, at) => Math.sin(at * at)), rows: 4096, cols: 128 };
  const long = { init: 'random', restarts: 2, maxIterations: 19, tolerance: 100, threads: 1 };
  const { backend, backendReason } = await kmeans(data, { clusters: 256, ...long });
  const refusal = await kmeans([[0], [1], [9]], { backend: 'webgpu' }).catch((error) => error.message);
  console.log(JSON.stringify({ backend, backendReason, refusal }));`;

/** Runs the fit and `devices` in a process that `preamble` has disguised. */
function play(preamble, dawn) {
  write('node_modules/webgpu/index.js', dawn);
  write('preamble.mjs', preamble);
  const env = { ...process.env, SOFTMEANS_ADAPTER: '' };
  const node = (...words) =>
    JSON.parse(run(process.execPath, ['--import', './preamble.mjs', ...words], { env }).stdout);
  const devices = node('dist/node/cli.js', 'devices', '--json').filter(({ backend }) => backend === 'webgpu');
  return { ...node('--input-type=module', '--eval', LARGE_FIT), devices };
}

/** A system on which only the hardware is tried. */
const system = (name, release = '24.0.0') => `
  import os from 'node:os';
  import { syncBuiltinESMExports } from 'node:module';
  Object.defineProperty(process, 'platform', { value: '${name}' });
  os.release = () => '${release}';
  syncBuiltinESMExports();`;

test.each([
  [
    'an old glibc',
    system('freebsd'),
    `throw new Error("libc.so.6: version 'GLIBC_2.34' not found")`,
    /did not load.*GLIBC_2.34.*needs glibc 2.34/,
  ],
  [
    'an old macOS',
    system('darwin', '23.6.0'),
    "throw new Error('dlopen: Symbol not found')",
    /did not load.*Symbol not found.*needs macOS 15/,
  ],
  [
    "Electron's main process",
    "process.versions.electron = '39.0.0';",
    'export const create = () => process.abort();',
    /Electron's main process/,
  ],
])("%s is named, and 'auto' goes on", (_, preamble, dawn, cause) => {
  const named = expect.stringMatching(cause);
  expect(play(preamble, dawn)).toEqual({
    backend: 'simd',
    backendReason: named,
    refusal: named,
    devices: [{ backend: 'webgpu', available: false, description: named }],
  });
});

test('a driver that crashes is named, and ends no fit', () => {
  const named = expect.stringMatching(/crashed with SIGKILL \(fatal: no luck\)/);
  const dawn = "export function create() { console.error('fatal: no luck'); process.kill(process.pid, 'SIGKILL'); }";
  expect(play(system('darwin'), dawn)).toMatchObject({
    backend: 'simd',
    backendReason: named,
    refusal: named,
    devices: [{ description: named }],
  });
});

test.each([
  [
    'never answers',
    'setInterval(() => {}, 1000); return new Promise(() => {});',
    300,
    'The GPU driver did not answer within 0.3 s.',
  ],
  ['has no adapter', 'return null;', 600000, 'Dawn found no adapter.'],
])('a driver that %s is named', async (_, body, timeoutMs, fault) => {
  write('driver.mjs', `export const create = () => ({ async requestAdapter() { ${body} } });`);
  expect(
    await probe(pathToFileURL(join(folder, 'driver.mjs')).href, { flags: [], env: {}, options: {} }, timeoutMs),
  ).toMatchObject({ fault });
});

describe('devices --check', () => {
  test('finds that each back end agrees, and times it', () => {
    const { status, stdout } = softmeans('devices --check --json');
    const { ok, backends } = JSON.parse(stdout);
    expect([status, ok, backends.map(({ status: own }) => own)]).toEqual([
      0,
      true,
      ['agrees', 'unavailable', 'agrees'],
    ]);
    for (const { cases, timing } of [backends[0], backends[2]]) {
      expect(cases.length).toBeGreaterThan(2);
      expect(timing.gigabytesPerSecond).toBeGreaterThan(0);
    }
  });

  test("exits with 1 if a runtime's own navigator.gpu computes wrongly", () => {
    const dawn = pathToFileURL(join(ROOT, '.compiled/platform/dawn.js'));
    write(
      'wrong.mjs',
      `import { adapterOn, routes } from '${dawn}';
      async function requestAdapter() {
        const adapter = await adapterOn(routes().find(({ name }) => name === '${ADAPTERS[0]}'));
        const request = adapter.requestDevice.bind(adapter);
        adapter.requestDevice = async (descriptor) => {
          const device = await request(descriptor);
          const create = device.createShaderModule.bind(device);
          device.createShaderModule = ({ code }) => create({ code: code.replace('addDots(sums, x, weights)', 'addDots(sums, 1.01 * x, weights)') });
          return device;
        };
        return adapter;
      }
      Object.defineProperty(globalThis, 'navigator', { value: { gpu: { requestAdapter } } });`,
    );
    const { status, stdout } = run(process.execPath, ['--import', './wrong.mjs', CLI, 'devices', '--check']);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/webgpu: DIFFERS.*too far.*simd: agrees.*SOFTMEANS_ADAPTER/s),
    ]);
  });
});
