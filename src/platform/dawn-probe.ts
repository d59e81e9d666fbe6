/** Looks for an adapter in a child process: drivers print straight to standard error, and a broken one can crash. */
import { type ExecFileException, execFile } from 'node:child_process';
import { release } from 'node:os';
import { messageOf } from '../errors.js';
import type { AdapterInfo } from './platform.js';

/** A way to reach one kind of adapter. */
export interface Route {
  name: 'hardware' | 'llvmpipe' | 'swiftshader';
  flags: string[];
  env: Record<string, string>;
  options: GPURequestAdapterOptions;
}

/** The adapter that a route leads to, or why it leads to none. A fatal fault ended or blocked the process. */
export type Probed = { info: AdapterInfo } | { fault: string; isFatal?: boolean };

const TIMEOUT_MS = 20000;
/** The version of Darwin in macOS 15, whose classes Dawn's binary imports. */
const LEAST_DARWIN = 24;

const SCRIPT = `
  const [url, flags, options] = JSON.parse(process.argv[1]);
  const say = (found) => process.stdout.write('\\n' + JSON.stringify(found));
  const dawn = await import(url).catch((error) => void say({ unloaded: error.message }));
  if (dawn) {
    globalThis.gpu = dawn.create(flags);
    const adapter = await gpu.requestAdapter(options);
    const { vendor, architecture, device, description, isFallbackAdapter } = adapter?.info ?? {};
    say(adapter ? { info: { vendor, architecture, device, description, isFallbackAdapter } } : {});
  }`;

/** The sentence for a package webgpu that is there but does not load, with what its binary needs of the system. */
export function loadFault(message: string): string {
  const isOldMac = process.platform === 'darwin' && Number.parseInt(release(), 10) < LEAST_DARWIN;
  const needs = /GLIBC_/.test(message)
    ? ' It needs glibc 2.34 or later.'
    : isOldMac
      ? ' It needs macOS 15 or later.'
      : '';
  return `The optional package webgpu did not load (${message.trim().split('\n')[0]}).${needs}`;
}

function judge(error: ExecFileException | null, output: string, printed: string, timeoutMs: number): Probed {
  const lines = printed.split('\n').filter((line) => /\w/.test(line));
  const said = lines.find((line) => /error|fatal/i.test(line)) ?? lines[0];
  const detail = said ? ` (${said.trim().slice(0, 200)})` : '';
  const last = output.slice(output.lastIndexOf('\n') + 1);
  // A driver that crashes only as the process ends has still answered.
  if (/^\{.*\}$/.test(last)) {
    const { info, unloaded } = JSON.parse(last);
    if (info) return { info };
    return { fault: unloaded ? loadFault(unloaded) : `Dawn found no adapter${detail}.` };
  }
  if (error?.killed) return { fault: `The GPU driver did not answer within ${timeoutMs / 1000} s.`, isFatal: true };
  if (error?.signal) return { fault: `The GPU driver crashed with ${error.signal}${detail}.`, isFatal: true };
  return { fault: `The search for an adapter failed with the code ${error?.code ?? 0}${detail}.` };
}

/** Tries a route with the Dawn at an address. It never throws. */
export function probe(dawn: string, { flags, env, options }: Route, timeoutMs: number = TIMEOUT_MS): Promise<Probed> {
  const words = ['--input-type=module', '--eval', SCRIPT, JSON.stringify([dawn, flags, options])];
  const settings = {
    env: { ...process.env, ...env, NODE_OPTIONS: '' },
    timeout: timeoutMs,
    killSignal: 'SIGKILL',
  } as const;
  return new Promise<Probed>((resolve) => {
    execFile(process.execPath, words, settings, (...ending) => resolve(judge(...ending, timeoutMs)));
  }).catch((cause) => ({ fault: `The search for an adapter could not start (${messageOf(cause)}).` }));
}
