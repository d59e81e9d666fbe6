/** Loading a CSV file beside R and NumPy, and fitting a file that is larger than the memory limit. */
import { appendFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../../src/cli/format.js';
import { createRandom } from '../../src/engine/random.js';
import { largestGap } from '../compare.js';
import type { Bench } from './bench.js';
import { runContender, runNode, runPython, script } from './contender.js';
import { verdict } from './iterations.js';

interface Load {
  milliseconds: number;
  /** Of all cells. */
  sum: number;
}

export async function loading({ folder }: Bench): Promise<void> {
  const file = join(folder, 'numbers.csv');
  const random = createRandom(1);
  let sum = 0;
  writeFileSync(file, 'a,b,c,d,e,f,g,h,i,j\n');
  const cell = (): string => {
    const text = (200 * random() - 50).toFixed(5);
    sum += Number(text);
    return text;
  };
  for (let part = 0; part < 100; part++) {
    appendFileSync(file, Array.from({ length: 10000 }, () => `${Array.from({ length: 10 }, cell)}\n`).join(''));
  }
  const megabytes = statSync(file).size / 1e6;
  const results = Object.entries({
    'softmeans readTable': await runNode<Load>('run-read-table.ts', [file]),
    'R read.csv': await runContender<Load>('Rscript', [script('run-read-csv.R'), file]),
    'NumPy loadtxt': await runPython<Load>('run-loadtxt.py', [file]),
  });
  const ours = (results[0][1] as Load).milliseconds;
  const lines = results.map(([name, result], at): string[] => {
    if (!result) return [name, 'absent', '', ''];
    if (!(Math.abs(result.sum / sum - 1) < 1e-9))
      throw new Error(`The cells add up to ${sum}, and under ${name} to ${result.sum}.`);
    const ratio = result.milliseconds / ours;
    return [
      name,
      ((1000 * megabytes) / result.milliseconds).toFixed(0),
      `${ratio.toFixed(2)}×`,
      at > 0 ? `1× ${verdict(ratio >= 1)}` : '',
    ];
  });
  console.log(`\nLoading ${megabytes.toFixed(0)} MB of CSV: 1000000 rows × 10 numbers`);
  console.log(formatTable([['', 'MB/s', 'ours is faster by', 'target'], ...lines], 1));
}

interface Fit {
  milliseconds: number;
  wholeBytes: number;
  centers: number[];
}

const FEATURES = 32;
const PART_ROWS = 2 ** 14;

/** Eight overlapping clusters, in f32. */
function writeNpy(file: string, parts: number): void {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${parts * PART_ROWS}, ${FEATURES}), }`;
  writeFileSync(file, `\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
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
  const [limited, resident] = [await fitWith('256MB'), await fitWith('64GB')];
  rmSync(file);
  // A feature deviates by about 0.4.
  const gap = largestGap(limited.centers, resident.centers) / 0.4;
  if (!(gap <= 1e-4)) throw new Error(`The centers out of core are ${gap} of the spread from those in memory.`);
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
    line('in memory', resident, `centers ${gap.toExponential(0)} apart`),
    line('a tenth of the rows', tenth, `${growth.toFixed(1)}× the time, 12× ${verdict(growth <= 12)}`),
  ];
  console.log(formatTable(lines, 1));
}
