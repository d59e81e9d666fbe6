import type { Distance } from '../parts.js';

/** D = Σ ω (x − v)² */
export const weighted: Distance = (row, { centers, geometry }, cluster) => {
  let sum = 0;
  for (let j = 0, at = cluster * row.length; j < row.length; j++, at++)
    sum += geometry[at] * (row[j] - centers[at]) ** 2;
  return sum;
};
