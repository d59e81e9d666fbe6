/** npm run accuracy -- FOLDER [SUITE…]: our figures beside their bounds and the papers'. Fails if a bound is missed. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { assessment } from './assessment.js';
import { categorical } from './categorical.js';
import { passes, type Suite } from './check.js';
import { counts } from './counts.js';
import { defaults } from './defaults.js';
import { density } from './density.js';
import { hard } from './hard.js';
import { kernel } from './kernel.js';
import { means } from './means.js';
import { medoids } from './medoids.js';
import { optima } from './optima.js';
import { peers } from './peers.js';
import { possibilistic } from './possibilistic.js';
import { shells } from './shells.js';
import { streaming } from './streaming.js';
import { tables } from './tables.js';
import { templates } from './templates.js';
import { text as documents } from './text.js';
import { weighted } from './weighted.js';

const SUITES: Record<string, Suite> = {
  peers,
  means,
  possibilistic,
  weighted,
  counts,
  tables,
  optima,
  hard,
  assessment,
  kernel,
  categorical,
  density,
  medoids,
  text: documents,
  streaming,
  templates,
  shells,
  defaults,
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

async function runHere(name: string): Promise<boolean> {
  let allPass = true;
  for await (const check of SUITES[name](folder)) {
    const { ours, must, paper } = check;
    allPass &&= passes(check);
    line(
      passes(check) ? 'ok' : 'MISS',
      figure(ours),
      `${must[0]} ${figure(must[1])}`,
      paper === undefined ? '' : figure(paper),
      check.name,
    );
  }
  return allPass;
}

/** Each suite in a process of its own, two at a time, from the last and longest. */
async function runApart(names: string[]): Promise<boolean> {
  const printed: string[] = [];
  let allPass = true;
  async function work(): Promise<void> {
    for (let name = names.pop(); name; name = names.pop()) {
      const at = names.length;
      const child = spawn(process.execPath, [...process.execArgv, process.argv[1], folder, name], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
      printed[at] = output;
      allPass &&= status === 0;
    }
  }
  await Promise.all([work(), work()]);
  const lines = printed.join('').match(/^(ok|MISS|peer) .*/gm) ?? [];
  const passed = lines.filter((own) => own.startsWith('ok')).length;
  const missed = lines.filter((own) => own.startsWith('MISS')).length;
  console.log(
    [
      ...lines,
      `accuracy: ${passed} passed, ${missed} failed${allPass || missed ? '' : ', and a suite broke off'}`,
    ].join('\n'),
  );
  return allPass;
}

line('', 'ours', 'must', 'paper', '');
const passed = await (chosen.length === 1
  ? runHere(chosen[0])
  : runApart(chosen.length > 0 ? chosen : Object.keys(SUITES)));
process.exitCode = passed ? 0 : 1;
