/** What `--out` adds to a fit, beside NumPy's `savetxt` on the same numbers. */
import { execFileSync } from 'node:child_process';
import { createReadStream, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { npyHeader } from '../npy.js';
import type { Bench } from './bench.js';
import { runPython, script } from './contender.js';
import { insist } from './judge.js';
import { uniformRows } from './workloads.js';

const ROWS = 2000000;
const FEATURES = 32;
const CLUSTERS = 16;

/** NumPy is timed on this share of the rows. */
const PEER_SHARE = 0.05;

function timedFit(file: string, flags: string[]): { seconds: number; sizes: number[] } {
  const words = [script('../../dist/node/cli.js'), 'fit', file, '--clusters', String(CLUSTERS), '--json', ...flags];
  const began = performance.now();
  const { sizes } = JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8', stdio: 'pipe' }));
  return { seconds: (performance.now() - began) / 1000, sizes };
}

/** Counts the labels in a labelled file, and compares its last row with the data's. */
async function check(file: string, sizes: number[], last: Float32Array): Promise<void> {
  const counts = sizes.map(() => 0);
  let cells: string[] = [];
  for await (const line of createInterface(createReadStream(file))) {
    cells = line.split(',', FEATURES + 1);
    if (cells[FEATURES] !== 'cluster') counts[Number(cells[FEATURES])]++;
  }
  insist(counts.join() === sizes.join(), 'the labels in the file are not those of the fit');
  insist(
    last.every((value, col) => Math.fround(Number(cells[col])) === value),
    'the last row has changed',
  );
}

export async function output({ folder }: Bench): Promise<void> {
  const data = new Float32Array(uniformRows(ROWS, FEATURES).data);
  const [array, text, again, labels] = ['rows.npy', 'rows.csv', 'again.csv', 'labels.npy'].map((name) =>
    join(folder, name),
  );
  writeFileSync(array, Buffer.concat([npyHeader(`${ROWS}, ${FEATURES}`), Buffer.from(data.buffer)]));
  console.log(`\nsoftmeans fit on ${ROWS} × ${FEATURES}, with ${CLUSTERS} clusters`);
  const report = (name: string, seconds: number, base: number, file: string): void =>
    console.log(
      `${name}: ${seconds.toFixed(1)} s, or ${(seconds - base).toFixed(1)} more, for ${(statSync(file).size / 1e6).toFixed(0)} MB`,
    );
  const plain = timedFit(array, []);
  console.log(`.npy, with no output: ${plain.seconds.toFixed(1)} s`);
  const written = timedFit(array, ['--out', text]);
  await check(text, written.sizes, data.subarray(-FEATURES));
  report('.npy to CSV', written.seconds, plain.seconds, text);
  report('.npy to .npy', timedFit(array, ['--out', labels]).seconds, plain.seconds, labels);
  const features = ['--features', Array.from({ length: FEATURES }, (_, col) => `column_${col + 1}`).join()];
  const copied = timedFit(text, [...features, '--out', again]);
  report('that CSV to CSV', copied.seconds, timedFit(text, features).seconds, again);
  const peer = await runPython<{ seconds: number }>(
    'run-savetxt.py',
    [ROWS * PEER_SHARE, FEATURES + 1 + CLUSTERS].map(String).concat(again),
  );
  const ratio = peer && peer.seconds / PEER_SHARE / (written.seconds - plain.seconds);
  console.log(ratio ? `Writing CSV is ${ratio.toFixed(1)} times as fast as NumPy's savetxt` : 'NumPy is absent');
  for (const file of [array, text, again, labels]) rmSync(file);
}
