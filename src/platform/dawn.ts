/** WebGPU in Node: finds an adapter through Dawn, with no set-up by the user. */
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DeviceError, messageOf } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import { show } from '../text.js';
import { type AdapterInfo, isSoftware } from './platform.js';

/** A way to reach one kind of adapter. */
export interface Route {
  name: 'hardware' | 'llvmpipe' | 'swiftshader';
  flags: string[];
  env: Record<string, string>;
  options: GPURequestAdapterOptions;
}

const BROWSER_FOLDERS: readonly string[] = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];
const PROBE_TIMEOUT_MS = 20000;
const HARDWARE: Route = { name: 'hardware', flags: [], env: {}, options: { powerPreference: 'high-performance' } };

/** The routes worth trying on this machine, fastest first. */
export function routes(): Route[] {
  if (process.platform !== 'linux') return [HARDWARE];
  const found: Route[] = hasGpuDeviceFile() ? [HARDWARE] : [];
  const options: GPURequestAdapterOptions = { featureLevel: 'compatibility' };
  found.push({ name: 'llvmpipe', flags: ['backend=opengles'], env: { EGL_PLATFORM: 'surfaceless' }, options });
  const driver = BROWSER_FOLDERS.map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
  if (driver) found.push({ name: 'swiftshader', flags: [], env: { VK_ICD_FILENAMES: driver }, options: {} });
  return found;
}

function hasGpuDeviceFile(): boolean {
  try {
    return readdirSync('/dev').some((name) => /^(dri|dxg|nvidia|nvhost|mali|kgsl)/.test(name));
  } catch {
    return true;
  }
}

/** Every instance of Dawn so far. It aborts the process if one is collected while one of its devices lives. */
const instances: GPU[] = [];

function notLoaded(cause: unknown): DeviceError {
  const absent = (cause as NodeJS.ErrnoException).code?.endsWith('MODULE_NOT_FOUND');
  const fault = `The optional package webgpu ${absent ? 'is not installed' : `did not load (${messageOf(cause)})`}.`;
  return new DeviceError(
    'no-webgpu',
    fault,
    phrase`Run "npm install webgpu", or pass ${setting('backend', 'auto')}.`,
    cause,
  );
}

/** The address of the package that holds Dawn. */
export function requireDawn(): string {
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve('webgpu')).href;
  } catch (cause) {
    throw notLoaded(cause);
  }
}

function loadDawn(): Promise<typeof import('webgpu')> {
  return import('webgpu').catch((cause) => Promise.reject(notLoaded(cause)));
}

/** Drivers read their settings from the environment when they load, so it is changed for that long only. */
export async function adapterOn({ flags, env, options }: Route): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  const before = Object.keys(env).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, env);
  try {
    const instance = create(flags);
    instances.push(instance);
    return await instance.requestAdapter(options);
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

export async function requestAdapter(): Promise<GPUAdapter> {
  await loadDawn();
  const wanted = process.env.SOFTMEANS_ADAPTER;
  for (const route of routes().filter(({ name }) => !wanted || name === wanted)) {
    if (route === HARDWARE && process.platform === 'linux' && !(await hasHardwareGpu())) continue;
    const adapter = await adapterOn(route);
    if (adapter) return adapter;
  }
  const which = wanted ? ` for SOFTMEANS_ADAPTER=${show(wanted)} (hardware, llvmpipe or swiftshader)` : '';
  const software = 'on Debian, the packages libegl1, libgles2, libegl-mesa0 and libgl1-mesa-dri give a software one';
  throw new DeviceError(
    'no-adapter',
    `No WebGPU adapter was found${which}.`,
    phrase`Pass ${setting('backend', 'auto')}, or install a GPU driver; ${software}.`,
  );
}

const PROBE_SCRIPT = `
  const [url, flags, options] = JSON.parse(process.argv[1]);
  globalThis.gpu = (await import(url)).create(flags);
  const { vendor, architecture, device, description, isFallbackAdapter } = (await gpu.requestAdapter(options)).info;
  process.stdout.write('\\n' + JSON.stringify({ vendor, architecture, device, description, isFallbackAdapter }));`;

/** Looks for an adapter in a child process: drivers print straight to standard error, and a broken one can crash. */
export async function probe({ flags, env, options }: Route): Promise<AdapterInfo | null> {
  try {
    const words = ['--input-type=module', '--eval', PROBE_SCRIPT, JSON.stringify([requireDawn(), flags, options])];
    const settings = {
      env: { ...process.env, ...env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
      timeout: PROBE_TIMEOUT_MS,
    };
    const output = await new Promise<string>((resolve) => {
      execFile(process.execPath, words, settings, (_, stdout) => resolve(stdout));
    });
    return JSON.parse(output.slice(output.lastIndexOf('\n')));
  } catch {
    return null;
  }
}

let hardware: Promise<boolean> | undefined;

export async function hasHardwareGpu(): Promise<boolean> {
  const wanted = process.env.SOFTMEANS_ADAPTER || HARDWARE.name;
  if (wanted !== HARDWARE.name || !routes().includes(HARDWARE)) return false;
  hardware ??= probe(HARDWARE).then((info) => info !== null && !isSoftware(info));
  return hardware;
}
