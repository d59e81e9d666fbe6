/** Loading a CSV file beside R and NumPy. */
import { appendFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../../src/cli/output/format.js';
import { createRandom } from '../../src/math/random.js';
import type { Bench } from './bench.js';
import { runContender, runNode, runPython, script } from './contender.js';
import { insist, verdict } from './judge.js';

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
    insist(Math.abs(result.sum / sum - 1) < 1e-9, `the cells add up to ${sum}, and under ${name} to ${result.sum}`);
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
