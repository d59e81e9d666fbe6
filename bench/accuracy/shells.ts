import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  agreement,
  boundaries,
  gradeOfDetection,
  type Model,
  surfaceDensity,
  surfaces,
  templateShells,
} from '../../src/index.js';
import { decodeImage, edgePoints, type Image } from '../../src/vision/index.js';
import { type Check, loadTable, SEEDS, successes } from './check.js';
import { clutteredPicture, type Disc, matchDiscs, warp } from './pictures.js';
import { arcPoints, boundaryScene, capPoints, rangeScene } from './scenes.js';

/** Model-labelled: the circles of one run, checked against the picture. Each is x, y and radius. */
const COINS: Disc[] =
  `44 55 21,100 56 19,155 51 23,215 51 23,276 52 20,335 44 29,45 124 20,102 126 19,154 127 19,205 124 20,
271 119 25,336 124 19,44 197 19,102 196 22,154 198 19,212 193 24,273 193 21,347 187 32,46 260 28,114 266 21,172 261 27,
244 263 24,300 264 25,358 268 22`
    .split(',')
    .map((coin) => coin.trim().split(' ').map(Number))
    .map(([x, y, radius]) => ({ center: [x, y], radius }));

function* densities(): Iterable<Check> {
  const line = Array.from({ length: 200 }, (_, at) => [at, 0]);
  const cases = [
    ['a circle', arcPoints(2 * Math.PI), 1],
    ['half a circle', arcPoints(Math.PI), 0.65],
    ['a quarter of a circle', arcPoints(Math.PI / 2), 0.57],
    ['a line', line, 0.55],
    ['a sphere', capPoints(Math.PI, 2 * Math.PI), 1],
    ['a hemisphere', capPoints(Math.PI / 2, 2 * Math.PI), 0.67, 1],
    ['a cap of 45°', capPoints(Math.PI / 4, 2 * Math.PI), 0.54, 0.81],
    ['a quarter of a sphere', capPoints(Math.PI / 2, Math.PI), 0.5, 0.75],
  ] as const;
  for (const [name, points, plain, normalised] of cases) {
    const ours = surfaceDensity(points, { type: normalised && 'sphere' });
    const difference = Math.max(
      Math.abs(ours.surfaceDensity - plain),
      normalised ? Math.abs(ours.compensatedDensity - normalised) : 0,
    );
    yield {
      name: `surface density of ${name}: difference from the paper's ${plain}`,
      ours: difference,
      must: ['≤', 0.02],
    };
  }
}

async function* pictures(folder: string): AsyncIterable<Check> {
  const coins = await decodeImage(readFileSync(join(folder, 'data/images/coins.png')));
  const changed = (scale: number, degrees: number): [Image, Disc[]] => {
    const [image, move] = warp(coins, scale, degrees);
    return [image, COINS.map(({ center, radius }) => ({ center: move(center), radius: scale * radius }))];
  };
  const cases: [string, Image, Disc[]][] = [
    ['coins', coins, COINS],
    ['coins scaled by 2', ...changed(2, 0)],
    ['coins turned by 90°', ...changed(1, 90)],
    ['coins turned by 30°', ...changed(1, 30)],
    ['coins inverted', { ...coins, data: coins.data.map((value) => 255 - value) }, COINS],
    ...[11, 12]
      .map((seed) => clutteredPicture(seed))
      .map(({ image, discs }, at): [string, Image, Disc[]] => [`cluttered picture ${at + 1}`, image, discs]),
  ];
  for (const [name, image, discs] of cases) {
    const { hits, extra } = matchDiscs((await templateShells(edgePoints(image))).shapes ?? [], discs);
    yield { name: `${name}: found of ${discs.length}`, ours: hits, must: ['≥', Math.floor((discs.length * 22) / 24)] };
    yield { name: `${name}: false circles`, ours: extra, must: ['≤', 1] };
  }
}

async function* photographs(folder: string): AsyncIterable<Check> {
  const found = async (file: string, template: string): Promise<number> =>
    (await templateShells(edgePoints(await decodeImage(readFileSync(join(folder, 'data/images', file)))), { template }))
      .clusters;
  for (const template of ['circle', 'ellipse'])
    yield { name: `brick: ${template}s`, ours: await found('brick.png', template), must: ['=', 0] };
  yield {
    name: 'coffee: ellipses, of the rim, the coffee and the saucer',
    ours: await found('coffee.png', 'ellipse'),
    must: ['≥', 3],
  };
}

function typesOf({ shapes = [] }: Model): string {
  return String(shapes.map(({ type }) => type).sort());
}

async function* quadrics(folder: string): AsyncIterable<Check> {
  const right = await successes(async (seed) => {
    const { rows, shapes } = boundaryScene(seed);
    const model = await boundaries(rows, { seed });
    return (
      typesOf(model) === 'circle,circle,ellipse,line,line,line' && gradeOfDetection(model.shapes ?? [], shapes, 4) > 0.8
    );
  });
  yield { name: `boundaries: scenes of ${SEEDS} with all six shapes and their types`, ours: right, must: ['≥', 18] };

  const range = rangeScene(0);
  const ranged = await surfaces(range.rows);
  const ari = typesOf(ranged) === String(range.types.toSorted()) ? agreement(ranged, range.truth).ari : 0;
  yield {
    name: 'surfaces on two planes, a cone and an ellipsoid: ARI, if the types are right',
    ours: ari,
    must: ['≥', 0.95],
  };

  const { rows, truth } = loadTable(folder, 'pointclouds/osd-cylinders.csv');
  const { labels, shapes = [], sizes } = await surfaces(rows);
  const share = (shape: number, object: string): number =>
    labels.filter((label, row) => label === shape && truth[row] === object).length / sizes[shape];
  const has = (object: string, type: string): boolean =>
    shapes.some((shape, at) => shape.type === type && share(at, object) > 0.9);
  const table =
    labels.filter((label, row) => label === 0 && truth[row] === '1').length /
    truth.filter((object) => object === '1').length;
  yield {
    name: 'surfaces on osd-cylinders: share of the table in one plane',
    ours: has('1', 'plane') ? table : 0,
    must: ['≥', 0.95],
  };
  yield {
    name: 'surfaces on osd-cylinders: tins with a cylinder of their own',
    ours: ['20', '30', '40'].filter((tin) => has(tin, 'cylinder')).length,
    must: ['=', 3],
  };
}

export async function* shells(folder: string): AsyncIterable<Check> {
  yield* densities();
  yield* pictures(folder);
  yield* photographs(folder);
  yield* quadrics(folder);
}
