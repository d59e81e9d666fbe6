/** A real Redis on a free loopback port, and real worker processes. The tests use them too. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { script } from './contender.js';

export interface Started {
  /** All that it has printed. */
  log: string;
  process: ChildProcess;
  /** Its exit status, once it has ended. */
  closed: Promise<number | null>;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program, and waits until it prints something. */
export function start(command: string, words: string[], ready: RegExp): Promise<Started> {
  const child = spawn(command, words, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): boolean => child.kill('SIGKILL');
  process.on('exit', kill).setMaxListeners(0);
  const closed = new Promise<number | null>((resolve) => child.on('close', resolve));
  const started: Started = {
    log: '',
    process: child,
    closed,
    async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
      child.kill(signal);
      await closed;
    },
  };
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => reject(new Error(`${command} ended:\n${started.log}`)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        started.log += text;
        if (ready.test(started.log)) resolve(started);
      });
    }
  });
}

/** It keeps nothing on disk. */
export function startRedis(port: number, ...flags: string[]): Promise<Started> {
  return start(
    'redis-server',
    ['--port', String(port), '--bind', '127.0.0.1', '--save', '', ...flags],
    /Ready to accept/,
  );
}

export function workerCommand(url: string, folder: string, ...flags: string[]): string[] {
  return [script('../../dist/node/cli.js'), 'worker', '--redis', url, '--data', folder, ...flags];
}

export function spawnWorker(url: string, folder: string, ...flags: string[]): Promise<Started> {
  return start(process.execPath, workerCommand(url, folder, ...flags), /Ready/);
}
