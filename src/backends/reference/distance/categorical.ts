import type { Distance } from '../parts.js';

/** D = Σ the geometry's entry for the slot of each feature's category. */
export const categorical: Distance = (row, { clusters, geometry }, cluster) => {
  const table = (cluster * geometry.length) / clusters;
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += geometry[table + row[j]];
  return sum;
};
