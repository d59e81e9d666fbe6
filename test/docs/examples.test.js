// Every example of the manual runs, and prints what its page says. Those of one page run in order, in one folder.

import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { clutteredPicture } from '../../bench/accuracy/pictures.js';
import { freePort, startRedis } from '../../bench/speed/pool.js';
import { encodePng } from '../../src/vision/index.js';
import { openBrowser } from '../support/browser.js';
import { blobs } from '../support/data.js';
import { examplesOf, PAGES } from '../support/docs.js';
import { caseFile, npy, savedBy } from '../support/files.js';
import { drawn } from '../support/pictures.js';
import { CLI, ROOT, scratch } from '../support/shell.js';

const { folder, run, write } = scratch();
const DATASETS = join(ROOT, 'node_modules/vega-datasets/data');
const LOCAL_REDIS = 'redis://localhost:6379';

/** What stands in for the files that examples take to be the reader's own. */
const OWN_FILES = {
  'documents.parquet': caseFile('vectors.parquet'),
  'genes.csv': caseFile('genes-na.csv'),
  'band.csv': caseFile('band-9999.csv'),
  'noisy.png': caseFile('noisy-regions.png'),
  'scan.pcd': caseFile('cylinder.pcd'),
  'discs.png': join(folder, 'discs.png'),
  'depth.png': join(folder, 'depth.png'),
  'may.csv': join(folder, 'may.csv'),
  'june.csv': join(folder, 'june.csv'),
  'vectors.npy': join(folder, 'vectors.npy'),
  'tickets.csv': join(folder, 'tickets.csv'),
  'matrix.mtx.gz': join(ROOT, 'test/fixtures/sparse/transposed.mtx.gz'),
  'scene.tif': join(ROOT, 'test/fixtures/kinds/u8-lzw.tif'),
  'next-year.tif': join(ROOT, 'test/fixtures/kinds/u8-lzw.tif'),
  'head.nii.gz': savedBy('scaled.nii.gz'),
  'brain.nii.gz': savedBy('scaled.nii.gz'),
};
const customers = blobs(800, 4, 3, { noise: 0.3 }).data.map(([first, ...rest]) => [Math.exp(first / 2), ...rest]);
for (const [at, month] of ['may', 'june'].entries())
  write(`${month}.csv`, ['expenditure,income,age,active', ...customers.slice(400 * at, 400 * at + 400)].join('\n'));
write('vectors.npy', npy(blobs(9000, 8, 5, { noise: 1 }).data, '<f4'));
const tickets = ['lost card', 'late refund', 'wrong fee', 'new password'].flatMap((topic) =>
  ['about my', 'help with a', 'again a'].map((start) => `${start} ${topic}`),
);
write('tickets.csv', ['message', ...tickets].join('\n'));
write('discs.png', await encodePng(clutteredPicture(1, 640, 320, 0).image));
write('depth.png', await encodePng(drawn(60, 40, (x) => [100 + Math.abs(x - 30)])));

mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
symlinkSync(ROOT, join(folder, 'node_modules/softmeans'));
symlinkSync(CLI, join(folder, 'node_modules/.bin/softmeans'));
const env = { ...process.env, PATH: join(folder, 'node_modules/.bin') + delimiter + process.env.PATH };
const { visit } = await openBrowser(['--enable-unsafe-webgpu'], folder);

const RUNNERS = {
  js: (code, cwd) => run(process.execPath, ['--input-type=module', '--eval', code], { cwd }),
  // Installing is tested with the package. A command in the background ends with its example.
  sh: (code, cwd) =>
    run(
      'bash',
      [
        '-ec',
        `trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n${code.replace(/^npm .*/gm, '').replaceAll('npx ', '')}`,
      ],
      { cwd, env },
    ),
  async html(code) {
    write('page.html', `<!doctype html><link rel="icon" href="data:,"><body>${code}`);
    const page = await visit('/page.html');
    await page.waitForFunction('document.body.innerText.trim()');
    return { status: 0, stdout: `${await page.innerText('body')}\n` };
  },
};

async function redisUrl() {
  const port = await freePort();
  const server = await startRedis(port);
  onTestFinished(() => server.stop());
  return `redis://127.0.0.1:${port}`;
}

test.each(PAGES.filter((page) => examplesOf(page).length > 0))('%s', async (page) => {
  const cwd = join(folder, page.replace(/\W/g, '-'));
  mkdirSync(cwd);
  const files = [...readdirSync(DATASETS).map((name) => [name, join(DATASETS, name)]), ...Object.entries(OWN_FILES)];
  for (const [name, path] of files.filter(([one]) => examplesOf(page).some(({ code }) => code.includes(one))))
    copyFileSync(path, join(cwd, name));
  for (const { language, code, printed } of examplesOf(page)) {
    const local = code.includes(LOCAL_REDIS) ? code.replaceAll(LOCAL_REDIS, await redisUrl()) : code;
    const { status, stdout, stderr } = await RUNNERS[language](local, cwd);
    expect(status, `${code}\n${stderr}`).toBe(0);
    // A command's result may be shown in part, with … for the rest.
    if (language === 'sh') for (const part of printed.join('\n').split(/\n*…\n*/)) expect(stdout).toContain(part);
    else expect(stdout.split('\n').slice(0, -1), code).toEqual(printed);
  }
});

test('there are twenty examples in JavaScript', () => {
  expect(PAGES.flatMap(examplesOf).filter(({ language }) => language === 'js').length).toBeGreaterThanOrEqual(20);
});
