// The report in Chromium.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { fit, loadModel } from '../../src/index.js';
import { createReport } from '../../src/report/index.js';
import { openBrowser } from '../support/browser.js';
import { CASES } from '../support/cases.js';
import { blobs, iris } from '../support/data.js';
import { caseFile } from '../support/files.js';
import { downloadBy, isNarrowEnough, MARKUP, numbers, vega } from '../support/pages.js';
import { scratch } from '../support/shell.js';
import { SHELL_CASES } from '../support/shells.js';

const { folder, softmeans, read, write } = scratch();
const { visit } = await openBrowser([]);

describe('a report', () => {
  async function open(file, options) {
    const page = await visit(pathToFileURL(join(folder, file)).href, { offline: true, ...options });
    await expect.poll(() => page.locator('.figure:empty').count()).toBe(0);
    return page;
  }
  const scatterOf = (page) =>
    page.locator('.card', { has: page.getByRole('heading', { name: 'The rows', exact: true }) });
  const headings = (page) => page.locator('h2').allInnerTexts();

  test('from the command line has every part, and markup stays text', async () => {
    write('iris.csv', numbers);
    expect(softmeans('fit iris.csv --algorithm wfcs --clusters auto --max-clusters 4 --report r.html')).toMatchObject({
      status: 0,
    });
    const page = await open('r.html', { viewport: { width: 360, height: 700 } });
    expect(await headings(page)).toEqual([
      'Are the clusters real?',
      'What the clusters are',
      'The rows',
      'Profiles',
      'Feature weights',
      'Oddest rows',
      'Most ambiguous rows',
      'Sizes',
      'Scores by cluster count',
      'Convergence',
    ]);
    expect(await scatterOf(page).locator('[aria-label=dot] > *').count()).toBeGreaterThanOrEqual(150);
    expect([
      await page.locator('img').count(),
      await page.locator('th').allTextContents(),
      await isNarrowEnough(page),
    ]).toEqual([0, expect.arrayContaining([MARKUP]), true]);
  });

  test('names the films that are the least typical of all rows, and those under the keyboard', async () => {
    const path = vega('movies.json');
    const films = JSON.parse(readFileSync(path, 'utf8'));
    const model = await fit('noise-fcm', films, { scale: 'zscore', missing: 'skip' });
    write('r.html', await createReport(model, films, { sampleSize: 100 }));
    const page = await open('r.html');
    expect(await page.innerText('main')).toMatch(/Outliers.*Avatar|Outliers.*The Dark Knight/s);
    await scatterOf(page).locator('[tabindex]').focus();
    await page.keyboard.press('ArrowRight');
    const said = await scatterOf(page).locator('.tip').innerText();
    expect(films.some(({ Title }) => said.startsWith(Title))).toBe(true);
  });

  test('names of rows stay text', async () => {
    const rows = iris.map(([a, b], at) => ({ name: `<img src=x> ${at}`, a, b }));
    write('r.html', await createReport(await fit('fcm', rows), rows));
    const page = await open('r.html');
    expect([await page.locator('img').count(), await page.innerText('.descriptions')]).toEqual([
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
    expect(await page.locator('.grid td').allTextContents()).toContain(MARKUP);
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

  test('has the figures of the labelled table, and draws every cluster and the oddest rows', async () => {
    softmeans(`fit ${vega('birdstrikes.csv')} -k 5 --scale zscore --out out.csv --report r.html`);
    const rows = Papa.parse(read('out.csv'), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
    const members = [0, 1, 2, 3, 4].map((cluster) => rows.filter((row) => row.cluster === cluster));
    expect([members.flat().length > 5000, members.some(({ length }) => length < 10)]).toEqual([true, true]);
    const page = await open('r.html');
    const sizes = await page.locator('.size').allTextContents();
    expect(sizes.map((size) => Number.parseInt(size.replace(',', ''), 10))).toEqual(
      members.map(({ length }) => length),
    );
    const lines = await page
      .locator('.grid tbody tr')
      .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
    expect(lines).toHaveLength(4);
    for (const [feature, ...cells] of lines) {
      for (const [cluster, text] of cells.entries()) {
        const mean = members[cluster].reduce((total, row) => total + row[feature], 0) / members[cluster].length;
        const shown = Number.parseFloat(text.replace(',', '')) * ({ K: 1e3, M: 1e6 }[text.at(-1)] ?? 1);
        expect(Math.abs(shown - mean), `${feature} of ${cluster}`).toBeLessThanOrEqual(0.005 * mean);
      }
    }
    const { dots, odd, closeUp } = JSON.parse(await page.textContent('#digest'));
    const costliest = members.flat().reduce((most, row) => (row['Cost Total $'] > most['Cost Total $'] ? row : most));
    expect(dots.find(({ row }) => row === rows.indexOf(costliest))).toMatchObject({
      isOdd: true,
      label: costliest.cluster,
    });
    expect(odd.lines.flat()).toContain(String(rows.indexOf(costliest)));
    expect(new Set(dots.map(({ label }) => label)).size).toBe(5);
    expect([closeUp.dots.length > 4800, closeUp.dots.some(({ row }) => rows[row] === costliest)]).toEqual([
      true,
      false,
    ]);
    expect(await headings(page)).toContain('The bulk of the rows');
  });

  test('has all clusters and columns on paper, and on a phone', async () => {
    softmeans(`fit ${vega('movies.json')} -k 40 --scale zscore --report r.html`);
    const page = await open('r.html', { viewport: { width: 390, height: 800 } });
    const isCut = (cell) => cell.scrollWidth > cell.clientWidth + 1;
    const cut = () => page.evaluate(`[...document.querySelectorAll('.grid :is(td, th)')].filter(${isCut}).length`);
    expect([await page.locator('.grid td').count(), await cut(), await isNarrowEnough(page)]).toEqual([240, 0, true]);
    const sizes = (await page.locator('.size').allTextContents()).map((size) => Number.parseInt(size, 10));
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
    expect(String(await page.pdf({ format: 'A4' })).match(/\/Type \/Page\b/g).length).toBeGreaterThan(5);
    // The room within the margins of A4.
    await page.setViewportSize({ width: 688, height: 1000 });
    await page.emulateMedia({ media: 'print' });
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    expect([await page.locator('article:visible').count(), await cut(), await isNarrowEnough(page)]).toEqual([
      40,
      0,
      true,
    ]);
  });

  test('keeps long names whole', async () => {
    softmeans(`fit ${caseFile('long-names.csv')} --scale zscore --report r.html`);
    const page = await open('r.html', { viewport: { width: 390, height: 800 } });
    const names = await page.locator('.grid tbody th').allTextContents();
    expect([new Set(names).size, names.join().includes('…'), await isNarrowEnough(page)]).toEqual([12, false, true]);
  });

  test('has a tip that goes where the arrow keys point, and keeps the focus when it is resized', async () => {
    const rows = [0, 1, 2].flatMap((x) => [0, 1, 2].map((y) => ({ name: `at ${x} ${y}`, x, y })));
    write('r.html', await createReport(await fit('kmeans', rows, { clusters: 2 }), rows));
    const page = await open('r.html');
    await page.focus('.scatter');
    const after = async (key) =>
      page.keyboard.press(`Arrow${key}`).then(async () => (await page.innerText('.tip')).slice(0, 6));
    expect([await after('Right'), await after('Up'), await after('Right')]).toEqual(['at 0 0', 'at 0 1', 'at 1 1']);
    await page.setViewportSize({ width: 500, height: 800 });
    await expect.poll(() => isNarrowEnough(page)).toBe(true);
    expect([await after('Down'), await after('Left')]).toEqual(['at 1 0', 'at 0 0']);
  });

  test('draws profiles as lines, and saves every chart as an SVG that opens alone', async () => {
    softmeans(`fit ${caseFile('genes-raw.csv')} -k 4 --metric correlation --report r.html`);
    const page = await open('r.html');
    const names = await page.locator('.save').evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
    expect(names.map((name) => name.split(': ')[1])).toEqual([
      'The rows',
      'The clusters as lines',
      'Profiles',
      'Sizes',
      'Convergence',
    ]);
    for (const name of names) {
      write('chart.svg', await downloadBy(page, name));
      const alone = await visit(pathToFileURL(join(folder, 'chart.svg')).href);
      expect(await alone.locator('parsererror').count()).toBe(0);
      expect(await alone.locator('circle, rect, path').count()).toBeGreaterThan(3);
      await alone.close();
    }
  });

  test('maps wide rows with their clusters apart, and says so', async () => {
    const { data } = blobs(1200, 64, 12);
    write('r.html', await createReport(await fit('kmeans', data, { clusters: 12 }), data));
    const page = await open('r.html');
    expect(await scatterOf(page).innerText()).toMatch('a map of the clusters');
    const { dots, centers } = JSON.parse(await page.textContent('#digest'));
    const away = ({ x, y }) => centers.map(([a, b]) => Math.hypot(a - x, b - y));
    expect(dots.filter((dot) => away(dot)[dot.label] === Math.min(...away(dot))).length).toBeGreaterThan(1150);
  });

  test('is small and short with 4,096 clusters', async () => {
    const { data } = blobs(20000, 3, 3);
    const html = await createReport(await fit('kmeans', data, { clusters: 4096, effort: 'quick' }), data);
    write('r.html', html);
    const page = await open('r.html');
    expect(await page.innerText('main')).toMatch('The 128 largest of 4,096 clusters');
    expect([html.length < 1e6, await page.evaluate('document.body.scrollHeight < 5000')]).toEqual([true, true]);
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
