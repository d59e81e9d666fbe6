/** npm run accuracy -- FOLDER [SUITE…]: our figures beside their bounds and the papers'. Fails if a bound is missed. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { categorical } from './categorical.js';
import { passes, type Suite } from './check.js';
import { counts } from './counts.js';
import { density } from './density.js';
import { kernel } from './kernel.js';
import { means } from './means.js';
import { peers } from './peers.js';
import { possibilistic } from './possibilistic.js';
import { shells } from './shells.js';
import { streaming } from './streaming.js';
import { weighted } from './weighted.js';

const SUITES: Record<string, Suite> = {
  peers,
  means,
  possibilistic,
  weighted,
  counts,
  kernel,
  categorical,
  density,
  streaming,
  shells,
};

const [folder, ...chosen] = process.argv.slice(2);
if (!folder || !existsSync(join(folder, 'data')) || !chosen.every((name) => name in SUITES)) {
  console.error(`Usage: npm run accuracy -- FOLDER [${Object.keys(SUITES).join('|')}…]`);
  console.error('FOLDER holds data/ and expected/, as docs/accuracy.md describes.');
  process.exit(2);
}

const figure = (value: number): string =>
  value !== 0 && Math.abs(value) < 1e-2 ? value.toExponential(1) : String(Number(value.toFixed(4)));
const line = (...cells: string[]): void =>
  console.log(cells.map((cell, at) => cell.padEnd([5, 9, 10, 7, 0][at])).join(''));

const verdicts = { passed: 0, failed: 0 };
line('', 'ours', 'must', 'paper', '');
for (const name of chosen.length > 0 ? chosen : Object.keys(SUITES)) {
  for await (const check of SUITES[name](folder)) {
    const { ours, must, paper } = check;
    verdicts[passes(check) ? 'passed' : 'failed']++;
    line(
      passes(check) ? 'ok' : 'MISS',
      figure(ours),
      `${must[0]} ${figure(must[1])}`,
      paper === undefined ? '' : figure(paper),
      check.name,
    );
  }
}
console.log(`accuracy: ${verdicts.passed} passed, ${verdicts.failed} failed`);
process.exitCode = verdicts.failed > 0 ? 1 : 0;
