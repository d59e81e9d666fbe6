import type { Distance } from '../parts.js';

/** D = ‖U (x − v)‖², where the geometry holds the upper triangle of U, row by row. */
export const mahalanobis: Distance = (row, { centers, geometry }, cluster) => {
  const features = row.length;
  let at = (cluster * features * (features + 1)) / 2;
  let sum = 0;
  for (let k = 0; k < features; k++) {
    let whitened = 0;
    for (let j = k; j < features; j++) whitened += geometry[at++] * (row[j] - centers[cluster * features + j]);
    sum += whitened * whitened;
  }
  return sum;
};
