/** Generated rows that have no clusters. */
import type { Random } from '../../src/math/random.js';
import { normal } from './generated.js';

function poisson(random: Random, mean: number): number {
  let count = 0;
  for (let product = random(); product > Math.exp(-mean); product *= random()) count++;
  return count;
}

function studentT(random: Random, freedom: number): number {
  return normal(random) / (Math.hypot(...Array.from({ length: freedom }, () => normal(random))) / Math.sqrt(freedom));
}

interface Noise {
  features: number;
  /** One value of a column. The columns are independent. */
  draw(random: Random, col: number): number;
  options?: Record<string, unknown>;
}

export const NOISES: Record<string, Noise> = {
  'one Gaussian column': { features: 1, draw: normal },
  Gaussian: { features: 2, draw: normal },
  'wide Gaussian': { features: 200, draw: normal },
  'unequal deviations': { features: 10, draw: (random, col) => normal(random) / (1 + col), options: { scale: 'none' } },
  uniform: { features: 3, draw: (random) => random() },
  lognormal: { features: 3, draw: (random) => Math.exp(1.3 * normal(random)) },
  exponential: { features: 5, draw: (random) => -Math.log(1 - random()) },
  "Student's t": { features: 4, draw: (random) => studentT(random, 3) },
  Poisson: { features: 4, draw: (random) => poisson(random, 1.5) },
  'Poisson in logarithms': { features: 3, draw: (random) => poisson(random, 3), options: { log: true } },
  'coin flips': { features: 12, draw: (random) => Number(random() < 0.3) },
  'mostly zeros': { features: 4, draw: (random) => (random() < 0.7 ? 0 : -Math.log(1 - random())) },
  'missing values': {
    features: 6,
    draw: (random) => (random() < 0.2 ? Number.NaN : normal(random)),
    options: { missing: 'keep' },
  },
  directions: { features: 20, draw: normal, options: { metric: 'cosine', scale: 'none' } },
  profiles: { features: 12, draw: normal, options: { metric: 'correlation', scale: 'none' } },
};

export function noiseRows({ features, draw }: Noise, rows: number, random: Random): number[][] {
  return Array.from({ length: rows }, () => Array.from({ length: features }, (_, col) => draw(random, col)));
}

/** One Gaussian whose columns have the correlation 0.8, with a map of each value. */
export function cloudRows(
  rows: number,
  features: number,
  random: Random,
  map: (value: number) => number = (value) => value,
): number[][] {
  return Array.from({ length: rows }, () => {
    const shared = 2 * normal(random);
    return Array.from({ length: features }, () => map((shared + normal(random)) / Math.sqrt(5)));
  });
}
