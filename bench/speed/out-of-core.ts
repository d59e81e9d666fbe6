/** Fitting a file that is larger than the memory limit. */
import { appendFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../../src/cli/output/format.js';
import { createRandom } from '../../src/math/random.js';
import { largestDifference } from '../compare.js';
import { npyHeader } from '../npy.js';
import type { Bench } from './bench.js';
import { runNode } from './contender.js';
import { insist, verdict } from './judge.js';

interface Fit {
  milliseconds: number;
  wholeBytes: number;
  centers: number[];
}

const FEATURES = 32;
const PART_ROWS = 2 ** 14;

/** Eight overlapping clusters, in f32. */
function writeNpy(file: string, parts: number): void {
  writeFileSync(file, npyHeader(`${parts * PART_ROWS}, ${FEATURES}`));
  const random = createRandom(1);
  const means = Float32Array.from({ length: 8 * FEATURES }, random);
  const noise = Float32Array.from({ length: 1000003 }, random);
  const part = new Float32Array(PART_ROWS * FEATURES);
  for (let done = 0, next = 0; done < parts; done++) {
    for (let at = 0; at < part.length; at++) part[at] = means[at % means.length] + noise[next++ % noise.length];
    appendFileSync(file, new Uint8Array(part.buffer));
  }
}

export async function outOfCore({ folder }: Bench): Promise<void> {
  const file = join(folder, 'large.npy');
  const fitWith = async (limit: string): Promise<Fit> => (await runNode<Fit>('run-file-fit.ts', [file, limit])) as Fit;
  writeNpy(file, 102);
  const tenth = await fitWith('256MB');
  writeNpy(file, 1020);
  const gigabytes = statSync(file).size / 1e9;
  const limited = await fitWith('256MB');
  const resident = await fitWith('64GB');
  rmSync(file);
  // A feature deviates by about 0.4.
  const difference = largestDifference(limited.centers, resident.centers) / 0.4;
  insist(difference <= 1e-4, `the centers out of core are ${difference} of the spread from those in memory`);
  const growth = limited.milliseconds / tenth.milliseconds;
  const line = (name: string, { milliseconds, wholeBytes }: Fit, target: string): string[] => [
    name,
    (milliseconds / 1000).toFixed(1),
    (wholeBytes / 1e6).toFixed(0),
    target,
  ];
  console.log(
    `\nfcm on ${gigabytes.toFixed(1)} GB of .npy: ${1020 * PART_ROWS} rows × ${FEATURES} features, 8 clusters, 20 iterations`,
  );
  const lines = [
    ['', 's', 'peak MB', 'target'],
    line('limit 256MB', limited, `600 MB ${verdict(limited.wholeBytes < 600e6)}`),
    line('in memory', resident, `centers ${difference.toExponential(0)} apart`),
    line('a tenth of the rows', tenth, `${growth.toFixed(1)}× the time, 12× ${verdict(growth <= 12)}`),
  ];
  console.log(formatTable(lines, 1));
}
