// The playground and the report, as a user meets them.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { fit, loadModel } from '../../src/index.js';
import { createReport } from '../../src/report/index.js';
import { encodePng } from '../../src/vision/index.js';
import { openBrowser } from '../support/browser.js';
import { CASES } from '../support/cases.js';
import { blobs, iris } from '../support/data.js';
import { caseFile, savedBy } from '../support/files.js';
import { drawn } from '../support/pictures.js';
import { ROOT, scratch } from '../support/shell.js';
import { SHELL_CASES } from '../support/shells.js';

const { folder, softmeans, write } = scratch();
const { visit } = await openBrowser(['--enable-unsafe-webgpu']);
const server = spawn(process.execPath, ['--import', 'tsx', 'scripts/playground.ts', '0'], {
  cwd: ROOT,
  stdio: ['ignore', 'pipe', 'inherit'],
});
afterAll(() => server.kill());
const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(server.stdout, 'data'));

const MARKUP = '</script><img src=x onerror=alert(1)>';
const numbers = `a,"${MARKUP}",c,d\n${iris.join('\n')}\n`;
const words = `kind,"${MARKUP}"\n${Array.from(
  { length: 60 },
  (_, at) =>
    [
      ['p', MARKUP],
      ['q', '<b>'],
      ['r', '&amp;'],
    ][at % 3],
).join('\n')}\n`;
const isNarrowEnough = (page) => page.evaluate('document.documentElement.scrollWidth <= innerWidth');

describe('the playground', () => {
  async function start(options) {
    const page = await visit(address, options);
    const status = (text) => page.locator('#status', { hasText: text }).waitFor();
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    const give = (name, contents) =>
      page.setInputFiles('#file', { name, mimeType: 'application/octet-stream', buffer: Buffer.from(contents) });
    const download = async (name) =>
      readFileSync(await (await Promise.all([page.waitForEvent('download'), press(name)]))[0].path(), 'utf8');
    await status('press Run');
    return { page, status, press, give, download };
  }

  test('takes one format after another', async () => {
    const { status, press, give } = await start();
    for (const [path, rows, features] of [
      [savedBy('two-sheets.xlsx'), 40, 4],
      [caseFile('vectors.jsonl'), 30, 4],
      [savedBy('two-arrays.npz'), 40, 4],
      [caseFile('small.arff'), 4, 2],
      [caseFile('index-twice.csv'), 30, 4],
    ]) {
      await give(basename(path), readFileSync(path));
      await status(`${rows} rows. Choose`);
      await press('Run');
      await status(`found 3 clusters in ${rows} rows × ${features} features`);
    }
  });

  test('clusters a file, and gives the labels, the model and code that does the same', async () => {
    const { page, status, press, give, download } = await start({ permissions: ['clipboard-read', 'clipboard-write'] });
    const requests = [];
    page.on('request', (request) => requests.push(request));
    await give('iris.csv', numbers);
    await status('150 rows');
    await page.fill('[name=m]', '1.7');
    await press('Run');
    await status(/^Iteration/);
    await status('found 3 clusters in 150 rows × 4 features');
    await page.locator('#stage image').waitFor();
    const expected = await fit('fcm', iris, { m: 1.7 });
    expect(loadModel(JSON.parse(await download('Download model'))).centers).toEqual(expected.centers);
    expect(
      (await download('Download labels'))
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => Number(line.split(',')[1])),
    ).toEqual([...expected.labels]);
    expect(await download('Download report')).toMatch(/^<!doctype html>/);

    await press('Copy code');
    const code = (await page.evaluate('navigator.clipboard.readText()')).replace(/^import.*/, '');
    const records = iris.map(([a, b, c, d]) => ({ a, [MARKUP]: b, c, d }));
    const again = await new Function('fcm', 'rows', `return (async () => { ${code} return model; })()`)(
      (...given) => fit('fcm', ...given),
      records,
    );
    expect(again.centers).toEqual(expected.centers);
    expect([await page.locator('img').count(), await page.textContent('#features')]).toEqual([
      0,
      expect.stringContaining(MARKUP),
    ]);
    expect(
      requests.filter(
        (request) => request.method() !== 'GET' || !request.url().match(/^(blob:|data:|http:\/\/127\.0\.0\.1)/),
      ),
    ).toEqual([]);
  });

  test('a page that is slow to draw is sent no further frame, so that none piles up before Cancel', async () => {
    const { page, status, press } = await start();
    await page.click('summary');
    await page.fill('[name=tolerance]', '0');
    await page.fill('[name=maxIterations]', '1000000000');
    await page.uncheck('#slow');
    // The page answers each frame on a port when it has drawn it. Here the answers are counted, and never sent.
    await page.evaluate(() => {
      globalThis.frameCount = 0;
      const post = MessagePort.prototype.postMessage;
      MessagePort.prototype.postMessage = function (message, ...rest) {
        if (message?.type === 'RAW') globalThis.frameCount++;
        else post.call(this, message, ...rest);
      };
    });
    await press('Run');
    await status(/teration \d/);
    await page.waitForTimeout(1500);
    await press('Cancel');
    await status('Cancelled');
    expect(await page.evaluate('frameCount')).toBe(1);
  });

  test('cancels, explains what is wrong, and goes on', async () => {
    const { page, status, press, give } = await start();
    await page.click('summary');
    await page.fill('[name=tolerance]', '0');
    await page.fill('[name=maxIterations]', '1000000000');
    await press('Run');
    await status(/^Iteration/);
    await press('Cancel');
    await status('Cancelled');
    for (const [name, contents, message] of [
      ['ragged.csv', 'a,b\n1,2\n3,4\n5\n6,7\n', 'Line 4 of ragged.csv has 1 cell'],
      ['empty.csv', '', 'empty.csv is empty'],
      ['cut.json', '[{"a": 1', 'the file is cut short'],
      ['cut.png', '\x89PNG\r\n\0\0', 'cut.png is'],
    ]) {
      await give(name, contents);
      await page.getByRole('alert').filter({ hasText: message }).waitFor();
    }
    await page.fill('[name=maxIterations]', 'many');
    await press('Run');
    await page.getByRole('alert').filter({ hasText: 'maxIterations is "many"' }).waitFor();
    await give('totals.csv', 'shop;sales;staff\nA;1,5;4\nB;2,5;five\nC;3;6\nTotal;7;15\n');
    await status('3 rows');
    await page.getByText('Line 5 holds totals').waitFor();
    await page.getByText('"staff" holds "five"').waitFor();
    await press('Run');
    await status('fcm found 3 clusters in 3 rows');
    expect(await page.innerText('#warnings')).toMatch(/Line 5 holds totals.*"staff" holds "five"/s);
    await give('words.csv', words);
    await status('60 rows');
    await press('Run');
    await status('fkmawcw found 3 clusters');
    expect(await page.innerText('#warnings')).not.toMatch('totals');
    await page.locator('#details svg', { hasText: MARKUP }).first().waitFor();
    expect([await page.locator('img, b').count(), await page.getByRole('alert').count()]).toEqual([0, 0]);
  });

  test('checks this machine, as text to copy', async () => {
    const { page, status, press } = await start();
    await press('Check this machine');
    await status('check of this machine is below');
    expect(await page.locator('#check-text').textContent()).toMatch(
      /webgpu: agrees.*GB\/s.*gpujs: agrees.*simd: agrees/s,
    );
  });

  test('compares the back ends', async () => {
    const { page, status, press } = await start();
    await press('Compare back ends');
    await status('compared below');
    const lines = await page.locator('#comparison tbody tr').allInnerTexts();
    expect(
      lines
        .map((line) => line.split('\t'))
        .map((cells) => [cells[0], Number.parseFloat(cells[3]) > 99.8, Number(cells[4]) < 1e-3]),
    ).toEqual(['simd', 'webgpu', 'gpujs', 'reference'].map((backend) => [backend, true, true]));
  });

  test('takes a dropped picture, by keyboard on a narrow screen', async () => {
    const { page, status } = await start({ viewport: { width: 360, height: 700 } });
    const bytes = [...(await encodePng(drawn(60, 40, (x, y) => [x < 20 ? 200 : 20, x < 40 ? 200 : 20, y])))];
    await page.evaluate((given) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(given)], 'bands.png'));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, bytes);
    await status('60 × 40 pixels');
    for (let turn = 0; turn < 20 && (await page.evaluate('document.activeElement.id')) !== 'run'; turn++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await status('found 3 clusters in 2,400 rows');
    await page.locator('#details svg', { hasText: '800 (33.3%)' }).waitFor();
    expect(await isNarrowEnough(page)).toBe(true);
  });
});

describe('a report', () => {
  async function open(file, options) {
    const page = await visit(pathToFileURL(join(folder, file)).href, { offline: true, ...options });
    await expect.poll(() => page.locator('.figure:empty').count()).toBe(0);
    return page;
  }
  const scatterOf = (page) => page.locator('.card', { has: page.getByRole('heading', { name: 'The rows' }) });
  const headings = (page) => page.locator('h2').allInnerTexts();

  test('from the command line has every part, and markup stays text', async () => {
    write('iris.csv', numbers);
    expect(softmeans('fit iris.csv --algorithm wfcs --clusters auto --max-clusters 4 --report r.html')).toMatchObject({
      status: 0,
    });
    const page = await open('r.html', { viewport: { width: 360, height: 700 } });
    expect(await headings(page)).toEqual([
      'What the clusters are',
      'The rows',
      'Sizes',
      'Convergence',
      'Profiles',
      'Feature weights',
      'Scores by cluster count',
      'Most ambiguous rows',
    ]);
    expect(await scatterOf(page).locator('[aria-label=dot]').first().locator('circle').count()).toBe(150);
    expect([
      await page.locator('img').count(),
      await page.locator('th').evaluateAll((cells) => cells.map(({ title }) => title)),
      await isNarrowEnough(page),
    ]).toEqual([0, expect.arrayContaining([MARKUP]), true]);
  });

  test('names the films that are the least typical of all rows, and those under the keyboard', async () => {
    const path = join(ROOT, 'node_modules/vega-datasets/data/movies.json');
    const films = JSON.parse(readFileSync(path, 'utf8'));
    const model = await fit('noise-fcm', films, { scale: 'zscore', missing: 'skip' });
    write('r.html', await createReport(model, films, { sampleSize: 100 }));
    const page = await open('r.html');
    expect(await page.innerText('main')).toMatch(/Outliers.*Avatar|Outliers.*The Dark Knight/s);
    await scatterOf(page).locator('[tabindex]').focus();
    await page.keyboard.press('ArrowRight');
    const said = await scatterOf(page).locator('[tabindex]').getAttribute('aria-label');
    expect(films.some(({ Title }) => said.startsWith(Title))).toBe(true);
  });

  test('names of rows stay text', async () => {
    const rows = iris.map(([a, b], at) => ({ name: `<img src=x> ${at}`, a, b }));
    write('r.html', await createReport(await fit('fcm', rows), rows));
    const page = await open('r.html');
    expect([await page.locator('img').count(), await page.locator('.card').first().innerText()]).toEqual([
      0,
      expect.stringContaining('<img src=x>'),
    ]);
  });

  test('says what the reader left out', async () => {
    write('totals.csv', 'shop,sales,staff\nA,1,4\nB,2,5\nC,4,7\nTotal,7,16\n');
    expect(softmeans('fit totals.csv --clusters 2 --report r.html')).toMatchObject({ status: 0 });
    const page = await open('r.html');
    expect((await page.locator('.warning').allInnerTexts()).sort()).toEqual([
      expect.stringContaining('Left out: "shop"'),
      expect.stringContaining('Line 5'),
    ]);
  });

  test('from the command line names flags in its warnings', async () => {
    write('wide.csv', 'a,b\n1,1000\n2,9000\n4,2000\n3,7000\n');
    softmeans('fit wide.csv -k 2 --report r.html');
    expect(await (await open('r.html')).innerText('.warning')).toMatch('--scale zscore');
  });

  test('of categories, with markup in them and in the title', async () => {
    const rows = Array.from({ length: 30 }, (_, at) => ({ [MARKUP]: [MARKUP, '<!--', '<b>'][at % 3], other: at % 3 }));
    write('r.html', await createReport(await fit('fuzzy-kmodes', rows), rows, { title: `</title>${MARKUP}` }));
    const page = await open('r.html');
    expect([await page.locator('img, b').count(), await page.title()]).toEqual([0, `</title>${MARKUP}`]);
    expect(await page.locator('svg title').allTextContents()).toContain(`${MARKUP}: ${MARKUP}`);
  });

  test('samples large data, and lists its outliers, also for a loaded model', async () => {
    const { data } = blobs(60000, 3, 3);
    const saved = JSON.stringify(await fit('noise-fcm', data, { rejectRate: 0.01 }));
    const html = await createReport(loadModel(JSON.parse(saved)), data);
    write('r.html', html);
    const page = await open('r.html');
    expect(await page.innerText('main')).toMatch(/sample of 5,000 of the 60,000 rows.*The least typical of 600/s);
    expect(html.length).toBeLessThan(1e6);
  });

  const { data: points } = blobs(90, 3, 3);
  const FAMILIES = [
    ...CASES.filter(({ title }) =>
      /^(kernel-fcm|one-class-pcm|ivifpcm|cdibm|spc|rdvwkfc|kmeans metric=hellinger)$/.test(title),
    ).map((one) => ({ ...one, data: one.adapt(points) })),
    ...SHELL_CASES.slice(3, 5),
    { title: 'one feature', name: 'fcm', data: points.map(([x]) => [x]) },
    {
      title: 'a precomputed kernel',
      name: 'kernel-fcm',
      options: { kernel: 'precomputed' },
      data: points.map(([a]) => points.map(([b]) => Math.exp(-((a - b) ** 2)))),
    },
    { title: 'no shapes', name: 'planes', data: blobs(90, 3, 1).data },
  ];

  test.each(FAMILIES)('serves $title', async ({ name, options, data }) => {
    write('r.html', await createReport(await fit(name, data, options), data));
    const page = await open('r.html');
    expect(await headings(page)).toEqual(expect.arrayContaining(['The rows', 'Sizes']));
    expect(await scatterOf(page).locator('[aria-label=dot] > *').count()).toBeGreaterThanOrEqual(data.length);
    expect(await page.innerHTML('main')).not.toMatch(/NaN|undefined|Infinity/);
    await page.close();
  });
});
