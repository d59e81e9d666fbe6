/** Draws docs/guides/territories.png: the ZIP codes of the contiguous United States, without limits and balanced. */
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { kmeans } from '../src/index.js';
import { colorOf } from '../src/report/view/colors.js';

const places: number[][] = readFileSync('node_modules/vega-datasets/data/zipcodes.csv', 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(',').slice(1, 3).map(Number))
  .filter(([latitude, longitude]) => latitude > 24 && latitude < 50 && longitude > -126 && longitude < -66);

/** A degree of longitude is about this much of one of latitude there. */
const NARROWING = 0.78;
const at = ([latitude, longitude]: number[]): string => `x="${NARROWING * (longitude + 126)}" y="${50 - latitude}"`;

async function map(title: string, balanced: boolean): Promise<string> {
  const { labels, centers, sizes } = await kmeans(places, {
    clusters: 8,
    metric: 'geographic',
    balanced,
    order: 'center',
  });
  const dots = places.map(
    (place, row) => `<rect ${at(place)} width="0.13" height="0.13" fill="${colorOf(labels[row])}"/>`,
  );
  const counts = centers.map((center, i) => `<text ${at(center)}>${sizes[i].toLocaleString('en')}</text>`);
  const style =
    'font: bold 1.3px sans-serif; text-anchor: middle; stroke: white; stroke-width: 0.35; paint-order: stroke';
  return `<div>${title}<svg width="520" viewBox="0 0 47 26" style="display: block">${dots.join('')}<g style="${style}">${counts.join('')}</g></svg></div>`;
}

const maps: string = (await map('Without limits', false)) + (await map('balanced: true', true));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
const page = await browser.newPage();
await page.setContent(`<main style="display: inline-flex; padding: 8px; font: bold 14px sans-serif">${maps}</main>`);
await page.locator('main').screenshot({ path: 'docs/guides/territories.png' });
await browser.close();
