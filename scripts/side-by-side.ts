/** Draws docs/guides/side-by-side.png: several algorithms, each on the same generated shapes. */
import { chromium } from 'playwright-core';
import { normal } from '../bench/accuracy/generated.js';
import { fit } from '../src/algorithms/registry.js';
import { createRandom, type Random } from '../src/math/random.js';
import { colorOf } from '../src/report/view/colors.js';

interface Scene {
  title: string;
  clusters: number;
  point(at: number): number[];
}

const ROWS = 900;
const SIDE = 170;
const random: Random = createRandom(1);
const near = (x: number, y: number, deviation: number): number[] => [
  x + deviation * normal(random),
  y + deviation * normal(random),
];
const onArc = (x: number, y: number, radius: number, angle: number): number[] =>
  near(x + radius * Math.cos(angle), y + radius * Math.sin(angle), 0.035);
const onCircle = (at: number, deviation: number): number[] =>
  near(0.55 * Math.sin(2.094 * (at % 3)), 0.55 * Math.cos(2.094 * (at % 3)), deviation);

const SCENES: Scene[] = [
  { title: 'round', clusters: 3, point: (at) => onCircle(at, 0.16) },
  {
    title: 'in noise',
    clusters: 3,
    point: (at) => (at % 7 ? onCircle(at, 0.1) : [2 * random() - 1, 2 * random() - 1]),
  },
  { title: 'unequal', clusters: 2, point: (at) => (at % 6 ? near(-0.2, 0, 0.27) : near(0.75, 0, 0.06)) },
  {
    title: 'long',
    clusters: 3,
    point(at) {
      const along = 0.3 * normal(random);
      return near(along, 0.6 * along + 0.4 * ((at % 3) - 1), 0.04);
    },
  },
  {
    title: 'curved',
    clusters: 2,
    point: (at) => (at % 2 ? onArc(-0.3, 0.15, 0.6, -Math.PI * random()) : onArc(0.3, -0.15, 0.6, Math.PI * random())),
  },
  { title: 'nested', clusters: 2, point: (at) => onArc(0, 0, at % 3 ? 0.85 : 0.35, 2 * Math.PI * random()) },
];

const ALGORITHMS = [
  ['kmeans', {}],
  ['fcm', {}],
  ['noise-fcm', {}],
  ['gath-geva', {}],
  ['kernel-fcm', { kernel: 'neighbors' }],
  ['cdibm', { clusters: undefined }],
] as const;

async function panel(
  rows: number[][],
  clusters: number,
  [name, options]: (typeof ALGORITHMS)[number],
): Promise<string> {
  const model = await fit(name, rows, { clusters, order: 'center', ...options });
  const { labels, memberships } = await model.predict(rows, { top: 1 });
  const dots = rows.map(([x, y], row) => {
    const opacity = labels[row] < 0 ? 0.6 : 0.1 + 0.9 * memberships.data[row] ** 2;
    return `<circle cx="${x}" cy="${y}" r=".02" fill="${colorOf(labels[row])}" opacity="${opacity}"/>`;
  });
  return `<td><svg width="${SIDE}" viewBox="-1.1 -1.1 2.2 2.2" style="display: block; background: #f7f8fa">${dots.join('')}</svg>`;
}

let html: string = `<tr><th>${ALGORITHMS.map(([name, options]) => `<th>${name}${'kernel' in options ? ', neighbors' : ''}`).join('')}`;
for (const { title, clusters, point } of SCENES) {
  const rows = Array.from({ length: ROWS }, (_, at) => point(at));
  html += `<tr><th>${title}`;
  for (const algorithm of ALGORITHMS) html += await panel(rows, clusters, algorithm);
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
const page = await browser.newPage();
await page.setContent(`<table style="font: 13px sans-serif; border-spacing: 5px">${html}</table>`);
await page.locator('table').screenshot({ path: 'docs/guides/side-by-side.png' });
await browser.close();
