/** Whole commands on scenes and pictures. COINS names the picture of 24 coins, which is not part of the project. */

import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import jpeg from 'jpeg-js';
import type { Result } from '../../src/cli/output/result.js';
import { npyStart } from '../../src/data/npy-start.js';
import { gradeOfDetection } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { encodePng } from '../../src/vision/index.js';
import { clutteredPicture, matchDiscs, phantom, TISSUES } from '../accuracy/pictures.js';
import { boundaryScene, templateScene } from '../accuracy/scenes.js';
import type { Bench } from './bench.js';
import { script } from './contender.js';
import { insist, verdict } from './judge.js';

type Measured = Result & { seconds: number; wholeBytes: number };

/** Makes a process print its peak in kilobytes as it ends. On Linux, `maxRSS` would count that of its parent. */
const PRINT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const peak = () => process.platform === 'linux' ? /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => console.log(String(peak())));`)}`;

/** Runs the built command line as a user does, without the loader of TypeScript and its memory. */
async function run(...words: string[]): Promise<Measured> {
  const began = performance.now();
  const command = ['--import', PRINT_PEAK, script('../../dist/node/cli.js'), ...words, '--json'];
  const { stdout } = await promisify(execFile)(process.execPath, command, { maxBuffer: 2 ** 26 });
  const [result, kilobytes] = stdout.split('\n');
  return { ...JSON.parse(result), seconds: (performance.now() - began) / 1000, wholeBytes: 1024 * Number(kilobytes) };
}

function saverIn(folder: string): (name: string, contents: string | Uint8Array) => string {
  return (name, contents) => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}

export async function shapes({ folder }: Bench): Promise<void> {
  const saved = saverIn(folder);
  const report = (what: string, { rows, seconds, backend }: Measured): void =>
    console.log(`${what}, ${rows} points: ${seconds.toFixed(2)} s on ${backend}, 5 s ${verdict(seconds < 5)}`);

  console.log('\nshapes on auto');
  for (const [what, scene, tolerance, flags] of [
    ['boundaries', boundaryScene(0, 0.45), 4, []],
    ['20 stars', templateScene('star', 'similarity', 20, 0, 130), 1, ['--template', 'star']],
  ] as const) {
    const found = await run('shapes', saved('scene.csv', ['x,y', ...scene.rows].join('\n')), ...flags);
    const grade = gradeOfDetection(found.shapes ?? [], scene.shapes, tolerance);
    insist(grade > 0.9, `the grade of detection is ${grade}`);
    report(what, found);
  }
  const { image, discs } = clutteredPicture(0);
  const cluttered = await run('shapes', saved('discs.png', await encodePng(image)), '--template', 'circle');
  insist(matchDiscs(cluttered.shapes ?? [], discs).hits === discs.length, 'discs are missing');
  report('a cluttered picture', cluttered);
  if (process.env.COINS) {
    const coins = await run('shapes', process.env.COINS, '--template', 'circle');
    insist(Math.abs(coins.clusters - 24) <= 1, `there are ${coins.clusters} coins`);
    report('the coins', coins);
  } else console.log('the coins: absent');
  const ellipses = await run('shapes', join(folder, 'discs.png'), '--template', 'ellipse');
  insist(ellipses.clusters >= discs.length, 'ellipses are missing');
  const ratio = ellipses.seconds / cluttered.seconds;
  console.log(
    `ellipses in the cluttered picture take ${ratio.toFixed(1)} times as long as circles, 3× ${verdict(ratio <= 3)}`,
  );
}

export async function segmenting({ folder }: Bench): Promise<void> {
  const saved = saverIn(folder);

  console.log('\nsegment, 4000 × 3000 pixels in four grainy bands, with --out');
  const random = createRandom(0);
  const inks = [200, 60, 60, 255, 60, 180, 70, 255, 60, 70, 200, 255, 40, 40, 40, 255];
  const data = new Uint8ClampedArray(48e6).map(
    (_, at) => inks[4 * Math.floor(at / 12e6) + (at % 4)] + (at % 4 < 3 ? 80 * (random() - 0.5) : 0),
  );
  const large = { width: 4000, height: 3000, data };
  for (const [name, bytes] of [
    ['large.png', await encodePng(large)],
    ['large.jpg', jpeg.encode(large, 92).data],
  ] as const) {
    const { sizes, seconds, wholeBytes } = await run(
      'segment',
      saved(name, bytes),
      '--clusters',
      '4',
      '--out',
      join(folder, 'out.png'),
    );
    insist(
      sizes.every((size) => Math.abs(size / 3e6 - 1) < 0.02),
      `the sizes are ${sizes}`,
    );
    console.log(
      `${name}: ${seconds.toFixed(1)} s, ${(wholeBytes / 1e6).toFixed(0)} MB at the peak, 400 MB ${verdict(wholeBytes < 4e8)}`,
    );
  }

  const { volume } = phantom([256, 256, 256], 100);
  const file = saved(
    'head.npy',
    Buffer.concat([npyStart('i2', [256, 256, 256], false), new Uint8Array(volume.data.buffer)]),
  );
  for (const flags of [[], ['--spatial']]) {
    const { centers, seconds, wholeBytes } = await run(
      'segment',
      file,
      '--clusters',
      '4',
      '--out',
      join(folder, 'labels.npy'),
      '--memberships',
      join(folder, 'map.npy'),
      ...flags,
    );
    const gaps = centers
      .flat()
      .sort((a, b) => a - b)
      .map((center, at) => Math.abs(center - TISSUES[at]));
    insist(Math.max(...gaps) < 150, `the centers are ${centers}`);
    console.log(
      `a volume of 256³ ${flags}: ${seconds.toFixed(1)} s, ${(wholeBytes / 1e6).toFixed(0)} MB at the peak, 1 GB ${verdict(wholeBytes < 1e9)}`,
    );
  }
}
