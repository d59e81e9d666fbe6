import type { Distance } from '../parts.js';

/** D = Σ the metric's entry for the slot of each feature's category. */
export const categorical: Distance = (row, { clusters, metric }, cluster) => {
  const table = (cluster * metric.length) / clusters;
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += metric[table + row[j]];
  return sum;
};
