import type { Distance } from '../parts.js';

/** D = (p / n) Σ (x − v)², over the n of its p features that a row has */
export const partial: Distance = (row, { centers }, cluster) => {
  let total = 0;
  let present = 0;
  for (let j = 0; j < row.length; j++) {
    if (Number.isNaN(row[j])) continue;
    total += (row[j] - centers[cluster * row.length + j]) ** 2;
    present++;
  }
  return (total * row.length) / present;
};
