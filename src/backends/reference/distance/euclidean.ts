import { squaredDistance } from '../../../math/arrays.js';
import type { Distance } from '../parts.js';

/** D = ‖x − v‖² */
export const euclidean: Distance = (row, { centers }, cluster, limit) =>
  squaredDistance(row, 0, centers, cluster, row.length, limit);
