/** Compiles pipelines for one GPU, in a process of its own, since a driver reads its settings when it loads. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MARK } from './machine-code.js';
import { environmentOf } from './mesa.js';
import type { Pipeline } from './recorder.js';

const SCRIPT: string = fileURLToPath(new URL('run-compiler.ts', import.meta.url));

/** Gives the driver's report of each pipeline. */
export async function compileFor(gpu: string, pipelines: readonly Pipeline[]): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), 'softmeans-shaders-'));
  const path = join(folder, 'reports.txt');
  // The driver drops what a full pipe does not take.
  const output = openSync(path, 'w');
  try {
    const env = { ...process.env, ...environmentOf(gpu) };
    const child = spawn(process.execPath, ['--import', 'tsx', SCRIPT], { env, stdio: ['pipe', 'inherit', output] });
    child.stdin?.on('error', () => {}).end(JSON.stringify(pipelines));
    const [status] = await once(child, 'exit');
    const reports = readFileSync(path, 'utf8').split(MARK);
    if (status !== 0) throw new Error(`The compiler for ${gpu} failed:\n${reports.at(-1)?.slice(-4000)}`);
    return reports.slice(1);
  } finally {
    closeSync(output);
    rmSync(folder, { recursive: true });
  }
}
