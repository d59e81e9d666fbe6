// The playground in Chromium, through its controls.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { fieldGroups, requestOf } from '../../playground/settings.js';
import { allAlgorithms } from '../../src/algorithms/registry.js';
import { optionsOf } from '../../src/fitting/options/settings.js';
import { fit, loadModel } from '../../src/index.js';
import { decodeImage, encodePng } from '../../src/vision/index.js';
import { openBrowser } from '../support/browser.js';
import { iris } from '../support/data.js';
import { caseFile, savedBy } from '../support/files.js';
import { downloadBy, isNarrowEnough, MARKUP, numbers, vega } from '../support/pages.js';
import { drawn } from '../support/pictures.js';
import { ROOT, scratch } from '../support/shell.js';

const { folder, softmeans } = scratch();
const BROWSERS = {
  'with WebGPU': await openBrowser(['--enable-unsafe-webgpu']),
  'without WebGPU': await openBrowser(['--disable-features=WebGPU,WebGPUService']),
};
const server = spawn(process.execPath, ['--import', 'tsx', 'scripts/playground.ts', '0'], {
  cwd: ROOT,
  stdio: ['ignore', 'pipe', 'inherit'],
});
afterAll(() => server.kill());
const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(server.stdout, 'data'));

const words = `kind,"${MARKUP}"\n${Array.from(
  { length: 60 },
  (_, at) =>
    [
      ['p', MARKUP],
      ['q', '<b>'],
      ['r', '&amp;'],
    ][at % 3],
).join('\n')}\n`;

async function start(options, browser = 'with WebGPU') {
  const page = await BROWSERS[browser].visit(address, options);
  const status = (text) => page.locator('#status', { hasText: text }).waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const give = (name, contents) =>
    page.setInputFiles('#file', { name, mimeType: 'application/octet-stream', buffer: Buffer.from(contents) });
  const download = async (name) => String(await downloadBy(page, name));
  const idle = () => page.locator('#view[aria-busy=false]').waitFor();
  async function open(path) {
    await give(basename(path), readFileSync(path));
    await page.locator('#name', { hasText: basename(path) }).waitFor();
    await idle();
  }
  async function run(button = 'Run') {
    await press(button);
    await idle();
  }
  async function set(values) {
    await page.locator('#options details').evaluateAll((all) => all.map((one) => Object.assign(one, { open: true })));
    for (const [name, value] of Object.entries(values)) {
      const control = page.locator(`[name=${name}]`);
      await ((await control.evaluate(({ tagName }) => tagName)) === 'SELECT'
        ? control.selectOption(value)
        : control.fill(value));
    }
  }
  await status('press Run');
  await page.uncheck('#slow');
  return { page, status, press, give, download, open, run, set, idle };
}

const ENDLESS = { tolerance: '0', maxIterations: '1000000000' };

test('the form has a field for every option that can be typed, and keeps a false', () => {
  for (const algorithm of allAlgorithms()) {
    const fields = fieldGroups('table', algorithm.name).flatMap((group) => group.fields.map(([name]) => name));
    const typed = Object.entries(optionsOf(algorithm)).filter(([, { kind }]) => kind !== 'object');
    const absent = typed.map(([name]) => name).filter((name) => !fields.includes(name));
    expect(absent.filter((name) => !['features', 'checkpoint', 'memoryLimit'].includes(name))).toEqual([]);
    expect(fields).not.toContain('gradientAngle');
  }
  expect(requestOf('table', { algorithm: 'epcm', values: { bounded: 'false' } }).options).toEqual({ bounded: false });
});

describe.each(Object.keys(BROWSERS))('%s', (browser) => {
  test('a file with a blank row comes back as the command line writes it, in every format', async () => {
    const { page, open, run, set, download } = await start({}, browser);
    const hasAdapter = await page.evaluate('(async () => Boolean(await navigator.gpu?.requestAdapter()))()');
    expect(hasAdapter).toBe(browser === 'with WebGPU');
    await open(caseFile('blank-row.csv'));
    await set({ scale: 'zscore' });
    await run();
    const command = (flags) => softmeans(`fit ${caseFile('blank-row.csv')} --scale zscore ${flags}`);
    for (const format of ['.csv', '.jsonl', '.parquet']) {
      expect(command(`--out labels${format} --profiles profiles.csv`).status).toBe(0);
      await page.getByLabel('Format of the labels').selectOption({ label: format });
      expect(await downloadBy(page, 'Download labels')).toEqual(readFileSync(join(folder, `labels${format}`)));
    }
    expect(await download('Download profiles')).toBe(readFileSync(join(folder, 'profiles.csv'), 'utf8'));
    await open(join(folder, 'labels.parquet'));
    await run();
    expect(await page.innerText('#status')).toMatch(/found 3 clusters in 295 rows/);
  });
});

describe('the playground', () => {
  test('has a button for each remedy, which mends what was wrong', async () => {
    const { page, open, run } = await start();
    for (const [file, finding, button] of [
      ['customers-two.csv', 'Columns "savings_eur", "income_eur" have over 99.9%', 'Set scale to zscore'],
      ['customers-9999.csv', 'The value -9999 repeats', 'Set missingValues to -9999'],
    ]) {
      await open(caseFile(file));
      await run();
      expect(await page.innerText('#warnings[aria-live]')).toMatch(finding);
      await run(button);
      expect(await page.innerText('#warnings')).not.toMatch(finding);
    }
    await open(vega('penguins.json'));
    await page.getByRole('checkbox', { name: 'Island' }).check();
    await run();
    expect(await page.innerText('#details')).toMatch(/Island is Dream/);
  });

  test('warns early of a slow fit, and the remedy takes its place', async () => {
    const { page, status, press } = await start();
    await page.selectOption('#sample', '200,000 rows');
    await status('200,000 rows. Choose');
    await page.selectOption('#algorithm', 'kernel-fcm');
    await press('Run');
    await press('Set landmarks to 256');
    await status('kernel-fcm found 8 clusters');
  });

  test('keeps the common settings for another algorithm, but no count for a search for shapes', async () => {
    const { page, set, run } = await start();
    await set({ scale: 'zscore', seed: '7', clusters: '2' });
    const kept = () => Promise.all(['scale', 'seed', 'clusters'].map((name) => page.inputValue(`[name=${name}]`)));
    await page.selectOption('#algorithm', 'kmeans');
    expect(await kept()).toEqual(['zscore', '7', '2']);
    await page.check('#automatic');
    await run();
    expect(await page.innerText('#status')).toMatch(/4 clusters.*chose/);
    await page.selectOption('#algorithm', 'template-shells');
    expect(await kept()).toEqual(['zscore', '7', '']);
  });

  test('balances clusters, and finds medoids in a matrix of distances', async () => {
    const { page, open, run, set } = await start();
    await open(caseFile('sizes.csv'));
    await set({ clusters: '3' });
    await set({ balanced: 'true' });
    await run();
    expect((await page.innerText('#details')).match(/20 rows/g).length).toBeGreaterThanOrEqual(3);
    await open(join(ROOT, 'test/fixtures/medoids/daisy.csv'));
    await page.selectOption('#algorithm', 'kmedoids');
    await set({ metric: 'precomputed', clusters: '3' });
    await run();
    expect(await page.innerText('#details')).toMatch(/Medoid:\s*p\d\d/);
  });

  test('clusters a column of text', async () => {
    const { page, give, status, run, set, idle } = await start();
    const notes = Array.from(
      { length: 30 },
      (_, row) => `${row % 2 ? 'rain and wind' : 'bread and soup'} ${'abc'[row % 3]}`,
    );
    await give('notes.csv', ['n,note', ...notes.map((note, row) => `${row % 4},${note}`)].join('\n'));
    await status('30 rows');
    await set({ text: 'note', clusters: '2' });
    await idle();
    await run();
    expect(await page.innerText('#details')).toMatch(/rain/);
  });

  test('runs each of its samples', async () => {
    const { page, run, idle } = await start();
    for (const name of await page.locator('#sample option:not([hidden])').allTextContents()) {
      await page.selectOption('#sample', name);
      await page.locator('#name', { hasText: name }).waitFor();
      await idle();
      await run();
      expect([await page.innerText('#status'), await page.innerText('#error')]).toEqual([
        expect.stringMatching(/ found \d+ /),
        '',
      ]);
    }
  });

  test('takes one format after another', async () => {
    const { status, press, give } = await start();
    for (const [path, rows, features] of [
      [savedBy('two-sheets.xlsx'), 40, 4],
      [caseFile('vectors.jsonl'), 30, 4],
      [savedBy('two-arrays.npz'), 40, 4],
      [savedBy('polars-zstd.arrow'), 40, 4],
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
    await status('150 rows. Choose');
    await page.fill('[name=m]', '1.7');
    await page.check('#slow');
    await press('Run');
    await status(/teration \d/);
    await status('found 3 clusters in 150 rows × 4 features');
    await page.locator('#stage image').waitFor();
    const expected = await fit('fcm', iris, { m: 1.7 });
    expect(loadModel(JSON.parse(await download('Download model'))).centers).toEqual(expected.centers);
    expect(
      (await download('Download labels'))
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => Number(line.split(',')[4])),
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
    const { page, status, press, set } = await start();
    await set(ENDLESS);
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
    await expect.poll(() => page.evaluate('frameCount')).toBe(1);
    await page.waitForTimeout(1500);
    await press('Cancel');
    await status('Cancelled');
    expect(await page.evaluate('frameCount')).toBe(1);
  });

  test('cancels, explains what is wrong, and goes on', async () => {
    const { page, status, press, give, set } = await start();
    await set(ENDLESS);
    await press('Run');
    await status(/teration \d/);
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
    await give('iris.csv', numbers);
    await status('150 rows. Choose');
    await set({ maxIterations: 'many' });
    await press('Run');
    await page.getByRole('alert').filter({ hasText: 'maxIterations is "many"' }).waitFor();
    await give('totals.csv', 'shop;sales;staff\nA;1,5;4\nB;2,5;five\nC;3;6\nTotal;7;15\n');
    await page.getByRole('alert').filter({ hasText: 'column "staff", holds "five"' }).waitFor();
    await press('Set missingValues to five');
    await status('3 rows');
    await page.getByRole('checkbox', { name: 'staff' }).uncheck();
    await page.getByText('Line 5 holds totals').waitFor();
    await press('Run');
    await status('fcm found 3 clusters in 3 rows');
    expect(await page.innerText('#warnings')).toMatch('Line 5 holds totals');
    await give('words.csv', words);
    await status('60 rows. Choose');
    await press('Run');
    await status('fkmawcw found 3 clusters');
    expect(await page.innerText('#warnings')).not.toMatch('totals');
    await page.locator('#details .grid', { hasText: MARKUP }).first().waitFor();
    expect([await page.locator('img, b').count(), await page.innerText('#error')]).toEqual([0, '']);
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
        .map((cells) => [cells[0], Number.parseFloat(cells[2]) > 99.8, Math.abs(cells[3] - 1) < 1e-3]),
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
    for (let turn = 0; turn < 40 && (await page.evaluate('document.activeElement.id')) !== 'run'; turn++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await status('found 3 clusters of colors in 2,400 pixels');
    await page.locator('#details svg', { hasText: '800 (33%)' }).waitFor();
    const mask = await decodeImage(await downloadBy(page, 'Download mask'));
    expect([mask.width, new Set([0, 30, 59].map((x) => mask.data[(x * mask.data.length) / 2400])).size]).toEqual([
      60, 3,
    ]);
    expect(await isNarrowEnough(page)).toBe(true);
  });
});
