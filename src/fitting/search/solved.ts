import type { Scanned } from './cluster-count.js';
import type { Solution } from './method.js';

/** The solution of a search on all rows, and how it came about. */
export interface Solved {
  clusters: number;
  solution: Solution;
  scan?: Scanned['scan'];
  hasSample: boolean;
}
