/** WebGPU in Node: finds an adapter through Dawn, with no set-up by the user. */

import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DeviceError, messageOf } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import { show } from '../text.js';
import { loadFault, type Probed, probe, type Route } from './dawn-probe.js';
import { isSoftware } from './platform.js';

const BROWSER_FOLDERS: readonly string[] = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];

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
  const fault = absent ? 'The optional package webgpu is not installed.' : loadFault(messageOf(cause));
  return new DeviceError(
    'no-webgpu',
    fault,
    phrase`Run "npm install webgpu", or pass ${setting('backend', 'auto')}.`,
    cause,
  );
}

/** The address of the package that holds Dawn. Throws a `DeviceError` where that cannot be used. */
export function requireDawn(): string {
  if (process.versions.electron) {
    const fault = "Electron's main process forbids the external buffers that Dawn reads results through.";
    throw new DeviceError(
      'no-webgpu',
      fault,
      phrase`Fit in a renderer process, or pass ${setting('backend', 'auto')}.`,
    );
  }
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(/* webpackIgnore: true */ 'webgpu')).href;
  } catch (cause) {
    throw notLoaded(cause);
  }
}

function loadDawn(): Promise<typeof import('webgpu')> {
  // A bundler cannot take in Dawn's binary, and one such as Next.js's also reads this build for a page.
  return import(/* webpackIgnore: true */ 'webgpu').catch((cause) => Promise.reject(notLoaded(cause)));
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

/**
 * Whether to open a probed adapter. A driver that crashed or hung would do so again, and on Linux a software adapter
 * has better routes.
 */
function isWorthOpening(found: Probed): boolean {
  if (process.platform === 'linux') return 'info' in found && !isSoftware(found.info);
  return 'info' in found || !found.isFatal;
}

export async function requestAdapter(): Promise<GPUAdapter> {
  const dawn = requireDawn();
  await loadDawn();
  const wanted = process.env.SOFTMEANS_ADAPTER;
  for (const route of routes().filter(({ name }) => !wanted || name === wanted)) {
    if (route === HARDWARE && !isWorthOpening(await probeHardware(dawn))) continue;
    const adapter = await adapterOn(route);
    if (adapter) return adapter;
  }
  const which = wanted ? ` for SOFTMEANS_ADAPTER=${show(wanted)} (hardware, llvmpipe or swiftshader)` : '';
  const cause = (await whyNoHardwareGpu()) ?? '';
  const software = 'on Debian, the packages libegl1, libgles2, libegl-mesa0 and libgl1-mesa-dri give a software one';
  throw new DeviceError(
    'no-adapter',
    `No WebGPU adapter was found${which}. ${cause}`.trim(),
    phrase`Pass ${setting('backend', 'auto')}, or install a GPU driver; ${software}.`,
  );
}

let probed: Promise<Probed> | undefined;

function probeHardware(dawn: string): Promise<Probed> {
  probed ??= probe(dawn, HARDWARE);
  return probed;
}

export async function whyNoHardwareGpu(): Promise<string | null> {
  const wanted = process.env.SOFTMEANS_ADAPTER || HARDWARE.name;
  if (wanted !== HARDWARE.name) return `SOFTMEANS_ADAPTER is ${show(wanted)}.`;
  try {
    const dawn = requireDawn();
    if (!routes().includes(HARDWARE)) return 'The system has no device file of a GPU, such as /dev/dri.';
    const found = await probeHardware(dawn);
    if ('fault' in found) return found.fault;
    return isSoftware(found.info) ? `The best adapter runs in software (${found.info.description}).` : null;
  } catch (error) {
    return (error as DeviceError).fault;
  }
}
