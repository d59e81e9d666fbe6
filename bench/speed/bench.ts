import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { script, workloadWords } from './contender.js';
import { uniformRows, type Workload } from './workloads.js';

/** What every section of the benchmark is given. */
export interface Bench {
  /** The tuned back ends that this machine has. */
  backends: ('simd' | 'webgpu')[];
  /** A temporary folder. */
  folder: string;
  /** The rows are uniform, unless given. */
  wordsFor(workload: Workload, rows?: () => ArrayLike<number>): string[];
}

export function openBench(): Bench {
  const listing = execFileSync(process.execPath, [script('../../dist/node/cli.js'), 'devices', '--json'], {
    encoding: 'utf8',
  });
  const devices: { backend: string; available: boolean; description: string }[] = JSON.parse(listing);
  const wanted = process.env.SOFTMEANS_ADAPTER ?? '';
  const gpu = devices.find(
    ({ backend, available, description }) => backend === 'webgpu' && available && description.startsWith(wanted),
  );
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.version}\nwebgpu: ${gpu?.description ?? 'absent'}`,
  );
  const folder = mkdtempSync(join(tmpdir(), 'softmeans-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return {
    backends: gpu ? ['simd', 'webgpu'] : ['simd'],
    folder,
    wordsFor(workload: Workload, rows = () => uniformRows(workload.rows, workload.features).data): string[] {
      const file = join(folder, `${workload.name}.f32`);
      if (!existsSync(file)) writeFileSync(file, Float32Array.from(rows()));
      return workloadWords(file, workload);
    },
  };
}
