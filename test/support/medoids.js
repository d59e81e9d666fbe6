import { createRandom } from '../../src/math/random.js';
import { createNormal, total } from './data.js';

export const manhattan = (x, y) => total(x.map((value, at) => Math.abs(value - y[at])));

export const matrixOf = (rows, distance = manhattan) => rows.map((x) => rows.map((y) => distance(x, y)));

/** Dynamic time warping by its definition, with the whole table. */
export function warpingDistance(x, y, band) {
  const table = Array.from({ length: x.length + 1 }, () => Array(y.length + 1).fill(Number.POSITIVE_INFINITY));
  table[0][0] = 0;
  for (let i = 1; i <= x.length; i++)
    for (let j = 1; j <= y.length; j++)
      if (j - i >= -band - Math.max(0, x.length - y.length) && j - i <= band + Math.max(0, y.length - x.length))
        table[i][j] = (x[i - 1] - y[j - 1]) ** 2 + Math.min(table[i - 1][j], table[i][j - 1], table[i - 1][j - 1]);
  return Math.sqrt(table[x.length][y.length]);
}

/** A peak, a dip and two peaks, each at a time of its own, which no mean of them shows. */
export function shiftedShapes(count, steps, { ragged = false } = {}) {
  const random = createRandom(4);
  const noise = createNormal(5);
  const truth = Array.from({ length: count }, (_, row) => row % 3);
  const series = truth.map((kind) => {
    const time = steps * (0.36 + 0.08 * random());
    const peak = (at) => Math.exp(-(((at - time) / (0.02 * steps + 1)) ** 2));
    const shape = (at) => [peak(at), -peak(at), peak(at) + peak(at - 0.25 * steps)][kind];
    const length = ragged ? steps - Math.floor(0.15 * steps * random()) : steps;
    return Array.from({ length }, (_, at) => shape(at) + 0.02 * noise());
  });
  return { series, truth };
}
