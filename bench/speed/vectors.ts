/** A column of vectors in Parquet, as PyArrow saves it, beside the same values as .npy. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../../src/cli/output/format.js';
import { sum } from '../../src/math/arrays.js';
import { npyHeader } from '../npy.js';
import type { Bench } from './bench.js';
import { runNode, runPython } from './contender.js';
import { insist, verdict } from './judge.js';
import { topicRows } from './variants.js';
import { median } from './workloads.js';

const SHAPE = { rows: 200000, features: 384, clusters: 16 };
const TARGET = 2;
const TURNS = 5;

type Load = Record<'milliseconds' | 'sum' | 'peak', number>;

export async function vectors({ folder }: Bench): Promise<void> {
  const values = topicRows(SHAPE);
  const total = sum(values);
  const [npy, parquet] = ['vectors.npy', 'vectors.parquet'].map((name) => join(folder, name));
  writeFileSync(npy, Buffer.concat([npyHeader(`${SHAPE.rows}, ${SHAPE.features}`), new Uint8Array(values.buffer)]));
  console.log(`\nLoading ${SHAPE.rows} vectors of ${SHAPE.features} values, until they lie on a back end`);
  if (!(await runPython('make-vectors.py', [npy, parquet]))) return console.log('PyArrow is absent.');
  const lines: string[][] = [];
  for (const limit of ['', '128MB']) {
    const runs: Load[][] = [[], []];
    for (let turn = 0; turn < 2 * TURNS; turn++) {
      const file = [npy, parquet][turn % 2];
      const load = (await runNode<Load>('run-load-data.ts', [file, limit])) as Load;
      insist(Math.abs(load.sum / total - 1) < 1e-9, `the values add up to ${total}, and from ${file} to ${load.sum}`);
      runs[turn % 2].push(load);
    }
    const times = runs.map((own) => median(own.map(({ milliseconds }) => milliseconds)));
    for (const [at, name] of ['.npy', 'Parquet'].entries()) {
      const ratio = times[at] / times[0];
      const peak = median(runs[at].map((load) => load.peak));
      const target = at > 0 && !limit ? `${TARGET}× ${verdict(ratio <= TARGET)}` : '';
      lines.push([
        name,
        limit || 'none',
        times[at].toFixed(0),
        (peak / 1e6).toFixed(0),
        `${ratio.toFixed(2)}×`,
        target,
      ]);
    }
  }
  console.log(formatTable([['', 'memory limit', 'ms', 'peak MB', 'over .npy', 'target'], ...lines], 2));
}
