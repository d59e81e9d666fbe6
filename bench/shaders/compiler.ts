/** Compiles pipelines for one GPU, in a process of its own, since a driver reads its settings when it loads. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Figures, figuresOf, MARK } from './machine-code.js';
import { environmentOf } from './mesa.js';
import type { Pipeline } from './recorder.js';

const SCRIPT: string = fileURLToPath(new URL('run-compiler.ts', import.meta.url));

/** Gives the figures of each pipeline. */
export async function compileFor(gpu: string, pipelines: readonly Pipeline[]): Promise<Figures[]> {
  const folder = mkdtempSync(join(tmpdir(), 'softmeans-shaders-'));
  const path = join(folder, 'reports.txt');
  // The driver drops what a full pipe does not take.
  const output = openSync(path, 'w');
  try {
    const env = { ...process.env, ...environmentOf(gpu) };
    const child = spawn(process.execPath, ['--import', 'tsx', SCRIPT], { env, stdio: ['pipe', 'inherit', output] });
    child.stdin?.on('error', () => {}).end(JSON.stringify(pipelines));
    const [status] = await once(child, 'exit');
    // The whole is too long for a string.
    const reports = readFileSync(path);
    if (status !== 0) throw new Error(`The compiler for ${gpu} failed:\n${reports.subarray(-4000)}`);
    let start = reports.indexOf(MARK);
    return pipelines.map(() => {
      const end = reports.indexOf(MARK, start + 1);
      const report = reports.toString('latin1', start, end < 0 ? undefined : end);
      start = end;
      return figuresOf(report);
    });
  } finally {
    closeSync(output);
    rmSync(folder, { recursive: true });
  }
}
