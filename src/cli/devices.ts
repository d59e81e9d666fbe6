import type { Command } from 'commander';
import { platform } from '#platform';
import { checkSimd } from '../backends/open.js';
import type { BackendName } from '../engine/session.js';
import { messageOf } from '../errors.js';
import { isSoftware } from '../platform/platform.js';
import { count } from '../text.js';
import { formatTable, print } from './format.js';

interface DeviceReport {
  backend: BackendName;
  available: boolean;
  description: string;
}

async function listAdapters(): Promise<string[]> {
  const { probe, requireDawn, routes } = await import('../platform/dawn.js');
  requireDawn();
  const found = await Promise.all(
    routes().map(async (route): Promise<string[]> => {
      const info = await probe(route);
      if (!info) return [];
      const kind = isSoftware(info) ? "a software adapter, which 'auto' passes over" : 'a hardware GPU';
      return [`${route.name}: ${kind} (${info.description || info.device})`];
    }),
  );
  if (found.flat().length === 0) throw new Error('no adapter was found');
  return found.flat();
}

async function listDevices(): Promise<DeviceReport[]> {
  const report = (backend: BackendName, descriptions: Promise<string[]>): Promise<DeviceReport[]> =>
    descriptions.then(
      (found) => found.map((description) => ({ backend, available: true, description })),
      (error) => [{ backend, available: false, description: messageOf(error) }],
    );
  return [
    ...(await report('webgpu', listAdapters())),
    ...(await report(
      'simd',
      checkSimd().then(() => [`WebAssembly SIMD, up to ${count(platform.threads, 'thread')}`]),
    )),
    { backend: 'reference', available: true, description: 'plain f64, one thread' },
  ];
}

export function addDevices(program: Command): void {
  program
    .command('devices')
    .description('list the back ends and adapters of this machine')
    .option('--json', 'print them as JSON')
    .action(async ({ json }: { json?: boolean }): Promise<void> => {
      const devices = await listDevices();
      const line = ({ backend, available, description }: DeviceReport): string[] => [
        backend,
        available ? 'yes' : 'no',
        description,
      ];
      print(json ? JSON.stringify(devices) : formatTable([['back end', 'available', 'on'], ...devices.map(line)], 3));
    });
}
