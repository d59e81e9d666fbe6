/** The simulated sets of the papers. */
import { createRandom, type Random } from '../../src/math/random.js';

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

function gaussians(rows: number, mean: readonly number[], variances: readonly number[], random: Random): number[][] {
  return Array.from({ length: rows }, () => mean.map((center, j) => center + Math.sqrt(variances[j]) * normal(random)));
}

export const X550_CENTERS: number[][] = [
  [5, 6],
  [5, 12],
];

/**
 * Xie et al. (2008), experiment 4: two standard normal clusters of 200 rows, and 150 rows of noise
 * on [0, 15] × [0, 11]. As there, a row's true class is the Bayes decision (equation 41), with −1 for noise.
 */
export function x550(seed: number): { rows: number[][]; truth: number[] } {
  const random = createRandom(seed);
  const noise = Array.from({ length: 150 }, () => [15 * random(), 11 * random()]);
  const rows = [...X550_CENTERS.flatMap((center) => gaussians(200, center, [1, 1], random)), ...noise];
  const truth = rows.map(([x, y]) => {
    const densities = X550_CENTERS.map(
      ([a, b]) => (200 / (2 * Math.PI)) * Math.exp(-((x - a) ** 2 + (y - b) ** 2) / 2),
    );
    const ofNoise = x >= 0 && x <= 15 && y >= 0 && y <= 11 ? 150 / (15 * 11) : 0;
    return Math.max(...densities) < ofNoise ? -1 : densities.indexOf(Math.max(...densities));
  });
  return { rows, truth };
}

export const SET_II_CENTERS: number[][] = [
  [1, 0],
  [3, 0],
  [5, 0],
];

/** Xie et al. (2008), experiment 1: three clusters side by side, with or without 2,000 rows of noise. */
export function setII(seed: number, noisy: boolean): number[][] {
  const random = createRandom(seed);
  const [left, middle, right] = SET_II_CENTERS;
  return [
    ...gaussians(500, left, [0.16, 0.64], random),
    ...gaussians(1000, middle, [0.36, 1.14], random),
    ...gaussians(500, right, [0.16, 0.64], random),
    ...Array.from({ length: noisy ? 2000 : 0 }, () => [6 * random(), 8 * random() - 4]),
  ];
}

/**
 * Chaudhuri (2015), section 5.1: 300 rows of six attributes for each class, in which μ, ν or π lies in [0.7, 1].
 * With `intervals`, each degree is the upper end of an interval up to a tenth narrower.
 */
export function intuitionisticClasses(seed: number, intervals: boolean): { rows: number[][]; truth: number[] } {
  const random = createRandom(seed);
  const truth = Array.from({ length: 900 }, (_, row) => row % 3);
  const attribute = (kind: number): number[] => {
    const high = 0.7 + 0.3 * random();
    const low = (1 - high) * random();
    const pair = [
      [high, low],
      [low, high],
      [low, 1 - high - low],
    ][kind];
    return intervals ? pair.flatMap((degree) => [degree * (1 - 0.1 * random()), degree]) : pair;
  };
  return { rows: truth.map((kind) => Array.from({ length: 6 }, () => attribute(kind)).flat()), truth };
}

export interface Classified {
  rows: number[][];
  truth: number[];
}

function arc(
  rows: number,
  [x, y]: readonly number[],
  radius: number,
  width: number,
  turn: number,
  random: Random,
): number[][] {
  return Array.from({ length: rows }, () => {
    const angle = 2 * Math.PI * turn * random();
    const distance = radius + width * normal(random);
    return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
  });
}

function classified(classes: readonly number[][][]): Classified {
  return { rows: classes.flat(), truth: classes.flatMap((rows, kind) => rows.map(() => kind)) };
}

/**
 * After Inokuchi (2008), figure 4.1: a third of the rows in a ball of deviation 0.15,
 * and the others on a ring of radius 1.
 */
export function ringAndBall(seed: number, rows: number = 150): Classified {
  const random = createRandom(seed);
  const inBall = Math.round(rows / 3);
  return classified([
    gaussians(inBall, [0, 0], [0.0225, 0.0225], random),
    arc(rows - inBall, [0, 0], 1, 0.05, 1, random),
  ]);
}

/**
 * After Filippone et al. (2010), V-A, which gives the counts alone: four round clusters of 30 rows, a banana of 60,
 * a ring of 80, and 30 outliers, whose class is 6.
 */
export function sixShapes(seed: number): Classified {
  const random = createRandom(seed);
  const balls = [
    [-7, -7],
    [-2, -7],
    [3, -7],
    [7, -2],
  ].map((center) => gaussians(30, center, [0.16, 0.16], random));
  const outliers = Array.from({ length: 30 }, () => [20 * random() - 10, 20 * random() - 10]);
  return classified([
    ...balls,
    arc(60, [4, 3], 2.5, 0.15, 0.45, random),
    arc(80, [-4, 2], 1.5, 0.15, 1, random),
    outliers,
  ]);
}

/** Oskouei et al. (2021), section 4.1: in class i, attribute i has one value. All other cells are drawn from a to j. */
export function markedClasses(seed: number): { rows: string[][]; truth: number[] } {
  const random = createRandom(seed);
  const truth = Array.from({ length: 300 }, (_, row) => Math.floor(row / 100));
  const cell = (kind: number, col: number): string =>
    col === kind ? 'aej'[kind] : 'abcdefghij'[Math.floor(10 * random())];
  return { rows: truth.map((kind) => [0, 1, 2, 3].map((col) => cell(kind, col))), truth };
}

/** After Dale et al., IV-B: three waves of different heights and lengths that take turns, and drift to the right. */
export function sineWaves(seed: number, rows: number): Classified {
  const random = createRandom(seed);
  const truth = Array.from({ length: rows }, (_, row) => row % 3);
  const point = (wave: number, x: number): number[] => [
    x,
    10 * wave + (1 + wave / 2) * Math.sin(x * (0.5 + wave / 4)) + 0.1 * normal(random),
  ];
  return { rows: truth.map((wave, row) => point(wave, row / 50)), truth };
}
