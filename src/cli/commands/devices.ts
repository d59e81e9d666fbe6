import { release } from 'node:os';
import type { Command } from 'commander';
import { platform } from '#platform';
import { checkSimd } from '../../backends/open.js';
import type { BackendName } from '../../engine/session.js';
import { messageOf } from '../../errors.js';
import { hasNavigatorGpu } from '../../platform/navigator-gpu.js';
import { type AdapterInfo, isSoftware } from '../../platform/platform.js';
import { count } from '../../text.js';
import { formatTable, print } from '../output/format.js';

interface DeviceReport {
  backend: BackendName;
  available: boolean;
  description: string;
}

const ADAPTER_HELP =
  'SOFTMEANS_ADAPTER=hardware, llvmpipe or swiftshader picks the adapter of webgpu. By default it is the first that works.';

function unavailable(backend: BackendName, error: unknown): DeviceReport[] {
  return [{ backend, available: false, description: messageOf(error) }];
}

function adapterReport(route: string, info: AdapterInfo): DeviceReport {
  const kind = isSoftware(info) ? "a software adapter, which 'auto' passes over" : 'a hardware GPU';
  return { backend: 'webgpu', available: true, description: `${route}: ${kind} (${info.description || info.device})` };
}

/** The adapters that work, and then why each other route gives none. */
async function listAdapters(): Promise<DeviceReport[]> {
  if (hasNavigatorGpu()) return [adapterReport('navigator.gpu', (await platform.requestAdapter()).info)];
  const { requireDawn, routes } = await import('../../platform/dawn.js');
  const { probe } = await import('../../platform/dawn-probe.js');
  const dawn = requireDawn();
  const reports = await Promise.all(
    routes().map(async (route) => {
      const found = await probe(dawn, route);
      return 'info' in found
        ? [adapterReport(route.name, found.info)]
        : unavailable('webgpu', `${route.name}: ${found.fault}`);
    }),
  );
  if (!routes().some(({ name }) => name === 'hardware'))
    reports.push(unavailable('webgpu', `hardware: ${await platform.whyNoHardwareGpu()}`));
  return reports.flat().sort((a, b) => Number(b.available) - Number(a.available));
}

async function listDevices(): Promise<DeviceReport[]> {
  const description = `WebAssembly SIMD, up to ${count(platform.threads, 'thread')}`;
  return [
    ...(await listAdapters().catch((error) => unavailable('webgpu', error))),
    ...(await checkSimd().then(
      (): DeviceReport[] => [{ backend: 'simd', available: true, description }],
      (error) => unavailable('simd', error),
    )),
    { backend: 'reference', available: true, description: 'plain f64, one thread' },
  ];
}

async function check(version: string | undefined, json: boolean): Promise<void> {
  const { checkDevices, formatCheck } = await import('../../report/device-check.js');
  if (process.stderr.isTTY) process.stderr.write('Checking each back end. This takes under a minute.\n');
  const { deno, bun, node } = process.versions;
  const runtime = deno ? `Deno ${deno}` : bun ? `Bun ${bun}` : `Node ${node}`;
  const found = await checkDevices(
    `softmeans ${version}, ${runtime}, ${process.platform} ${release()} ${process.arch}`,
  );
  print(json ? JSON.stringify(found) : `${formatCheck(found)}\n${ADAPTER_HELP}`);
  if (!found.ok) process.exitCode = 1;
}

export function addDevices(program: Command): void {
  program
    .command('devices')
    .description('list the back ends and adapters of this machine')
    .option('--check', 'check each back end against reference, and time it; exits with 1 if one differs')
    .option('--json', 'print them as JSON')
    .addHelpText('after', `\n${ADAPTER_HELP}`)
    .action(async (flags: { json?: boolean; check?: boolean }): Promise<void> => {
      if (flags.check) return check(program.version(), flags.json === true);
      const devices = await listDevices();
      const line = ({ backend, available, description }: DeviceReport): string[] => [
        backend,
        available ? 'yes' : 'no',
        description,
      ];
      print(
        flags.json ? JSON.stringify(devices) : formatTable([['back end', 'available', 'on'], ...devices.map(line)], 3),
      );
    });
}
